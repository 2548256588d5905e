using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>The places that a drone passes on its way round the zones to a goal.</summary>
internal static class FlightPath
{
    /// <summary>
    /// Evenly spaced, from the first after the start to the goal. On the way they are at the lower of the two heights,
    /// which sees least. There are none if zones wall the goal off.
    /// </summary>
    public static IEnumerable<AglVec3> Sample(Router router, AglVec3 from, AglVec3 to, double stepM)
    {
        if (router.Find(from.XY, to.XY) is not { } route)
            yield break;
        var metres = route.LengthM;
        var steps = (int)Math.Ceiling(metres / stepM);
        for (var i = 1; i < steps; i++)
            yield return route.After(metres * i / steps).AboveGround(Math.Min(from.Z, to.Z));
        yield return to;
    }
}
