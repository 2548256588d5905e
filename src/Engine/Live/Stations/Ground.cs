using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>Where stations may stand: clear of the zones, and within a battery's range of home.</summary>
internal sealed class Ground(Site site, Trips trips)
{
    public Site Site => site;

    public Vec2 Nearest(Vec2 at) => site.Router.Berth.Outside(at.Within(trips.Home, Math.Max(0, trips.RangeM)));

    public bool CanHold(Vec2 at) => trips.FromHomeM(at) <= trips.RangeM + 1;

    public Station NewStation(Vec2 near) => new(Nearest(near), site.LinkM() - site.RoomM);
}
