using System.Net;
using System.Text;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Web.Drawing;
using SwarmControl.Web.Reports;
using SwarmControl.Web.Views;

namespace SwarmControl.Web.Plots;

/// <summary>One square of a plot, with a map to scale.</summary>
internal sealed class Panel
{
    public const int Size = 320;

    private const double Margin = 22,
        Title = 18;

    private readonly StringBuilder svg = new();
    private readonly Vec2 centre;
    private readonly double scale;
    private readonly GroundSvg ground;

    /// <param name="extent">The places that must fit. Panels with the same extent have the same scale.</param>
    /// <param name="isFirst">A later panel of a sheet must have the same extent, and reuses the relief.</param>
    public Panel(string title, Scenario? scenario, IReadOnlyList<Vec2> extent, bool isFirst = true)
    {
        var (low, high) = Vec2.Bounds(extent);
        (centre, scale) = (
            low.Lerp(high, 0.5),
            (Size - Title - (2 * Margin)) / Math.Max(1, Math.Max(high.X - low.X, high.Y - low.Y))
        );
        var barM = Chart.RoundStep(80 / scale);
        ground = new GroundSvg(centre + (new Vec2(-Size, Size + Title) / (2 * scale)), scale);
        Add(Background);
        if (scenario?.Terrain is { IsFlat: false } terrain)
            Add(isFirst ? $"<g id='relief'>{ground.Relief(terrain, Size, Size)}</g>" : "<use href='#relief'/>");
        Add($"<text x='8' y='16'>{WebUtility.HtmlEncode(title)}</text>");
        Add($"<path class='rule' d='M{Size - 8} 12v5h{-barM * scale:0.#}v-5'/>");
        Add($"<text x='{Size - 12}' y='13' text-anchor='end' class='small'>{barM} m</text>");
        foreach (var ring in scenario?.Airspace.NoFly ?? [])
            Add($"<polygon class='zone' points='{string.Join(' ', ring.Select(Pixel))}'/>");
        foreach (var at in scenario?.Positions.Select(at => at.XY).Distinct().Take(2000) ?? [])
            Dot("candidate", at, 1);
    }

    public static string Background => $"<rect class='map' width='{Size}' height='{Size}' rx='6'/>";

    public string Svg => svg.ToString();

    public void Dot(string kind, Vec2 at, double radiusPx) =>
        Add($"<circle class='{kind}' transform='translate({Pixel(at)})' r='{radiusPx:0.#}'/>");

    public void Disc(Vec2 at, double radiusM) => Dot("cover", at, Math.Clamp(radiusM * scale, 0, 2 * Size));

    public void Covered(CoverageMap map) => Add(ground.Covered(map));

    public void Line(string kind, Vec2 from, Vec2 to) =>
        Add($"<polyline class='{kind}' points='{Pixel(from)} {Pixel(to)}'/>");

    /// <summary>A route from the first place through the others, each of which is marked.</summary>
    public void Tour(IReadOnlyList<Vec2> places, string colour, double radiusPx)
    {
        var points = string.Join(' ', places.Select(Pixel));
        Add($"<polyline fill='none' stroke='{colour}' opacity='0.5' points='{points}'/>");
        foreach (var at in places.Skip(1))
            Add($"<circle fill='{colour}' transform='translate({Pixel(at)})' r='{radiusPx}'/>");
    }

    public void Base(Vec2 at) => Add($"<path transform='translate({Pixel(at)})' d='M-5 -5h10v10h-10z'/>");

    public void Drone(Vec2 at, string label) =>
        Add(
            $"<g transform='translate({Pixel(at)})'><path class='drone' d='M0 -6L5.5 4H-5.5z'/>"
                + $"<text class='small' x='7' y='4'>{WebUtility.HtmlEncode(label)}</text></g>"
        );

    private string Pixel(Vec2 at) =>
        $"{(Size / 2) + ((at.X - centre.X) * scale):0.#},{((Size + Title) / 2) - ((at.Y - centre.Y) * scale):0.#}";

    private void Add(string markup) => svg.Append(markup).Append('\n');
}
