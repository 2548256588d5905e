using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// Where stations may stand, clear of the zones and within a battery's range of home, and how far they reach from
/// there.
/// </summary>
internal sealed class FeasibleRegion(Site site, EnergyEstimator energy, LayoutParameters parameters)
{
    /// <summary>The intervals into which a line is cut, to find the worst interference on it.</summary>
    private const int LineSamples = 8;

    public Site Site => site;

    public LayoutParameters Parameters => parameters;

    public Router Router => energy.Zones.Router;

    /// <summary>The bases that are heard.</summary>
    public BaseStation[] Bases { get; set; } = BaseStation.AllOf(site.Scenario);

    public InterferenceMap Reception { get; set; } = new(0, []);

    public Vec2 Nearest(Vec2 at) => Router.Buffer.Outside(at.Within(energy.Home, Math.Max(0, energy.RangeM)));

    public bool CanHold(Vec2 at) => energy.FromHomeM(at) <= energy.RangeM + 1;

    public LayoutNode NewStation(Vec2 near) =>
        new(Nearest(near).AboveGround(site.Band.StationM), ReachM(Nearest(near)));

    /// <summary>
    /// The longest link from a station. Where range is reduced, the climb from a base is allowed for on every link,
    /// since any may come to be that one.
    /// </summary>
    public double ReachM(Vec2 at) =>
        Reception.Expected(at) is < 1 and var share
            ? ReachM(Bases.Max(home => Math.Abs(site.Band.StationM - home.At.Z)), share)
            : ReachM(0, 1);

    public double ReachM(BaseStation home) => ReachM(site.Band.StationM - home.At.Z, Reception.Expected(home.At.XY));

    /// <summary>The least reach of a station on a straight line.</summary>
    public double ReachM(Vec2 from, Vec2 to) =>
        Reception.IsClear
            ? site.Ranges.LinkM()
            : Enumerable.Range(0, LineSamples + 1).Min(i => ReachM(from.Lerp(to, (double)i / LineSamples)));

    private double ReachM(double riseM, double share) =>
        Math.Max(
            share < 1 ? parameters.ShortestLinkClearances * site.ClearanceM : 0,
            site.Ranges.LinkM(riseM, share) - site.Ranges.SpareRangeM
        );
}
