using System.Collections.Concurrent;
using System.Reactive.Concurrency;
using System.Reactive.Linq;
using System.Reactive.Subjects;
using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Results;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// The live loop on vehicles that have passed their preflight. Its time starts at zero when it first does.
/// </summary>
internal sealed partial class Flight(Deployment deployment, GroundStation station, Action<RunEvent> observe)
{
    private const int TicksPerFrame = 10;

    private readonly Clock clock = station.Clock;
    private readonly TelemetryFrames frames = new(deployment);
    private readonly ChargeAccounts? accounts = deployment.Scenario.Charging is null
        ? null
        : new ChargeAccounts(deployment.Scenario, isTrue: false);
    private readonly HashSet<Sender> knownRivals = [.. station.Rivals];
    private double startS;
    private bool isSignalled,
        isEarly;

    /// <summary>Where JSON lines of fixes come in, if anywhere.</summary>
    public ITransport? Fixes { get; init; }

    /// <summary>The operator's typed orders, from any thread: <c>home</c>, or <c>take</c> and a drone's id.</summary>
    public ConcurrentQueue<string> Orders { get; init; } = new();

    /// <summary>The operator's orders from a console, from any thread.</summary>
    public ConcurrentQueue<Intervention> Interventions { get; init; } = new();

    /// <summary>
    /// Stands between the fixes and the loop, once a second, to carry out faults. It is shown the fleet as last
    /// reported.
    /// </summary>
    public Func<Frame, Fix[], IEnumerable<RunEvent>>? FaultInjection { get; init; }

    /// <summary>
    /// Gives the measured links and any notes on them, once a second. It is shown the fleet as last reported.
    /// </summary>
    public Func<Frame, IEnumerable<RunEvent>>? LinkQuality { get; init; }

    /// <summary>
    /// Ends the flight at once, with its vehicles where they are. Only for vehicles that are simulated.
    /// </summary>
    public CancellationToken Abandon { get; init; }

    private double NowS => Math.Round(clock.NowS - startS, 3);

    /// <summary>Ends when every vehicle that can be heard has landed, whoever was flying it.</summary>
    /// <param name="planning">A thread of the planner's own, so that no plan can delay a setpoint.</param>
    /// <param name="recall">Brings the fleet home.</param>
    public async Task Run(IPlanner planner, IScheduler planning, CancellationToken recall)
    {
        using var fleet = new VehicleFleet(deployment, station);
        await fleet.Adopt();
        FromS = deployment.Earlier is null ? 0 : Math.Floor(deployment.Earlier.NowS) + 1;
        startS = clock.NowS - FromS;
        DatumCheck.Watch(deployment, () => NowS, observe);
        using var events = new Subject<RunEvent>();
        var feeds = new SensorFeeds(deployment.Scenario, deployment.Frame, text => observe(new Note(NowS, text)))
        {
            Accounts = accounts,
        };
        if (deployment.Earlier is not null)
            FillGap(deployment.Earlier, feeds);
        station.Heard += (_, packet) => feeds.Hear(packet);
        using var ticking = Observable
            .Timer(TimeSpan.Zero, TimeSpan.FromSeconds(Timing.TickS), clock)
            .Subscribe(tick =>
            {
                Fixes?.Poll((_, datagram) => feeds.Hear(datagram));
                if (recall.IsCancellationRequested && !isSignalled)
                    Recall(events);
                isSignalled = recall.IsCancellationRequested;
                while (Orders.TryDequeue(out var order))
                    Obey(order, fleet, events);
                while (Interventions.TryDequeue(out var order))
                    Obey(order with { TimeS = NowS }, fleet, events);
                fleet.Report(NowS);
                frames.Record(startS);
                accounts?.Advance(
                    NowS,
                    Timing.TickS,
                    fleet
                        .Aircraft.Where(IsCharging)
                        .Select(aircraft => deployment.Locate(aircraft.Vehicle))
                        .OfType<Vec3>()
                );
                WarnOfNewRivals();
                if (tick % TicksPerFrame == 0)
                    Sample(feeds, fleet, events);
                if (tick == 0 && deployment.Earlier is not null)
                    RepeatOrders(deployment.Earlier, events);
                KeepCheckpoint(fleet);
            });

        var isIdle = false;
        var loop = new Loop(deployment.Site, planner, fleet, clock, planning);
        using var flying = loop.Run(events, isHome: () => fleet.Aircraft.All(IsDown), FromS)
            .Do(fleet.Hear)
            .Subscribe(observe, () => isIdle = true);
        await clock.Until(() => isIdle || Abandon.IsCancellationRequested);
        var homeS = NowS;
        await clock.Until(() => frames.FinishedS > homeS || Abandon.IsCancellationRequested);
        ticking.Dispose();
        observe(
            new Ended(frames.FinishedS, Complete: frames.FinishedS > homeS && !isEarly && loop.PlannerFault is null)
        );
        if (loop.PlannerFault is { } fault)
            throw new PlannerException(fault);
    }

