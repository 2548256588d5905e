using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Models;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Solving;

/// <summary>The places that an offline solver may put a drone.</summary>
internal static class Candidates
{
    public const int Most = 20_000;

    /// <summary>
    /// At this share of the sensors' range above them, a footprint still has 90 % of its greatest radius.
    /// </summary>
    private const double FootprintHeightShare = 0.43;

    public static InputException NoRadio() =>
        new("radio", "is missing; a relay needs radio.link_range_m, or radio.backbone and radio.access");

    public static InputException TooMany() =>
        new(
            "positions",
            $"is missing, and a grid over these sensors would have more than {Most}; "
                + "list the positions, or leave out the furthest sensors"
        );

    /// <summary>The altitude band, narrowed over terrain as a run narrows it.</summary>
    public static (double LowM, double HighM) Band(Scenario scenario)
    {
        var air = scenario.Airspace;
        var insetM = scenario.Terrain.IsFlat
            ? 0
            : Math.Min(TerrainFollowing.HeightErrorM, (air.MaxAltM - air.MinAltM) / 2);
        return (air.MinAltM + insetM, air.MaxAltM - insetM);
    }

    public static RadioLinks LinksOf(Scenario scenario) =>
        scenario.Radio is null ? throw NoRadio() : scenario.BelievedLinks();

    /// <summary>
    /// The height that stations prefer, before the band is applied. Where nothing can be in the way, it has the widest
    /// footprint. Elsewhere it is as high as the ranges allow, since that sees most.
    /// </summary>
    public static double StationHeightM(Scenario scenario, RadioLinks links)
    {
        var bestM = scenario.Radio?.BestHeightM ?? 0;
        var wantedM = links.IsUniform ? bestM : Math.Max(bestM, FootprintHeightShare * links.Access.MaxRangeM);
        return Math.Min(wantedM, links.HighestUsefulM(scenario.Bases[0].Z));
    }

    /// <summary>
    /// The scenario's positions, or else about a wanted number chosen for its sensors. None is in a no-fly zone.
    /// Their heights are from the origin.
    /// </summary>
    /// <param name="sensors">By step, where each sensor is.</param>
    public static Vec3[] For(Scenario scenario, Vec2[][] sensors, int wanted)
    {
        var zones = new Area(scenario.Airspace.Barred, Router.FenceM);
        Vec3[] places =
        [
            .. (scenario.Positions.Count > 0 ? scenario.Positions : Choose(scenario, sensors, wanted))
                .Distinct()
                .Where(at => !zones.Contains(at.XY))
                .Select(scenario.Terrain.ToLocal),
        ];
        return places.Length > 0 ? places : throw new InputException("positions", "every one is in a no-fly zone");
    }

    /// <summary>A square grid that fills a rectangle from its centre, at each of some heights.</summary>
    public static IEnumerable<AglVec3> Grid(Vec2 low, Vec2 high, double spacingM, IReadOnlyList<double> heightsM)
    {
        IEnumerable<double> Line(double from, double to)
        {
            var gaps = (int)Math.Floor(((to - from) / spacingM) + 1e-9);
            return Enumerable
                .Range(0, gaps + 1)
                .Select(i => Math.Round(((from + to) / 2) + ((i - (gaps / 2.0)) * spacingM), 2));
        }

        return Line(low.X, high.X)
            .SelectMany(x => Line(low.Y, high.Y).SelectMany(y => heightsM.Select(z => new AglVec3(x, y, z))));
    }

    private static IEnumerable<AglVec3> Choose(Scenario scenario, Vec2[][] sensors, int wanted)
    {
        var (radio, air) = (LinksOf(scenario), scenario.Airspace);
        var (lowM, highM) = Band(scenario);
        var heightM = Math.Clamp(StationHeightM(scenario, radio), lowM, highM);
        var all = sensors.SelectMany(step => step).Append(scenario.Bases[0].XY).ToList();
        var (low, high) = Vec2.Bounds(all);
        // The widest spacing leaves no ground uncovered and links neighbours. A whole number of spacings make a link.
        var linkM = 0.95 * radio.Backbone.RangeM(heightM - scenario.Bases[0].Z);
        var widestM = Math.Min(linkM, 1.4 * radio.FootprintM(heightM));
        if (widestM <= 0)
        {
            throw new InputException(
                "radio",
                $"a drone at {heightM:0} m reaches neither the ground nor the base; "
                    + "check its ranges against airspace.min_alt_m"
            );
        }

        if (!radio.IsUniform)
            return new TerrainCandidates(scenario, sensors, heightM, linkM).Choose(wanted);

        var finestM = Math.Max(
            Math.Sqrt((high.X - low.X + widestM) * (high.Y - low.Y + widestM) / wanted),
            2 * air.SeparationM
        );
        var spacingM = linkM / Math.Max(Math.Ceiling(linkM / widestM), Math.Floor(linkM / finestM));
        if (((high.X - low.X) / spacingM + 2) * ((high.Y - low.Y) / spacingM + 2) > Most)
            throw TooMany();

        var margin = new Vec2(spacingM, spacingM) / 2;
        return Grid(low - margin, high + margin, spacingM, [heightM]);
    }
}
