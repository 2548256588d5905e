using System.Collections.Concurrent;
using System.Diagnostics;
using System.Reactive.Concurrency;
using System.Reactive.Linq;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Planners;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Sim;

namespace SwarmControl.Benchmarks;

/// <summary>
/// The wall time from the loop giving a drone up to the first setpoints of a plan that knows it. The loop is wired as
/// <c>fly</c> wires it, with the planner on its own thread, and runs in real time round each failure.
/// </summary>
internal static class Failover
{
    private const int Runs = 10,
        FailuresPerRun = 10;
    private const double ApartS = 20,
        Haste = 50;

    public static void Measure(string file)
    {
        var delays = Enumerable.Range(1, Runs).SelectMany(seed => Run(file, seed)).Order().ToList();
        var (p50, p99) = (delays[delays.Count / 2], delays[(int)Math.Ceiling(0.99 * delays.Count) - 1]);
        Console.WriteLine($"{delays.Count} failures: p50 {p50:0} ms, p99 {p99:0} ms, most {delays[^1]:0} ms");
    }

    private static List<double> Run(string file, int seed)
    {
        var firstS = Math.Round(ScenarioReader.Read(file).Scenario.Run.WarmupS);
        double[] times =
        [
            .. Enumerable.Range(1, FailuresPerRun).Select(i => firstS + (i * ApartS) + (0.5 * ((seed + i) % 4))),
        ];
        var events = string.Join(',', times.Select(atS => $$"""{"type": "drone-failure", "at_s": {{atS}}}"""));
        var scenario = ScenarioReader.Read(file, $"events=[{events}]", $"run.seed={seed}").Scenario;

        var (site, clock) = (new Site(scenario, SimulatedWorld.Margins), new Clock());
        using var world = new SimulatedWorld(scenario, site);
        using var planning = new EventLoopScheduler();
        var probe = new Probe(scenario, BuiltInPlanners.Named("auto", site), world);
        using var ticking = Observable
            .Timer(TimeSpan.Zero, TimeSpan.FromSeconds(Timing.TickS), clock)
            .Subscribe(_ => world.Tick());
        using var watching = Observable
            .Timer(TimeSpan.FromSeconds(Loop.WatchS), TimeSpan.FromSeconds(Timing.TickS), clock)
            .Subscribe(_ => probe.Watches.Add((Math.Round(clock.NowS, 3), Stopwatch.GetTimestamp())));
        using var flying = new Loop(site, probe, probe, clock, planning)
            .Run(world.Fixes)
            .OfType<Plan>()
            .Subscribe(probe.Follow);
        clock.Run(Haste, until: () =>
        {
            clock.Speed = times.Any(atS => Math.Abs(clock.NowS - atS - scenario.Run.LostAfterS) < 0.8) ? 1 : Haste;
            return clock.NowS > times[^1] + ApartS;
        });
        return probe.DelaysMs.Count == FailuresPerRun
            ? probe.DelaysMs
            : throw new InvalidOperationException($"Only {probe.DelaysMs.Count} failures were answered.");
    }

    /// <summary>Wraps the planner and the fleet, to time the calls that the loop makes.</summary>
    private sealed class Probe(Scenario scenario, IPlanner planner, IFleet fleet) : IPlanner, IFleet
    {
        private readonly HashSet<string> lost = [];
        private readonly ConcurrentDictionary<double, double> heardSByPlan = [];
        private long? knownAt;

        /// <summary>Each time that the loop looked for silent drones, by its clock and the wall's.</summary>
        public List<(double TimeS, long Stamp)> Watches { get; } = [];

        public List<double> DelaysMs { get; } = [];

        public IObservable<RunEvent> Events => fleet.Events;

        public Plan Replan(Snapshot world)
        {
            foreach (
                var drone in world.Drones.Where(drone => drone.Status == DroneStatus.Lost && lost.Add(drone.Spec.Id))
            )
            {
                heardSByPlan[world.TimeS] = drone.HeardS;
            }

            return planner.Replan(world);
        }

        public void Follow(Plan plan)
        {
            if (heardSByPlan.TryRemove(plan.TimeS, out var heardS))
                knownAt = Watches.First(watch => watch.TimeS - heardS >= scenario.Run.LostAfterS).Stamp;
        }

        public ReadOnlySpan<ReturnState> Returns => fleet.Returns;

        public void Fly(ReadOnlySpan<Setpoint> setpoints)
        {
            fleet.Fly(setpoints);
            if (knownAt is { } stamp)
                DelaysMs.Add(Stopwatch.GetElapsedTime(stamp).TotalMilliseconds);
            knownAt = null;
        }
    }
}
