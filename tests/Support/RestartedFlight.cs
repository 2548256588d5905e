using System.Reactive.Concurrency;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Live.Planners;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Recordings;
using SwarmControl.Formats.Reporting;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Services;
using SwarmControl.Sim.Emulation;
using SwarmControl.Sim.Scoring;
using SwarmControl.Tests.Mavlink;

namespace SwarmControl.Tests.Support;

/// <summary>
/// An emulated fleet that outlives its ground stations. Each station has a clock of its own, which is dropped to kill
/// it, and the recording on disk is all that the next one has.
/// </summary>
internal sealed class RestartedFlight : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly Clock world = new();
    private readonly MemoryTransport air = new();
    private readonly Scenario scenario;

    public RestartedFlight(Firmware firmware, params string[] changes)
    {
        scenario = ScenarioReader.Read(Repository.File("scenarios/sitl.json"), changes).Scenario;
        Emulator = new Emulator(scenario, new Link("air", air, world), world, firmware);
    }

    public Emulator Emulator { get; }

    public string Path => scratch["recording.msgpack"];

    /// <summary>The rows of the latest preflight.</summary>
    public string Table { get; private set; } = "";

    public bool AdoptsFailsafes { get; set; } = true;

    /// <summary>How long the operator takes to confirm, after the preflight.</summary>
    public double ConfirmsAfterS { get; set; }

    public Flight? Flight { get; private set; }

    public double NowS => world.NowS;

    public List<RunEvent> Events => [.. new Recording(Path).Events()];

    public string Log => string.Join('\n', Events.SelectMany(new RunLog(scenario).Lines));

    public EmulatedVehicle this[int drone] => Emulator.Vehicles[drone];

    public void Wait(double seconds) => world.AdvanceBy(TimeSpan.FromSeconds(seconds).Ticks);

    /// <summary>Starts a station, which flies until the fleet is home or until it is killed.</summary>
    /// <param name="isKilled">Is asked every step, with the time of the flight's latest event.</param>
    public void Fly(Func<double, bool>? isKilled = null)
    {
        var (clock, wire, timeS) = (new Clock(), new MemoryTransport { Far = air }, 0.0);
        air.Far = wire;
        using var station = new GroundStation([new Link("wire", wire, clock)], clock)
        {
            AdoptsFailsafes = AdoptsFailsafes,
        };
        using var pacing = clock.Every(Clock.QuantumS, () => Wait(Clock.QuantumS));
        Recorder? recorder = null;
        Task? work = null;
        clock.Schedule(() => work = Start());
        clock.Run(null, () => work?.IsCompleted == true || isKilled?.Invoke(timeS) == true || clock.NowS > 2000);
        recorder?.Dispose();
        air.Far = null;
        Assert.True(clock.NowS <= 2000, $"it never ended\n{Log}");
        if (work!.IsCompleted)
            work.GetAwaiter().GetResult();

        async Task Start()
        {
            var recording = File.Exists(Path) ? new Recording(Path) : null;
            var earlier = recording is null
                ? null
                : InterruptedFlight.Of(recording.Scenario, recording.Events(), TimeOfDay, 1);
            var vehicles = await (earlier?.Gather(station, 30) ?? VehicleDiscovery.Take(station, scenario, 30));
            var (deployment, tables) = await Preflight.Run(
                station,
                earlier?.Scenario ?? scenario,
                vehicles,
                Control.Stream,
                null,
                30,
                new PreflightOptions(Earlier: earlier)
            );
            Table = string.Join(
                '\n',
                tables.SelectMany(table =>
                    table.Findings.Select(row => $"{table.Title[..2]} {row.Verdict} {row.Topic}: {row.Text}")
                )
            );
            if (deployment is null)
                return;
            await clock.Delay(ConfirmsAfterS);
            var file = new FileStream(Path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
            recorder = earlier is null
                ? new Recorder(file, deployment.Scenario, "test")
                : new Recorder(file, recording!.WholeBytes);
            Flight = new Flight(deployment, station, See) { TimeOfDay = TimeOfDay };
            await Flight.Run(BuiltInPlanners.Named("search", deployment.Site), Scheduler.Immediate, default);
        }

        void See(RunEvent runEvent)
        {
            recorder!.Append(runEvent);
            timeS = Math.Max(timeS, runEvent.TimeS);
        }
    }

    public Summary Score()
    {
        var scorer = new Scorer(new Recording(Path).Scenario);
        Events.ForEach(scorer.See);
        return scorer.Sum();
    }

    public void Dispose()
    {
        Emulator.Dispose();
        scratch.Dispose();
    }

    private DateTimeOffset TimeOfDay() => DateTimeOffset.UnixEpoch.AddSeconds(world.NowS);
}
