using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Contracts;

namespace SwarmControl.Engine.Live.Returns;

/// <summary>A return route, the air along it, and the part of it that leads its drone to its goal.</summary>
internal sealed class ReservedRoute
{
    /// <param name="waypoints">In the order in which they are flown home.</param>
    /// <param name="pad">The ground under the last waypoint.</param>
    /// <param name="track">Some of the waypoints, from the one by the drone to the one by its goal.</param>
    /// <param name="goal">The goal that it was laid for.</param>
    public ReservedRoute(Vec3[] waypoints, Vec3 pad, Vec3[] track, AglVec3 goal)
    {
        (Route, Track, Goal, Pad) = (new ReturnRoute(waypoints), track, goal, pad);
        Waypoints = waypoints;
        Legs = [.. waypoints.Select((at, i) => new Hull(at, i + 1 < waypoints.Length ? waypoints[i + 1] : pad))];
        Box = Box.Round([.. waypoints, pad]);
    }

    public ReturnRoute Route { get; }

    public Vec3[] Waypoints { get; }

    public Vec3 Pad { get; }

    public Vec3[] Track { get; }

    public AglVec3 Goal { get; }

    /// <summary>Each leg, and last the landing.</summary>
    public Hull[] Legs { get; }

    public Box Box { get; }

    /// <summary>
    /// Adds every waypoint that may be the nearest from somewhere in the hull of some places. One is left out only if
    /// another is nearer from all of them, even when each is wrong by an error.
    /// </summary>
    public void AddEntries(ReadOnlySpan<Vec3> places, double errorM, List<Vec3> entries)
    {
        var (first, last) = (Waypoints[Route.EntryFrom(places[0])], Waypoints[Route.EntryFrom(places[^1])]);
        var reachM = places[0].DistanceTo(first) + (2 * (places[0].DistanceTo(places[^1]) + errorM));
        foreach (var waypoint in Waypoints)
        {
            if (
                (waypoint - places[0]).LengthSquared <= reachM * reachM
                && !IsNearer(first, waypoint, places, errorM)
                && !IsNearer(last, waypoint, places, errorM)
                && !entries.Contains(waypoint)
            )
            {
                entries.Add(waypoint);
            }
        }
    }

    /// <summary>Whether a place is within some distance of the route.</summary>
    public bool Passes(Vec3 at, double metres)
    {
        var place = new Hull(at);
        return !Array.TrueForAll(Legs, leg => leg.IsApartFrom(place, metres));
    }

    /// <summary>Whether the route crosses the edge of an area, from one of its waypoints on.</summary>
    public bool Crosses(Area area, int entry)
    {
        for (var i = entry + 1; i < Waypoints.Length; i++)
        {
            if (area.EdgeCrosses(new Segment(Waypoints[i - 1].XY, Waypoints[i].XY)))
                return true;
        }
        return false;
    }

    private static bool IsNearer(Vec3 rival, Vec3 waypoint, ReadOnlySpan<Vec3> places, double errorM)
    {
        var margin = 2 * errorM * rival.DistanceTo(waypoint);
        foreach (var at in places)
        {
            if ((waypoint - at).LengthSquared - (rival - at).LengthSquared <= margin)
                return false;
        }
        return true;
    }
}
