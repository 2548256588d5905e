using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Flight;

/// <summary>
/// What a simulated drone does while it hears nothing: it keeps to its last order until its failsafe time or its battery turns it
/// home, round the zones that it knew of, and avoiding no other drone. The engine runs the same to reckon where a silent one is.
/// </summary>
internal sealed class Unattended(Site site, Trips trips, DroneView drone, Order order)
{
    private readonly Pilot pilot = new(site, drone.Spec)
    {
        Chart = site.Router,
        Order = order,
        At = drone.At,
        Velocity = drone.Velocity,
        Pad = drone.Pad,
    };
    private readonly double returnsAtS = drone.HeardS + Math.Min(site.Scenario.Fleet.FailsafeS, trips.SlackS(drone));

    /// <summary>The time of its last setpoint.</summary>
    public double TimeS { get; private set; } = drone.HeardS;

    public Setpoint Setpoint =>
        new(pilot.HasDescended ? SetpointMode.Land : SetpointMode.Fly, pilot.At, pilot.Velocity);

    public void Tick(Vec2 windMps)
    {
        TimeS += Loop.TickS;
        (pilot.Order, pilot.WindMps) = (TimeS >= returnsAtS ? default : pilot.Order, windMps);
        pilot.Velocity = pilot.Towards(pilot.Wish(TimeS).Velocity);
        pilot.At += pilot.Velocity * Loop.TickS;
    }
}
