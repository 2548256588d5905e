using System.Reactive.Subjects;
using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Sim;

/// <summary>Everything as it really is. The loop learns of it only through telemetry and noisy fixes.</summary>
internal sealed class TrueWorld : IFleet, IDisposable
{
    private const int TicksPerFrame = 10, TicksPerReport = 5;

    private readonly Scenario scenario;
    private readonly SimulatedDrone[] drones;
    private readonly Setpoint[] setpoints;
    private readonly FixNoise noise;
    private readonly Failures failures;
    private readonly Subject<RunEvent> telemetry = new(), fixes = new(), truth = new();
    private readonly List<Telemetry> reports = [];
    private readonly Ledger? ledger;
    private Frame? frame;
    private long ticks;

    public TrueWorld(Site site)
    {
        scenario = site.Scenario;
        drones = [.. scenario.Fleet.Drones.Select((spec, i) => new SimulatedDrone(spec, site.Pads[i]))];
        setpoints = new Setpoint[drones.Length];
        noise = new FixNoise(scenario);
        (failures, ledger) = (new Failures(site, drones), scenario.Charging is null ? null : new Ledger(scenario, isTrue: true));
    }

    /// <summary>A simulated drone follows its setpoints exactly, from the ground up.</summary>
    public static FlightMargins Margins { get; } = new(TrackingM: 0, HandOverM: 0, LaunchS: 1, LandS: 2);

    public IObservable<RunEvent> Events => telemetry;

    public IObservable<RunEvent> Fixes => fixes;

    /// <summary>Frames, and notes of what the loop is not told.</summary>
    public IObservable<RunEvent> Truth => truth;

    public void Fly(ReadOnlySpan<Setpoint> setpoints) => setpoints.CopyTo(this.setpoints);

    /// <summary>Moves on by <see cref="Loop.TickS"/>. The first call is time zero.</summary>
    public void Tick()
    {
        var (timeS, onFrame, onReport) = ((double)ticks / TicksPerFrame, ticks % TicksPerFrame == 0, ticks % TicksPerReport == 0);
        ticks++;
        while (frame is not null && failures.Strike(timeS, frame) is { } note) truth.OnNext(note);

        reports.Clear();
        for (var i = 0; i < drones.Length; i++)
        {
            var before = drones[i].Status;
            drones[i].Step(timeS, setpoints[i], onFrame);
            if (drones[i].State != DroneState.Failed && (onReport || drones[i].Status != before)) reports.Add(drones[i].Report(i));
        }
        if (reports.Count > 0) telemetry.OnNext(new TelemetryReceived(timeS, [.. reports]));
        ledger?.Advance(timeS, Loop.TickS, drones.Select(drone => drone.Sample).Where(sample => sample.IsCharging).Select(sample => sample.At));
        if (!onFrame) return;

        frame = Frame.Rounded(timeS, drones.Select(drone => drone.Sample), scenario.Sensors.Select(sensor => sensor.Track.At(timeS))) with { Charges = ledger?.Accounts ?? [] };
        foreach (var news in ledger?.Report(timeS) ?? []) fixes.OnNext(news);
        fixes.OnNext(new FixesReceived(timeS, [.. frame.Sensors.Select(noise.Fix)]));
        truth.OnNext(frame);
    }

    public void Dispose()
    {
        telemetry.Dispose();
        fixes.Dispose();
        truth.Dispose();
    }
}
