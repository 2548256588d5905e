using System.Reactive.Concurrency;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Planners;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.LinkFeeds;
using SwarmControl.Formats.Reporting;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;
using SwarmControl.Sim.Injection;
using SwarmControl.Sim.Scoring;

namespace SwarmControl.Tests.Mavlink;

/// <summary>A ground station and emulated vehicles on one virtual clock, joined in memory.</summary>
internal sealed class Bench : IDisposable
{
    private readonly CancellationTokenSource recall = new();

    public Bench(
        Firmware firmware = Firmware.Mixed,
        string[]? changes = null,
        Impairment? impairment = null,
        double? budget = null,
        bool isFactoryFresh = false,
        int seed = 1,
        string? file = null,
        bool returnsStraight = false
    )
    {
        changes = [.. changes ?? [], .. returnsStraight ? ["fleet.lost_link=direct"] : Array.Empty<string>()];
        Scenario = ScenarioReader.Read(file ?? Repository.File("scenarios/sitl.json"), changes).Scenario;
        (Wire.Far, Air.Far) = (Air, Wire);
        AirLink = new Link("air", new ImpairedTransport(Air, impairment ?? new Impairment(), Clock, seed), Clock);
        Emulator = new Emulator(Scenario, AirLink, Clock, firmware, isFactoryFresh);
        Station = new GroundStation([new Link("wire", Wire, Clock) { BytesPerS = budget }], Clock);
    }

    public Clock Clock { get; } = new();

    public Scenario Scenario { get; }

    public MemoryTransport Wire { get; } = new();

    public MemoryTransport Air { get; } = new();

    public Link AirLink { get; }

    public Emulator Emulator { get; }

    public GroundStation Station { get; }

    /// <summary>What was saved of the parameters that a check replaced.</summary>
    public ParameterBackup Backup { get; set; } = new([], _ => { });

    public PreflightOptions Options { get; set; } = new();

    public Flight? Flight { get; private set; }

    public List<RunEvent> Events { get; } = [];

    public List<Frame> Frames => [.. Events.OfType<Frame>()];

    public string Log => string.Join('\n', Events.SelectMany(new RunLog(Scenario).Lines));

    public EmulatedVehicle this[int drone] => Emulator.Vehicles[drone];

    /// <summary>The messages of one kind that the station has sent.</summary>
    public List<T> Sent<T>()
        where T : unmanaged =>
        [.. Wire.Sent.Select(bytes => new Packet(bytes).Is(out T message) ? message : (T?)null).OfType<T>()];

    public void Run(Func<Task> job) => Clock.Run(null, async () =>
        {
            var work = job();
            Assert.True(await Clock.Until(() => work.IsCompleted, 5000), $"it never ended\n{Log}");
            await work;
        });

    /// <summary>Runs a job on the first vehicle, once it is ready.</summary>
    public void With(Func<Vehicle, Task> job) =>
        Run(async () =>
        {
            await Clock.Until(() =>
                Station.Vehicles.Count == Emulator.Vehicles.Count
                && Station.Vehicles.All(v => Readiness.Any(v, Scenario.Fleet.Standard) is null)
            );
            await job(Station.Vehicles.First());
        });

    public async Task<(Deployment? Deployment, string Table)> Check(
        Control control = Control.Stream,
        bool mayChange = false,
        Scenario? scenario = null
    )
    {
        var (deployment, tables) = await Preflight.Run(
            Station,
            scenario ?? Scenario,
            await VehicleDiscovery.Take(Station, scenario ?? Scenario, 30),
            control,
            mayChange ? Backup : null,
            30,
            Options
        );
        return (
            deployment,
            string.Join(
                '\n',
                tables.SelectMany(table =>
                    table.Findings.Select(row => $"{table.Title[..2]} {row.Verdict} {row.Topic}: {row.Text}")
                )
            )
        );
    }

    /// <summary>Flies the scenario to its end, while an optional task runs on the same clock.</summary>
    public Summary Fly(
        Func<Task>? meanwhile = null,
        Control control = Control.Stream,
        IPlanner? planner = null,
        IScheduler? planning = null,
        ITransport? fixes = null,
        bool injects = false,
        FeedSet? linkFeeds = null
    )
    {
        Run(async () =>
        {
            var (deployment, table) = await Check(control);
            Assert.True(deployment is not null, table);
            var injector = injects ? await FaultInjector.For(deployment) : null;
            linkFeeds?.Attach(Station, deployment.Vehicles);
            Flight = new Flight(deployment, Station, Events.Add)
            {
                Fixes = fixes,
                FaultInjection = injector is null ? null : injector.Inject,
                LinkQuality =
                    linkFeeds is not null ? linkFeeds.Collect
                    : injector is null ? null
                    : injector.MeasureLinks,
            };
            await Task.WhenAll(
                meanwhile?.Invoke() ?? Task.CompletedTask,
                Flight.Run(
                    planner ?? BuiltInPlanners.Named("search", deployment.Site),
                    planning ?? Scheduler.Immediate,
                    recall.Token
                )
            );
        });
        var scorer = new Scorer(Scenario);
        Events.ForEach(scorer.See);
        return scorer.Sum();
    }

    public void Recall() => recall.Cancel();

    public void Dispose()
    {
        Station.Dispose();
        Emulator.Dispose();
        recall.Dispose();
    }
}

internal sealed class MemoryTransport : ITransport
{
    public MemoryTransport? Far { get; set; }

    public Queue<(object From, byte[] Bytes)> Inbox { get; } = new();

    public List<byte[]> Sent { get; } = [];

    /// <summary>Says which frames are lost on their way out.</summary>
    public Func<byte[], bool> Loses { get; set; } = _ => false;

    public string? Trouble => null;

    public void Poll(Receive receive)
    {
        while (Inbox.TryDequeue(out var next))
            receive(next.From, next.Bytes);
    }

    public void Send(object? peer, ReadOnlySpan<byte> bytes)
    {
        Sent.Add(bytes.ToArray());
        if (!Loses(Sent[^1]))
            Far?.Inbox.Enqueue((this, Sent[^1]));
    }

    public void Dispose() => Far = null;
}
