using System.Reactive.Linq;
using System.Reactive.Subjects;
using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Sim.Faults;

namespace SwarmControl.Sim;

/// <summary>The simulation's ground truth. The control loop sees it only through telemetry and noisy fixes.</summary>
internal sealed class SimulatedWorld : IFleet, IDisposable
{
    /// <summary>One frame a second, which is the rate of scoring.</summary>
    private const int TicksPerFrame = 10;

    /// <summary>Telemetry twice a second, a rate that a slow radio link can carry.</summary>
    private const int TicksPerReport = 5;

    /// <summary>What <c>fly</c> asks of a firmware on a link with no budget.</summary>
    private const int TicksPerFirmwareReport = 2;

    private readonly Scenario scenario;
    private readonly SimulatedDrone[] drones;
    private readonly Setpoint[] setpoints;
    private readonly ReturnState[] returns;
    private readonly Vec2[] shifts;
    private readonly FixNoise noise;
    private readonly FaultScheduler faultScheduler;
    private readonly SensorFeed feed;
    private readonly LinkMeter meter;
    private readonly Subject<RunEvent> telemetry = new(),
        fixes = new(),
        truth = new();
    private readonly List<Telemetry> reports = [];
    private readonly ChargeAccounts? accounts;
    private Frame? frame;
    private Vec2 reportedWindMps;
    private long ticks;

    public SimulatedWorld(Scenario scenario, Site site)
    {
        this.scenario = scenario;
        drones = [.. site.Pads.Select((_, i) => new SimulatedDrone(scenario, site, i))];
        (setpoints, returns) = (new Setpoint[drones.Length], new ReturnState[drones.Length]);
        (noise, shifts) = (new FixNoise(scenario), new Vec2[scenario.Sensors.Count]);
        (faultScheduler, feed) = (new FaultScheduler(scenario, drones), new SensorFeed(scenario));
        meter = new LinkMeter(scenario);
        accounts = scenario.Charging is null ? null : new ChargeAccounts(scenario, isTrue: true);
    }

    /// <summary>A simulated drone follows its setpoints exactly, from the ground up.</summary>
    public static FlightMargins Margins { get; } = new(TrackingM: 0, HandOverM: 0, LaunchS: 1, LandS: 2);

    public IObservable<RunEvent> Events => telemetry;

    public ReadOnlySpan<ReturnState> Returns => returns;

    public IObservable<RunEvent> Fixes => fixes;

    /// <summary>Frames, and notes of what the loop is not told.</summary>
    public IObservable<RunEvent> Truth => truth;

    /// <summary>
    /// Whether no drone is flying. The loop cannot tell, since a drone that is out of contact may be on its way home.
    /// </summary>
    public bool IsHome => Array.TrueForAll(drones, drone => drone.State != DroneState.Flying);

    public void Fly(ReadOnlySpan<Setpoint> setpoints) => setpoints.CopyTo(this.setpoints);

    /// <summary>A sensor that is moved goes on with its track from the new place.</summary>
    public void Apply(Intervention order)
    {
        truth.OnNext(order);
        if (order is { Command: OperatorCommand.Fail, Subject: { } drone })
            drones[drone].Fail();
        else if (order is { Command: OperatorCommand.MoveSensor, Subject: { } s })
            shifts[s] = order.Places[0] - scenario.Sensors[s].Track.At(order.TimeS);
        else if (order.Command == OperatorCommand.Zone)
            fixes.OnNext(new ZoneDeclared(order.TimeS, order.Places));
    }

    /// <summary>Moves on by <see cref="Timing.TickS"/>. The first call is time zero.</summary>
    public void Tick()
    {
        var (timeS, onFrame, onReport) = (
            (double)ticks / TicksPerFrame,
            ticks % TicksPerFrame == 0,
            ticks % (scenario.Run.As == FlownAs.Ideal ? TicksPerReport : TicksPerFirmwareReport) == 0
        );
        ticks++;
        foreach (var note in faultScheduler.Advance(timeS, () => frame ?? Capture(timeS)))
            truth.OnNext(note);
        if (onReport && faultScheduler.WindMps != reportedWindMps)
            telemetry.OnNext(new WindMeasured(timeS, reportedWindMps = faultScheduler.WindMps));
        if (onReport && scenario.Relay.CarriesCommands && Capture(timeS).NetworkIn(scenario) is var network)
        {
            foreach (var (i, drone) in drones.Index())
                drone.IsInReach = network.Uplink[i] != Network.None || drone.State != DroneState.Flying;
        }

        reports.Clear();
        for (var i = 0; i < drones.Length; i++)
        {
            var before = drones[i].Status;
            drones[i].Step(timeS, setpoints[i], onFrame);
            if (drones[i].IsHeard && (onReport || drones[i].Status != before))
            {
                reports.Add(drones[i].Report());
                returns[i] = drones[i].Return;
            }
        }
        if (reports.Count > 0)
            telemetry.OnNext(new TelemetryReceived(timeS, [.. reports]));
        accounts?.Advance(
            timeS,
            Timing.TickS,
            drones.Select(drone => drone.Sample).Where(sample => sample.IsCharging).Select(sample => sample.At)
        );
        if (!onFrame)
            return;

        frame = Capture(timeS) with { Charges = accounts?.Accounts ?? [] };
        foreach (var runEvent in accounts?.Report(timeS) ?? [])
            fixes.OnNext(runEvent);
        foreach (var runEvent in feed.At(frame, [.. frame.Sensors.Select(noise.Fix)]))
            fixes.OnNext(runEvent);
        if (meter.Measure(frame) is { } links)
            fixes.OnNext(links);
        truth.OnNext(frame);
    }

    public void Dispose()
    {
        telemetry.Dispose();
        fixes.Dispose();
        truth.Dispose();
    }

    private Frame Capture(double timeS) =>
        Frame.Rounded(
            timeS,
            drones.Select(drone => drone.Sample),
            scenario.Sensors.Select((sensor, s) => sensor.Track.At(timeS) + shifts[s])
        );
}
