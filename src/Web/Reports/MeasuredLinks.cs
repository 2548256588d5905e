namespace SwarmControl.Web.Reports;

/// <summary>The report's section on measured against expected margins.</summary>
internal static class MeasuredLinks
{
    private const double Left = 60,
        Top = 10,
        SidePx = 340,
        StripPx = 14;

    /// <summary>Each shade holds about the same factor more readings than the one before.</summary>
    private const int Shades = 5;

    /// <summary>Null if no link was measured.</summary>
    public static string? Write(RunHistory run) =>
        IsEmpty(run.Backbone) && IsEmpty(run.Access)
            ? null
            : $"<div class=pair id=measured-plots>{Half("Backbone", run.Backbone)}{Half("Access", run.Access)}</div>"
                + "<p class=quiet>Expected is the budget over the ground between the two ends, with no fade margin. "
                + "A darker square holds more readings, and one under the dashed line is worse than expected. "
                + "Only links that were up have a reading, so the weakest are left out, which raises the mean and "
                + "narrows the spread. A link is counted each second, so readings are not independent.</p>";

    private static bool IsEmpty(MarginScatter radio) => radio.Count == 0 && radio.Missing.Count == 0;

    private static string Half(string name, MarginScatter radio) =>
        IsEmpty(radio)
            ? $"<div><p><b>{name}:</b> no link was measured.</p></div>"
            : $"<div>{Plot(name, radio)}<p><b>{name}:</b> {InWords(radio)}</p></div>";

    private static string InWords(MarginScatter radio)
    {
        var mean = Math.Round(radio.MeanDb, 1) is var meanDb and not 0
            ? $"{Math.Abs(meanDb):0.0} dB {(meanDb < 0 ? "worse" : "better")} than expected"
            : "as expected";
        var measured =
            radio.DeviationDb is { } deviationDb
                ? $"{radio.Count:N0} readings were on average {mean}, with a standard deviation of "
                    + $"{deviationDb:0.0} dB."
            : radio.Count == 1 ? $"the one reading was {mean}."
            : "no margin was measured.";
        return radio.Missing.Values.Sum(count => (long)count) is > 0 and var missing
            ? $"{measured} A link that the budget expects was reported down "
                + $"{(missing == 1 ? "once" : $"{missing:N0} times")}."
            : measured;
    }

    private static string Plot(string name, MarginScatter radio)
    {
        List<int> margins =
        [
            0,
            .. radio.Missing.Keys,
            .. radio.Squares.Keys.SelectMany(at => new[] { at.ExpectedDb, at.MeasuredDb }),
        ];
        var stepDb = margins.Max() - margins.Min() > 80 ? 20 : 10;
        var lowDb = stepDb * (int)Math.Floor((double)margins.Min() / stepDb);
        var highDb = stepDb * (1 + (margins.Max() / stepDb));
        var pxPerDb = SidePx / (highDb - lowDb);
        double X(double marginDb) => Math.Round(Left + ((marginDb - lowDb) * pxPerDb), 1);
        double Y(double marginDb) => Math.Round(Top + ((highDb - marginDb) * pxPerDb), 1);
        var (stripTop, bottom) = (Top + SidePx + 8, Top + SidePx + 8 + StripPx);
        var axes = Enumerable
            .Range(0, 1 + ((highDb - lowDb) / stepDb))
            .Select(i => lowDb + (i * stepDb))
            .Select(tick =>
                $"<path class=grid d='M{Left} {Y(tick)}h{SidePx}M{X(tick)} {Top}v{SidePx}'/>"
                + $"<text x={Left - 8} y={Y(tick) + 4} text-anchor=end>{tick}</text>"
                + $"<text x={X(tick)} y={bottom + 16} text-anchor=middle>{tick}</text>"
            );
        var most = radio.Squares.Values.Concat(radio.Missing.Values).Max();
        string Shaded<T>(string kind, Dictionary<T, int> counts, Func<T, string> square)
            where T : notnull =>
            string.Concat(
                counts
                    .GroupBy(
                        each => Math.Ceiling(Shades * Math.Log(1 + each.Value) / Math.Log(1 + most)),
                        each => square(each.Key)
                    )
                    .Select(shade =>
                        $"<path class={kind} opacity={Math.Min(1, shade.Key / Shades):0.##} "
                        + $"d='{string.Concat(shade)}'/>"
                    )
            );
        var readings = Shaded("readings", radio.Squares, at => $"M{at.ExpectedDb} {at.MeasuredDb}h1v1h-1z");
        var missing = Shaded("missing", radio.Missing, at => $"M{at} 0h1v1h-1z");
        return $"""
            <svg viewBox='0 0 {Left + SidePx + 40} {bottom
                + 40}' role=img aria-label='{name}: measured against expected margin'>
            {string.Concat(axes)}
            <g transform='translate({X(0)} {Y(0)}) scale({pxPerDb:0.####} {-pxPerDb:0.####})'>{readings}</g>
            <path class=unscored d='M{Left} {stripTop}h{SidePx}v{StripPx}H{Left}z'/>
            <g transform='translate({X(0)} {stripTop}) scale({pxPerDb:0.####} {StripPx})'>{missing}</g>
            <path class=mark d='M{X(lowDb)} {Y(lowDb)}L{X(highDb)} {Y(highDb)}'/>
            <text x={Left - 8} y={bottom - 2} text-anchor=end>missing</text>
            <text x={Left + (SidePx / 2)} y={bottom + 34} text-anchor=middle>Expected margin, dB</text>
            <text transform='translate(18 {Top
                + (SidePx / 2)}) rotate(-90)' text-anchor=middle>Measured margin, dB</text>
            </svg>
            """;
    }
}
