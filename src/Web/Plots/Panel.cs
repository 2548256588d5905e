using System.Net;
using System.Text;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Web.Reports;

namespace SwarmControl.Web.Plots;

/// <summary>One square of a plot: a map to scale, or a chart.</summary>
internal sealed class Panel
{
    public const int Size = 320;

    private const double Margin = 22,
        Title = 18;

    private readonly StringBuilder svg = new();
    private readonly Vec2 centre;
    private readonly double scale;

    /// <param name="extent">The places that must fit. Panels with the same extent have the same scale.</param>
    public Panel(string title, Scenario? scenario, IReadOnlyList<Vec2> extent)
    {
        var (low, high) = (
            new Vec2(extent.Min(at => at.X), extent.Min(at => at.Y)),
            new Vec2(extent.Max(at => at.X), extent.Max(at => at.Y))
        );
        (centre, scale) = (low.Lerp(high, 0.5), (Size - Title - (2 * Margin)) / Math.Max(1, Math.Max(high.X - low.X, high.Y - low.Y)));
        var barM = Chart.RoundStep(80 / scale);
        Add($"<rect class='map' width='{Size}' height='{Size}' rx='6'/><text x='8' y='16'>{WebUtility.HtmlEncode(title)}</text>");
        Add(
            $"<path class='rule' d='M{Size - 8} 12v5h{-barM * scale:0.#}v-5'/><text x='{Size - 12}' y='13' text-anchor='end' class='small'>{barM} m</text>"
        );
        foreach (var ring in scenario?.Airspace.NoFly ?? [])
            Add($"<polygon class='zone' points='{string.Join(' ', ring.Select(Pixel))}'/>");
        foreach (var at in scenario?.Positions.Select(at => at.XY).Distinct().Take(2000) ?? [])
            Dot("candidate", at, 1);
    }

    public string Svg => svg.ToString();

    /// <summary>Points joined in order, with their axes.</summary>
    public static string Front(string across, string up, IReadOnlyList<(double X, double Y, string Label)> points)
    {
        static (double Low, double Step, int Count) Axis(IEnumerable<double> values)
        {
            var step = 2 * Chart.RoundStep(Math.Max(values.Max() - values.Min(), Math.Max(2.5, values.Max() / 100)) / 5);
            var low = Math.Floor(values.Min() / step) * step;
            return (low, step, Math.Max(1, (int)Math.Ceiling((values.Max() - low) / step)));
        }

        var (x, y) = (Axis(points.Select(point => point.X)), Axis(points.Select(point => point.Y)));
        double X(double value) => Math.Round(52 + ((Size - 84) * (value - x.Low) / (x.Step * x.Count)), 1);
        double Y(double value) => Math.Round(Size - 42 - ((Size - 76) * (value - y.Low) / (y.Step * y.Count)), 1);
        string Label(int i) =>
            i > 0 && X(points[i].X) - X(points[i - 1].X) < 28 && Math.Abs(Y(points[i].Y) - Y(points[i - 1].Y)) < 10 ? "" : points[i].Label;
        static IEnumerable<double> Ticks((double Low, double Step, int Count) axis) =>
            Enumerable.Range(0, axis.Count + 1).Select(i => Math.Round(axis.Low + (i * axis.Step), 6));
        return $"<rect class='map' width='{Size}' height='{Size}' rx='6'/><text x='8' y='16'>{up}</text><text x='{Size / 2}' y='{Size - 8}' text-anchor='middle'>{across}</text>"
            + string.Concat(
                Ticks(y)
                    .Select(tick =>
                        $"<path class='grid' d='M52 {Y(tick)}H{Size - 32}'/><text class='small' x='46' y='{Y(tick) + 3}' text-anchor='end'>{tick}</text>"
                    )
            )
            + string.Concat(
                Ticks(x).Select(tick => $"<text class='small' x='{X(tick)}' y='{Size - 27}' text-anchor='middle'>{tick}</text>")
            )
            + $"<polyline class='link' points='{string.Join(' ', points.Select(point => $"{X(point.X)},{Y(point.Y)}"))}'/>"
            + string.Concat(
                points.Select(
                    (p, i) =>
                        $"<circle class='drone' cx='{X(p.X)}' cy='{Y(p.Y)}' r='3.5'/><text class='small' x='{X(p.X) + 5}' y='{Y(p.Y) - 5}'>{Label(i)}</text>"
                )
            );
    }

    public void Dot(string kind, Vec2 at, double radiusPx) =>
        Add($"<circle class='{kind}' transform='translate({Pixel(at)})' r='{radiusPx:0.#}'/>");

    public void Disc(Vec2 at, double radiusM) => Dot("cover", at, Math.Clamp(radiusM * scale, 0, 2 * Size));

    public void Line(string kind, Vec2 from, Vec2 to) => Add($"<polyline class='{kind}' points='{Pixel(from)} {Pixel(to)}'/>");

    /// <summary>A way from the first place through the others, each of which is marked.</summary>
    public void Tour(IReadOnlyList<Vec2> places, string colour, double radiusPx)
    {
        Add($"<polyline fill='none' stroke='{colour}' opacity='0.5' points='{string.Join(' ', places.Select(Pixel))}'/>");
        foreach (var at in places.Skip(1))
            Add($"<circle fill='{colour}' transform='translate({Pixel(at)})' r='{radiusPx}'/>");
    }

    public void Base(Vec2 at) => Add($"<path transform='translate({Pixel(at)})' d='M-5 -5h10v10h-10z'/>");

    public void Drone(Vec2 at, string label) =>
        Add(
            $"<g transform='translate({Pixel(at)})'><path class='drone' d='M0 -6L5.5 4H-5.5z'/><text class='small' x='7' y='4'>{WebUtility.HtmlEncode(label)}</text></g>"
        );

    private string Pixel(Vec2 at) =>
        $"{(Size / 2) + ((at.X - centre.X) * scale):0.#},{((Size + Title) / 2) - ((at.Y - centre.Y) * scale):0.#}";

    private void Add(string markup) => svg.Append(markup).Append('\n');
}
