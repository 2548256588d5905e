using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Flight;

/// <summary>
/// What a simulated drone does while it hears nothing: it keeps to its last order until its failsafe time or its
/// battery turns it home, round the zones that it knew of, and avoiding no other drone. The engine runs the same to
/// reckon where a silent one is.
/// </summary>
internal sealed class LostLinkModel(Site site, EnergyEstimator energy, DroneView drone, Order order)
{
    private readonly TrajectoryGenerator generator = new(site, drone.Spec)
    {
        Zones = energy.Zones,
        Order = order,
        At = drone.At,
        Velocity = drone.Velocity,
        Pad = drone.Pad,
    };
    private readonly double returnsAtS = drone.HeardS + Math.Min(site.Scenario.Fleet.FailsafeS, energy.SlackS(drone));

    /// <summary>The time of its last setpoint.</summary>
    public double TimeS { get; private set; } = drone.HeardS;

    public SetpointMode Mode => generator.HasDescended ? SetpointMode.Land : SetpointMode.Fly;

    public AglVec3 At => generator.At;

    public AglVec3 Velocity => generator.Velocity;

    public void Tick(Vec2 windMps)
    {
        TimeS += Timing.TickS;
        (generator.Order, generator.WindMps) = (
            TimeS >= returnsAtS ? new Order(TaskType.LowBatteryReturn, default, 0) : generator.Order,
            windMps
        );
        generator.Velocity = generator.Towards(generator.PreferredVelocity(TimeS).Velocity);
        generator.At += generator.Velocity * Timing.TickS;
    }
}
