using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Returns;

/// <summary>Lays a return route that passes under a drone and under its way to its goal.</summary>
internal sealed class RoutePlanner(Site site, ReservedAirspace airspace)
{
    /// <summary>
    /// Waypoints in a landing column are at most this far apart, so that from anywhere in it the nearest is in it too.
    /// </summary>
    private const double ColumnStepM = 20;

    /// <summary>
    /// The shares of the usual leg that are tried in turn. Shorter legs fit rough ground and tight corners.
    /// </summary>
    private static readonly double[] LegShares = [1, 0.7, 0.45];

    /// <summary>How many attempts in a row differ from each other.</summary>
    public static int Variants => LegShares.Length;

    /// <summary>A route that keeps the rule, or null if none is found.</summary>
    /// <param name="stop">Where the drone would stop now.</param>
    /// <param name="attempt">How many searches in a row have not helped. Each tries other waypoints.</param>
    public ReservedRoute? Lay(int drone, in Stop stop, AglVec3 goal, int attempt)
    {
        var (zones, pad) = (airspace.Zones, airspace.Pads[drone].XY);
        var legM = airspace.Geometry.LegM * LegShares[attempt % LegShares.Length];
        var isInward = zones.LengthM(pad, goal.XY) < zones.LengthM(pad, stop.To.XY);
        return (isInward ? Lay(drone, stop, goal, legM, isInward: true) : null)
            ?? Lay(drone, stop, goal, legM, isInward: false);
    }

    private ReservedRoute? Lay(int drone, in Stop stop, AglVec3 goal, double legM, bool isInward)
    {
        var (lattice, pad) = (new RouteLattice(site, airspace, drone, legM), airspace.Pads[drone]);
        var (inner, outer) = isInward ? (goal.XY, stop.To.XY) : (stop.To.XY, goal.XY);
        if (Way(pad.XY, inner) is not { } first)
            return null;
        lattice.Extend(first);
        var innerStage = lattice.LastStage;
        if (Way(inner, outer) is { } second)
            lattice.Extend(second);
        else if (isInward)
            return null;
        var (droneStage, goalStage) = isInward ? (lattice.LastStage, innerStage) : (innerStage, lattice.LastStage);
        if (new RouteSearch(site, airspace, lattice, drone, stop, droneStage, goal, goalStage).Run() is not { } nodes)
            return null;

        var track = nodes.Where(node => node.Stage >= innerStage).Select(lattice.Place);
        var (top, ground) = (lattice.Place(nodes[0]), site.Terrain.ToLocal(pad));
        var steps = Math.Max(2, (int)Math.Ceiling(top.DistanceTo(ground) / ColumnStepM));
        var route = new ReservedRoute(
            [
                .. nodes.Select(lattice.Place).Reverse(),
                .. Enumerable.Range(1, steps - 1).Select(i => top.Lerp(ground, (double)i / steps)),
            ],
            ground,
            [.. isInward ? track.Reverse() : track],
            goal
        );
        var isCaught = airspace.Zones.Fence.Contains(stop.From.XY);
        return isCaught || airspace.Admits(drone, stop, 0, route) ? route : null;
    }

    /// <summary>Found from the far end, since only a start may be inside a zone.</summary>
    private Route? Way(Vec2 from, Vec2 to) =>
        airspace.Zones.Fence.Contains(from) ? airspace.Zones.Find(from, to)
        : airspace.Zones.Find(to, from) is { } back ? new Route([.. back.Points.Reverse()])
        : null;
}
