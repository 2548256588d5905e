using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>Where stations may stand, clear of the zones and within a battery's range of home, and how far they reach from there.</summary>
internal sealed class Ground(Site site, Trips trips)
{
    public Site Site => site;

    /// <summary>The bases that are heard.</summary>
    public Vec3[] Bases { get; set; } = [.. site.Scenario.Bases];

    public Reception Reception { get; set; } = new(0, []);

    public Vec2 Nearest(Vec2 at) => site.Router.Berth.Outside(at.Within(trips.Home, Math.Max(0, trips.RangeM)));

    public bool CanHold(Vec2 at) => trips.FromHomeM(at) <= trips.RangeM + 1;

    public Station NewStation(Vec2 near) => new(Nearest(near), ReachM(Nearest(near)));

    /// <summary>Where range is reduced, the climb from a base is allowed for on every link, since any may come to be that one.</summary>
    public double ReachM(Vec2 at) => Reception.Expected(at) is < 1 and var share ? ReachM(Bases.Max(home => Math.Abs(site.StationAltM - home.Z)), share) : ReachM(0, 1);

    public double ReachM(Vec3 home) => ReachM(site.StationAltM - home.Z, Reception.Expected(home.XY));

    /// <summary>The least reach of a station on a straight line.</summary>
    public double ReachM(Vec2 from, Vec2 to) => Reception.IsClear ? site.LinkM() : Enumerable.Range(0, 9).Min(i => ReachM(from.Lerp(to, i / 8.0)));

    private double ReachM(double riseM, double share) => Math.Max(share < 1 ? 4 * site.ClearanceM : 0, site.LinkM(riseM, share) - site.RoomM);
}
