using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Contracts;

/// <summary>
/// The way home that a drone stores as its mission. On a failsafe, or when told to return, its autopilot flies straight
/// to the nearest waypoint in three dimensions, then through all that follow, and lands straight down from the last,
/// which is over its pad. Immutable, and compared by reference.
/// </summary>
internal sealed class ReturnRoute(Vec3[] waypoints)
{
    public IReadOnlyList<Vec3> Waypoints => waypoints;

    /// <summary>The index of the waypoint at which a drone at some place joins the route.</summary>
    public int EntryFrom(Vec3 at)
    {
        var nearest = 0;
        for (var i = 1; i < waypoints.Length; i++)
        {
            if ((waypoints[i] - at).LengthSquared < (waypoints[nearest] - at).LengthSquared)
                nearest = i;
        }
        return nearest;
    }
}

/// <summary>What a drone last told us of its way home.</summary>
/// <param name="Stored">The route that it has confirmed, or null if it has none of ours.</param>
/// <param name="IsReturning">
/// Whether it is flying that route by itself, on our order or because it lost our link. It is still reported as
/// flying, and a setpoint to fly takes it back.
/// </param>
/// <param name="Rejected">The last route that it was sent, if it has said that it will not fly it.</param>
internal readonly record struct ReturnState(ReturnRoute? Stored, bool IsReturning, ReturnRoute? Rejected = null);