    private static bool IsDown(Aircraft aircraft) =>
        !aircraft.Vehicle.TrueState.IsArmed || !aircraft.Vehicle.IsTransmitting || aircraft.Vehicle.IsDoubled;

    private bool IsCharging(Aircraft aircraft) =>
        aircraft.Charger?.IsSurelyOn == true && clock.NowS - aircraft.Vehicle.State.PositionS < 1;

    private void WarnOfNewRivals()
    {
        foreach (var rival in station.Rivals.Where(knownRivals.Add))
            observe(new Note(NowS, LinkCheck.Describe(rival)));
    }

    private void Recall(Subject<RunEvent> events)
    {
        isEarly |= NowS < deployment.Scenario.Run.DurationS && accounts?.IsOver != true;
        events.OnNext(new Recalled(NowS));
    }

    private void Obey(string order, VehicleFleet fleet, Subject<RunEvent> events)
    {
        var (words, ids) = (
            order.Split(' ', 2, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
            deployment.Scenario.Fleet.Drones.Select(d => d.Id).ToList()
        );
        if (words is ["home"])
        {
            Recall(events);
        }
        else if (words is ["take", var id] && ids.Contains(id))
        {
            fleet.Aircraft[ids.IndexOf(id)].Take();
        }
        else if (words.Length > 0)
        {
            observe(
                new Note(
                    NowS,
                    $"\"{order}\" is not an order; type \"home\", or \"take\" and a drone's id, "
                        + $"such as \"take {ids[0]}\""
                )
            );
        }
    }

    private void Obey(Intervention order, VehicleFleet fleet, Subject<RunEvent> events)
    {
        events.OnNext(order);
        if (order is { Command: OperatorCommand.Return, Subject: null })
            Recall(events);
        foreach (var aircraft in fleet.Aircraft.Where((_, i) => order.Concerns(i)))
            aircraft.Obey(order.Command, isNamed: order.Subject is not null);
    }

    private void Sample(SensorFeeds feeds, VehicleFleet fleet, Subject<RunEvent> events)
    {
        var (fixes, places) = feeds.Collect(NowS);
        DroneSample[] Drones() =>
            [.. frames.Latest().Zip(fleet.Aircraft, (drone, each) => drone with { IsCharging = IsCharging(each) })];
        foreach (
            var each in FaultInjection?.Invoke(new Frame(NowS, Drones(), places), fixes)
                ?? [new FixesReceived(NowS, fixes)]
        )
        {
            events.OnNext(each);
        }

        foreach (var measured in LinkQuality?.Invoke(new Frame(NowS, Drones(), places)) ?? [])
            events.OnNext(measured);
        foreach (var report in accounts?.Report(NowS) ?? [])
            events.OnNext(report);
        frames.Begin(new Frame(NowS, Drones(), places) { Charges = accounts?.Accounts ?? [] });
        foreach (var frame in frames.Finish(NowS))
            observe(frame);
    }
}
