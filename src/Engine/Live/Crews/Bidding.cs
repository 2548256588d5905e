using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Flight;

namespace SwarmControl.Engine.Live.Crews;

/// <summary>Puts the operator's standing orders in place of the planner's. Guidance still keeps those drones apart.</summary>
internal sealed class Bidding(Site site, Trips trips)
{
    private readonly Vec3?[] holds = new Vec3?[site.Pads.Count];
    private readonly bool[] isSpent = new bool[site.Pads.Count];

    public Order[] Overrule(Order[] orders, DroneView[] drones, List<string> notes)
    {
        foreach (var (i, drone) in drones.Index())
        {
            var isFlying = drone is { Bidden: not null, Status: DroneStatus.Flying };
            if (isFlying && !isSpent[i] && holds[i] is not null && trips.SlackS(drone) <= 0)
                notes.Add($"{drone.Spec.Id} cannot hold any longer: its battery has just enough to get home");
            isSpent[i] = isFlying && (isSpent[i] || trips.SlackS(drone) <= 0);
            holds[i] = isFlying && drone.Bidden != Deed.Return && !isSpent[i] ? holds[i] ?? StopOf(drone) : null;
            if (drone.Bidden is null)
                continue;
            orders[i] = holds[i] is { } at
                ? new Order(Errand.Hold, at, drone.Spec.MaxSpeedMps)
                : new Order(isSpent[i] ? Errand.HomeSpent : Errand.Home, default, 0);
        }
        return orders;
    }

    private Vec3 StopOf(in DroneView drone) =>
        drone.At.Z < site.FloorM - 1
            ? drone.At
            : site
                .Router.Berth.Outside(Envelope.Stopping(drone.At, drone.Velocity, drone.Spec.MaxAccelMps2).Line.To)
                .AtHeight(Math.Clamp(drone.At.Z, site.FloorM, site.CeilingM));
}
