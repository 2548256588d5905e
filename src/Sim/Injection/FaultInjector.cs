using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Sim.Emulation;
using SwarmControl.Sim.Faults;

namespace SwarmControl.Sim.Injection;

/// <summary>Injects a scenario's faults into a flight over MAVLink, if every vehicle is simulated.</summary>
internal sealed class FaultInjector
{
    private readonly Queue<string> failures = new();
    private readonly SitlFaults[] vehicles;
    private readonly FaultScheduler faultScheduler;
    private readonly SensorFeed feed;
    private readonly LinkMeter meter;
    private readonly Scenario scenario;

    private FaultInjector(Deployment deployment, bool isEmulated)
    {
        scenario = deployment.Scenario;
        HasOwnLinks = !isEmulated && deployment.Vehicles.CountBy(each => each.Peer.Link).All(link => link.Value == 1);
        vehicles =
        [
            .. deployment.Vehicles.Zip(scenario.Fleet.Drones, (vehicle, drone) =>
                new SitlFaults(vehicle, new SeededRandom(scenario.Run.Seed, $"uplink of {drone.Id}"), failures.Enqueue)
            ),
        ];
        // The emulator applies drone faults and wind itself.
        faultScheduler = new FaultScheduler(
            isEmulated
                ? scenario with
                {
                    Faults = [.. scenario.Faults.Where(fault => !FaultScheduler.AffectsDrones(fault))],
                }
                : scenario,
            vehicles
        );
        (feed, meter) = (new SensorFeed(scenario), new LinkMeter(scenario));
        LeftToEmulator = isEmulated ? scenario.Faults.Count(FaultScheduler.AffectsDrones) : 0;
    }

    /// <summary>
    /// Whether each vehicle has a link to itself. Our heartbeats go to a whole link, so only then can one vehicle lose
    /// a share of them, or lose them when the relay does not reach it.
    /// </summary>
    public bool HasOwnLinks { get; }

    /// <summary>The faults that happen only if the emulator's own scenario has them too.</summary>
    public int LeftToEmulator { get; }

    /// <exception cref="RefusedException">A vehicle may be real, or its simulator cannot play a fault.</exception>
    public static async Task<FaultInjector> For(Deployment deployment)
    {
        var isEmulated = deployment.Vehicles.All(vehicle => vehicle.State.Version == Streams.Build);
        var injector = new FaultInjector(deployment, isEmulated);
        if (
            !isEmulated
            && !injector.HasOwnLinks
            && deployment.Scenario.Faults.OfType<LossyUplink>().FirstOrDefault() is { } lossy
        )
        {
            throw new RefusedException(
                "nothing was armed: a lossy-uplink needs the emulator, or a link for each vehicle; "
                    + $"take out the event at {lossy.AtS} s"
            );
        }
        foreach (var (vehicle, drone) in isEmulated ? [] : injector.vehicles.Zip(deployment.Scenario.Fleet.Drones))
        {
            if (!await vehicle.IsSimulated())
            {
                throw new RefusedException(
                    $"nothing was armed: --inject breaks vehicles, and {drone.Id} is not known to be simulated. "
                        + "It takes ArduCopter's SITL, PX4's SIH quadrotor, or the emulator"
                );
            }
        }
        if (!isEmulated)
            InsistOnPlayable(deployment.Scenario, [.. deployment.Vehicles.Select(vehicle => vehicle.Autopilot)]);
        await Task.WhenAll(isEmulated ? [] : injector.vehicles.Select(vehicle => vehicle.Begin()));
        return injector;
    }

    /// <param name="autopilots">One for each drone.</param>
    /// <exception cref="RefusedException">A firmware's simulator cannot play a fault that may strike it.</exception>
    public static void InsistOnPlayable(Scenario scenario, IReadOnlyList<Autopilot> autopilots)
    {
        foreach (var fault in scenario.Faults.Where(fault => fault is Wind or GpsDrift))
        {
            var struck = scenario.Fleet.Drones.Where(
                (_, i) =>
                    autopilots[i] == Autopilot.Px4
                    && (fault is not DroneFault { Targets.Drone: { } named } || named == i)
            );
            if (struck.FirstOrDefault() is { } drone)
            {
                throw new RefusedException(
                    $"nothing was armed: {drone.Id} is PX4, whose simulator has no "
                        + $"{(fault is Wind ? "wind" : "GPS drift")}; take out the event at {fault.AtS} s"
                );
            }
        }
    }

    public IEnumerable<RunEvent> Inject(Frame frame, Fix[] fixes)
    {
        List<RunEvent> notes = [.. faultScheduler.Advance(frame.TimeS, () => frame)];
        if (HasOwnLinks && scenario.Relay.CarriesCommands && frame.NetworkIn(scenario) is var network)
        {
            foreach (var (i, vehicle) in vehicles.Index())
                vehicle.SetReach(network.Uplink[i] != Network.None || vehicle.State != DroneState.Flying);
        }
        return [.. notes, .. TakeFailures().Select(text => new Note(frame.TimeS, text)), .. feed.At(frame, fixes)];
    }

    /// <summary>What the simulated radios measure, with the scenario's shadowing and interference.</summary>
    public IEnumerable<RunEvent> MeasureLinks(Frame frame)
    {
        if (meter.Measure(frame) is not { } links)
            return [];
        // A live sensor whose place is not known has no simulated link, which does not mean that it has none.
        var arePlaced = frame.Sensors.Index().All(sensor => sensor.Item.IsKnown || !scenario.Relays(sensor.Index));
        return [arePlaced ? links : links with { AllAccessOf = [] }];
    }

    /// <summary>Restores every changed parameter, and returns a message for each failure.</summary>
    public async Task<List<string>> Restore()
    {
        await Task.WhenAll(vehicles.Where(each => each.HasBegun).Select(vehicle => vehicle.Restore()));
        return [.. TakeFailures()];
    }

    private IEnumerable<string> TakeFailures()
    {
        while (failures.TryDequeue(out var text))
            yield return text;
    }
}
