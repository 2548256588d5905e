using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Safety;

/// <summary>
/// Puts the operator's standing orders in place of the planner's. Guidance still keeps those drones apart.
/// </summary>
internal sealed class OperatorOverride(Site site)
{
    private readonly AglVec3?[] holds = new AglVec3?[site.Pads.Count];

    /// <summary>What a drone does on the operator's order, or null when it has none.</summary>
    public Order? OrderFor(int i, in DroneView drone, ZoneMap zones, List<string> notes)
    {
        if (drone is { MustReturn: true, OperatorOrder: not null } && holds[i] is not null)
            notes.Add($"{drone.Spec.Id} cannot hold any longer: its battery has just enough to get home");
        holds[i] = drone
            is { OperatorOrder: not (null or OperatorCommand.Return), Status: DroneStatus.Flying, MustReturn: false }
            ? holds[i] ?? StoppingPlace(drone, zones)
            : null;
        if (drone.OperatorOrder is null)
            return null;
        return holds[i] is { } at ? new Order(TaskType.Hold, at, drone.Spec.MaxSpeedMps) : drone.HomewardOrder;
    }

    private AglVec3 StoppingPlace(in DroneView drone, ZoneMap zones) =>
        drone.At.Z < site.Band.FloorM - 1
            ? drone.At
            : zones
                .Router.Buffer.Outside(Envelope.Stopping(drone.At, drone.Velocity, drone.Spec.MaxAccelMps2).Line.To)
                .AboveGround(site.Band.Clamp(drone.At.Z));
}
