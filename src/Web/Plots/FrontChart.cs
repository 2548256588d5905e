using SwarmControl.Web.Reports;

namespace SwarmControl.Web.Plots;

/// <summary>One square of a plot, with a Pareto front.</summary>
internal static class FrontChart
{
    private const int Size = Panel.Size;

    /// <summary>Points joined in order, with their axes.</summary>
    public static string Draw(string across, string up, IReadOnlyList<(double X, double Y, string Label)> points)
    {
        static (double Low, double Step, int Count) Axis(IEnumerable<double> values)
        {
            var step =
                2 * Chart.RoundStep(Math.Max(values.Max() - values.Min(), Math.Max(2.5, values.Max() / 100)) / 5);
            var low = Math.Floor(values.Min() / step) * step;
            return (low, step, Math.Max(1, (int)Math.Ceiling((values.Max() - low) / step)));
        }

        var (x, y) = (Axis(points.Select(point => point.X)), Axis(points.Select(point => point.Y)));
        double X(double value) => Math.Round(52 + ((Size - 84) * (value - x.Low) / (x.Step * x.Count)), 1);
        double Y(double value) => Math.Round(Size - 42 - ((Size - 76) * (value - y.Low) / (y.Step * y.Count)), 1);
        string Label(int i) =>
            i > 0 && X(points[i].X) - X(points[i - 1].X) < 28 && Math.Abs(Y(points[i].Y) - Y(points[i - 1].Y)) < 10
                ? ""
                : points[i].Label;
        static IEnumerable<double> Ticks((double Low, double Step, int Count) axis) =>
            Enumerable.Range(0, axis.Count + 1).Select(i => Math.Round(axis.Low + (i * axis.Step), 6));
        return $"{Panel.Background}<text x='8' y='16'>{up}</text>"
            + $"<text x='{Size / 2}' y='{Size - 8}' text-anchor='middle'>{across}</text>"
            + string.Concat(
                Ticks(y)
                    .Select(tick =>
                        $"<path class='grid' d='M52 {Y(tick)}H{Size - 32}'/>"
                        + $"<text class='small' x='46' y='{Y(tick) + 3}' text-anchor='end'>{tick}</text>"
                    )
            )
            + string.Concat(
                Ticks(x)
                    .Select(tick =>
                        $"<text class='small' x='{X(tick)}' y='{Size - 27}' text-anchor='middle'>{tick}</text>"
                    )
            )
            + $"<polyline class='link' points='{string.Join(' ', points.Select(p => $"{X(p.X)},{Y(p.Y)}"))}'/>"
            + string.Concat(
                points.Select(
                    (p, i) =>
                        $"<circle class='drone' cx='{X(p.X)}' cy='{Y(p.Y)}' r='3.5'/>"
                        + $"<text class='small' x='{X(p.X) + 5}' y='{Y(p.Y) - 5}'>{Label(i)}</text>"
                )
            );
    }
}
