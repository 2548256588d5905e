using SwarmControl.Formats.Text;

namespace SwarmControl.Web.Reports;

/// <summary>A count over time, as an SVG step chart from zero, with the unscored time shaded.</summary>
internal static class Chart
{
    private const double Width = 960, Height = 170, Left = 44, Right = 940, Top = 12, Bottom = 144;

    private static readonly double[] ClockSteps = [1, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21_600, 86_400];

    /// <summary>The greatest of 1, 2 and 5 times a power of ten that is not above a value.</summary>
    public static double RoundStep(double most)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(most)));
        return power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1);
    }

    /// <param name="most">The top of the axis.</param>
    public static string Draw(Digest run, string kind, Func<Moment, int> count, int most)
    {
        var (settings, endS) = (run.Scenario.Run, Math.Max(1, run.Last?.TimeS ?? 0));
        var stepS = ClockSteps.FirstOrDefault(step => endS / step <= 12, ClockSteps[^1]);
        var tick = (int)Math.Max(1, RoundStep(most / 2.5));
        var levels = Enumerable.Range(0, (most / tick) + 1).Select(i => i * tick).Where(level => most - level > tick / 2).Append(most);
        var steps = string.Concat(run.Moments.Select(moment => $"H{X(moment.TimeS)}V{Y(count(moment))}"));
        return $"""
            <svg viewBox='0 0 {Width} {Height}' role=img aria-label='{kind} over time'>
            {Shade(0, settings.WarmupS)}{Shade(settings.DurationS, endS)}
            {string.Concat(levels.Select(level => $"<path class=grid d='M{Left} {Y(level)}H{Right}'/><text x={Left - 8} y={Y(level) + 4} text-anchor=end>{level}</text>"))}
            {string.Concat(Enumerable.Range(0, (int)(endS / stepS) + 1).Select(i => $"<text x={X(i * stepS)} y={Bottom + 18} text-anchor=middle>{Figures.Clock(i * stepS)}</text>"))}
            <path class='series {kind}' d='M{Left} {Bottom}{steps}H{Right}V{Bottom}'/>
            </svg>
            """;

        double X(double timeS) => Math.Round(Left + ((Right - Left) * Math.Min(timeS, endS) / endS), 2);
        double Y(int value) => Math.Round(Bottom - ((Bottom - Top) * value / most), 1);
        string Shade(double fromS, double toS) => $"<path class=unscored d='M{X(fromS)} {Top}H{X(toS)}V{Bottom}H{X(fromS)}z'/>";
    }
}
