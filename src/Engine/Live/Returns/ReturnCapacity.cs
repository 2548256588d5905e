using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Returns;

/// <summary>
/// How many drones a site has return routes for. A drone that has none stays on its pad, so a larger fleet is still
/// safe, but only so many of it fly at once.
/// </summary>
internal static class ReturnCapacity
{
    /// <summary>
    /// Stations are tried this many route legs beyond the pads. Routes are crowded only nearer than that.
    /// </summary>
    private const double OutLegs = 3;

    /// <summary>All stations are put within this angle, as when every sensor is on one side of the base.</summary>
    private const double SectorRad = Math.PI / 2;

    /// <summary>The sides of the base that are tried.</summary>
    private const int Sides = 4;

    /// <summary>
    /// The orders in which routes are laid: from the pads furthest from the stations, and from the nearest.
    /// </summary>
    private const int Orders = 2;

    /// <summary>
    /// The most routes that were found at once, with every drone on the side of the base that has fewest. It is the
    /// result of a search, and no proof that more do not fit.
    /// </summary>
    public static int Of(Site site)
    {
        var least = site.Pads.Count;
        for (var side = 0; side < Sides; side++)
        {
            var most = 0;
            for (var order = 0; order < Orders && most < least; order++)
                most = Math.Max(most, Towards(site, side * Math.Tau / Sides, order) ?? least);
            least = Math.Min(least, most);
        }
        return least;
    }

    /// <summary>What a user is told before any drone is armed, or null if the whole fleet has routes.</summary>
    public static string? Warning(Site site)
    {
        var (count, air) = (site.Pads.Count, site.Scenario.Airspace);
        if (!site.Scenario.HasReturnRoutes || (Of(site) is var most && most >= count))
            return null;
        var geometry = new ReturnGeometry(site);
        var spacingM = Math.Ceiling(2 * (geometry.ClearanceM + ReturnGeometry.LayingMarginM));
        return $"with every drone on one side of the base, separate return routes were found for only {most} of the "
            + $"{count}. That is the largest fleet that can be expected to fly at once, since a drone with no route "
            + $"waits on its pad. For more, widen the altitude band of {air.MinAltM:0.#} to {air.MaxAltM:0.#} m, "
            + $"put the pads in a ring at least {spacingM} m apart and clear of zones, or lower airspace.separation_m. "
            + "fleet.lost_link \"direct\" flies them all, but then drones that lose their link may meet, cross zones "
            + "and pass the ceiling";
    }

    /// <summary>Null if zones leave no stations on that side.</summary>
    private static int? Towards(Site site, double radians, int order)
    {
        var airspace = new ReservedAirspace(site);
        var (planner, geometry, count) = (new RoutePlanner(site, airspace), airspace.Geometry, site.Pads.Count);
        var centre = new Vec2(site.Pads.Average(pad => pad.X), site.Pads.Average(pad => pad.Y));
        var awayM = Math.Max(
            site.Pads.Max(pad => pad.XY.DistanceTo(centre)) + (OutLegs * geometry.LegM),
            2 * geometry.ClearanceM * count / SectorRad
        );
        var (found, barred) = (0, 0);
        var ahead = Vec2.AtAngle(radians);
        var leftToRight = Enumerable.Range(0, count).OrderBy(i => ahead.Cross(site.Pads[i].XY)).Index();
        foreach (
            var (place, drone) in leftToRight.OrderBy(each =>
                (order == 0 ? 1 : -1) * ahead.Dot(site.Pads[each.Item].XY)
            )
        )
        {
            var station = centre + (Vec2.AtAngle(radians + (SectorRad * (((place + 0.5) / count) - 0.5))) * awayM);
            if (airspace.Zones.Buffer.Contains(station) || airspace.Zones.Find(centre, station) is null)
            {
                barred++;
                continue;
            }
            var goal = station.AboveGround(site.Band.StationM);
            var (pad, own) = (site.Terrain.ToLocal(site.Pads[drone]), airspace.Drones[drone]);
            own.Stored = Enumerable
                .Range(0, RoutePlanner.Variants)
                .Select(attempt => planner.Lay(drone, Stop.Between(pad, pad), goal, attempt))
                .FirstOrDefault(route => route?.Track[^1].XY.DistanceTo(station) < geometry.LegM);
            found += own.Stored is null ? 0 : 1;
        }
        return 2 * barred > count ? null : found * count / (count - barred);
    }
}
