using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Returns;

/// <summary>
/// Guidance for a fleet in which every drone keeps a clear way home: see <see cref="ReservedAirspace"/>.
/// </summary>
internal sealed class RouteGuidance : IGuidance
{
    private readonly IFleet fleet;
    private readonly ReservedAirspace airspace;
    private readonly RoutedDrone[] routed;
    private readonly Setpoint[] setpoints;

    public RouteGuidance(Site site, IFleet fleet)
    {
        (this.fleet, airspace) = (fleet, new ReservedAirspace(site));
        routed =
        [
            .. site.Scenario.Fleet.Drones.Select((spec, i) => new RoutedDrone(site, airspace, i, spec, IsInTheWay)),
        ];
        setpoints = new Setpoint[routed.Length];
    }

    public bool IsIdle => Array.TrueForAll(routed, drone => drone.IsIdle);

    public void Follow(Plan plan)
    {
        for (var i = 0; i < routed.Length; i++)
            routed[i].Follow(plan.Orders[i]);
    }

    public ReadOnlySpan<Setpoint> Steer(double timeS, ReadOnlySpan<DroneView> drones, ZoneMap zones)
    {
        airspace.Zones = zones.Router;
        for (var i = 0; i < routed.Length; i++)
            routed[i].Observe(timeS, drones[i], fleet.Returns[i]);
        for (var i = 0; i < routed.Length; i++)
            setpoints[i] = routed[i].Steer(timeS, drones[i]);
        return setpoints;
    }

    public Snapshot Annotate(Snapshot world) =>
        world with
        {
            Drones = [.. world.Drones.Select((drone, i) => routed[i].Annotate(world.TimeS, drone))],
        };

    private bool IsInTheWay(int drone) =>
        airspace.Drones[drone].Stored is { } route
        && Enumerable
            .Range(0, routed.Length)
            .Where(i => i != drone && routed[i].IsHeldUp)
            .SelectMany(i => airspace.Drones[i].Intent.Take(2))
            .Any(air => !Array.TrueForAll(route.Legs[1..], leg => leg.IsApartFrom(air, airspace.Geometry.ClearanceM)));
}
