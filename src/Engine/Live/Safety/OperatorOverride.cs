using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Safety;

/// <summary>
/// Puts the operator's standing orders in place of the planner's. Guidance still keeps those drones apart.
/// </summary>
internal sealed class OperatorOverride(Site site, EnergyEstimator energy)
{
    private readonly Vec3?[] holds = new Vec3?[site.Pads.Count];
    private readonly bool[] isSpent = new bool[site.Pads.Count];

    public Order[] Overrule(Order[] orders, DroneView[] drones, List<string> notes)
    {
        foreach (var (i, drone) in drones.Index())
        {
            var isFlying = drone is { OperatorOrder: not null, Status: DroneStatus.Flying };
            if (isFlying && !isSpent[i] && holds[i] is not null && energy.SlackS(drone) <= 0)
                notes.Add($"{drone.Spec.Id} cannot hold any longer: its battery has just enough to get home");
            isSpent[i] = isFlying && (isSpent[i] || energy.SlackS(drone) <= 0);
            holds[i] =
                isFlying && drone.OperatorOrder != OperatorCommand.Return && !isSpent[i]
                    ? holds[i] ?? StopOf(drone)
                    : null;
            if (drone.OperatorOrder is null)
                continue;
            orders[i] = holds[i] is { } at
                ? new Order(TaskType.Hold, at, drone.Spec.MaxSpeedMps)
                : new Order(isSpent[i] ? TaskType.LowBatteryReturn : TaskType.Home, default, 0);
        }
        return orders;
    }

    private Vec3 StopOf(in DroneView drone) =>
        drone.At.Z < site.FloorM - 1
            ? drone.At
            : site
                .Router.Buffer.Outside(Envelope.Stopping(drone.At, drone.Velocity, drone.Spec.MaxAccelMps2).Line.To)
                .AtHeight(Math.Clamp(drone.At.Z, site.FloorM, site.CeilingM));
}
