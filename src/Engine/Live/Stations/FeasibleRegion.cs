using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// Where stations may stand, clear of the zones and within a battery's range of home, and how far they reach from
/// there.
/// </summary>
internal sealed class FeasibleRegion(Site site, EnergyEstimator energy)
{
    public Site Site => site;

    /// <summary>The bases that are heard.</summary>
    public Vec3[] Bases { get; set; } = [.. site.Scenario.Bases];

    public InterferenceMap Reception { get; set; } = new(0, []);

    public Vec2 Nearest(Vec2 at) => site.Router.Buffer.Outside(at.Within(energy.Home, Math.Max(0, energy.RangeM)));

    public bool CanHold(Vec2 at) => energy.FromHomeM(at) <= energy.RangeM + 1;

    public Station NewStation(Vec2 near) => new(Nearest(near), ReachM(Nearest(near)));

    /// <summary>
    /// Where range is reduced, the climb from a base is allowed for on every link, since any may come to be that one.
    /// </summary>
    public double ReachM(Vec2 at) =>
        Reception.Expected(at) is < 1 and var share
            ? ReachM(Bases.Max(home => Math.Abs(site.StationAltM - home.Z)), share)
            : ReachM(0, 1);

    public double ReachM(Vec3 home) => ReachM(site.StationAltM - home.Z, Reception.Expected(home.XY));

    /// <summary>
    /// The share of its usual length that terrain leaves a link between two nodes, if they stood at two places.
    /// </summary>
    public double LinkShare(Station a, Vec2 atA, Station b, Vec2 atB, HysteresisMargin margin) =>
        site.Hills?.LinkShare(Over(a, atA), Over(b, atB), margin.TerrainClearanceM) ?? 1;

    public double LinkM(Station a, Station b, HysteresisMargin margin) =>
        margin.LinkM(a.ReachM, b.ReachM) * LinkShare(a, a.At, b, b.At, margin);

    /// <summary>A disc, as small as terrain makes it for a station at a place.</summary>
    public CoverageDisc From(Vec2 station, CoverageDisc disc, HysteresisMargin margin) =>
        site.Hills?.CoverShare(station, disc.Centre(margin), margin.TerrainClearanceM) is < 1 and var share
            ? disc with
            {
                MaxRadiusM = disc.MaxRadiusM * share,
                MinRadiusM = disc.MinRadiusM * share,
            }
            : disc;

    /// <summary>The least reach of a station on a straight line.</summary>
    public double ReachM(Vec2 from, Vec2 to) =>
        Reception.IsClear ? site.LinkM() : Enumerable.Range(0, 9).Min(i => ReachM(from.Lerp(to, i / 8.0)));

    private double ReachM(double riseM, double share) =>
        Math.Max(share < 1 ? 4 * site.ClearanceM : 0, site.LinkM(riseM, share) - site.SpareRangeM);

    private Vec3 Over(Station node, Vec2 at) =>
        node.IsBase ? Array.Find(Bases, home => home.XY == at) : at.AtHeight(site.StationAltM);
}
