using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Allocation;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>A station on a candidate of the graph.</summary>
internal sealed class GraphStation(int node, AglVec3 place) : Station(place.XY, place.Z)
{
    /// <summary>A drone this near its station hears what the station does. A loiter circle is inside it.</summary>
    private const double OnStationM = 25;

    public int Node { get; private set; } = node;

    /// <summary>Where its drone is, once that has arrived. Until then the station carries nothing.</summary>
    public AglVec3? DroneAt { get; set; }

    /// <summary>Whether its drone has been held back from it for long, by what depends on that drone.</summary>
    public bool IsBlocked { get; set; }

    /// <summary>Whether it has a drone that is still moving to it, from where the station was before.</summary>
    public bool IsMoving => DroneAt?.DistanceTo(Place) > OnStationM;

    /// <summary>Where its drone is while that is on its way, or null while it has none in the air.</summary>
    public Vec2? ComingFrom { get; set; }

    /// <summary>The candidate nearest its drone, which is its own unless that is still moving to it.</summary>
    public int NearestNode { get; set; } = node;

    /// <summary>How long until its drone is there, or zero if it is there or only a short move away.</summary>
    public double ArrivesInS { get; set; }

    /// <summary>
    /// A drone that moved up a chain would first have to wait for its successor, which saves no time.
    /// </summary>
    public override bool CanLendDrone => false;

    public void MoveTo(int node, AglVec3 place) => (Node, At, HeightM) = (node, place.XY, place.Z);
}
