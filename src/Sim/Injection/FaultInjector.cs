using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink;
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

    private FaultInjector(Deployment deployment, bool isEmulated)
    {
        var scenario = deployment.Scenario;
        vehicles = [.. deployment.Vehicles.Select(vehicle => new SitlFaults(vehicle, failures.Enqueue))];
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
        feed = new SensorFeed(scenario);
        LeftToEmulator = isEmulated ? scenario.Faults.Count(FaultScheduler.AffectsDrones) : 0;
    }

    /// <summary>The faults that happen only if the emulator's own scenario has them too.</summary>
    public int LeftToEmulator { get; }

    /// <exception cref="RefusedException">A vehicle may be real, or its simulator cannot play a fault.</exception>
    public static async Task<FaultInjector> For(Deployment deployment)
    {
        var isEmulated = deployment.Vehicles.All(vehicle => vehicle.State.Version == Streams.Build);
        var injector = new FaultInjector(deployment, isEmulated);
        // Our heartbeats go to a whole link, so the station cannot lose a share of one vehicle's.
        if (!isEmulated && deployment.Scenario.Faults.OfType<LossyUplink>().FirstOrDefault() is { } lossy)
        {
            throw new RefusedException(
                $"nothing was armed: only the emulator can play a lossy-uplink; take out the event at {lossy.AtS} s"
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

            if (
                deployment.Scenario.Faults.FirstOrDefault(fault =>
                    !vehicle.CanPlay(fault)
                    && (fault is not DroneFault { Targets.Drone: { } i } || injector.vehicles[i] == vehicle)
                ) is
                { } unsupported
            )
            {
                var kind = unsupported is Wind ? "wind" : "GPS drift";
                throw new RefusedException(
                    $"nothing was armed: {drone.Id} is PX4, whose simulator has no {kind}; "
                        + $"take out the event at {unsupported.AtS} s"
                );
            }
        }
        return injector;
    }

    public IEnumerable<RunEvent> Inject(Frame frame, Fix[] fixes) =>
        [
            .. faultScheduler.Advance(frame.TimeS, () => frame),
            .. TakeFailures().Select(text => new Note(frame.TimeS, text)),
            .. feed.At(frame, fixes),
        ];

    /// <summary>Restores every changed parameter, and returns a message for each failure.</summary>
    public async Task<List<string>> Restore()
    {
        await Task.WhenAll(vehicles.Select(vehicle => vehicle.Restore()));
        return [.. TakeFailures()];
    }

    private IEnumerable<string> TakeFailures()
    {
        while (failures.TryDequeue(out var text))
            yield return text;
    }
}
