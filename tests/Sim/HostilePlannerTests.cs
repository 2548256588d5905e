using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Sim;

namespace SwarmControl.Tests.Sim;

/// <summary>Whatever a planner proposes, the supervisor and guidance keep the rules of a run.</summary>
public sealed class HostilePlannerTests
{
    private static readonly string[] Site =
    [
        "airspace.no_fly=[[[200, -80], [360, -80], [360, 80], [200, 80]]]",
        "airspace.keep_in=[[-300, -500], [1000, -500], [1000, 500], [-300, 500]]",
        "fleet.battery_wh=14",
        "fleet.swap_s=20",
    ];

    private static readonly Dictionary<string, Func<int, Snapshot, Order>> Attacks = new()
    {
        ["into a zone"] = (i, _) => To(280, 10 * i, 60),
        ["out of the fence"] = (i, _) => To(0, 2000 + i, 60),
        ["into each other"] = (i, world) => new(TaskType.Relay, world.Drones[(i + 1) % 5].At with { Z = 60 }, 15),
        ["onto one point"] = (_, _) => To(100, 200, 60),
        ["onto a pad"] = (i, world) => new(TaskType.Hold, world.Drones[(i + 1) % 5].Pad, 15),
        ["below the floor"] = (i, _) => To(100, 100 + (40 * i), -50),
        ["above the ceiling"] = (i, _) => To(100, 100 + (40 * i), 5000),
        ["never home"] = (i, _) => To(900, -400 + (40 * i), 60),
        ["too fast, and back and forth"] = (i, world) =>
            To(world.TimeS % 20 < 10 ? 150 : -250, 30 * i, 60) with
            {
                SpeedMps = 1e9,
            },
        ["nonsense"] = (i, world) =>
            (i + (int)(world.TimeS / 30)) % 3 == 0
                ? To(double.NaN, 0, 60)
                : new((TaskType)(i * 3), new AglVec3(100, 50 * i, 60), i % 2 == 0 ? double.NaN : 15),
    };

    public static TheoryData<string> Names => [.. Attacks.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void No_order_breaks_a_rule(string attack)
    {
        var planner = new Planner(world => [.. world.Drones.Select((_, i) => Attacks[attack](i, world))]);

        var flown = new Flown(Sites.With(Site), own: planner).KeepsTheRules();

        Assert.True(flown.Summary.Complete);
        Assert.InRange(flown.Summary.MeanAirborne!.Value, 1, 5);
    }

    [Fact]
    public void The_rules_hold_over_terrain_too()
    {
        var scenario = ScenarioReader
            .Read(Repository.File("scenarios/ridge.json"), "fleet.battery_wh=25", "run.duration_s=500")
            .Scenario;
        var planner = new Planner(world => [.. world.Drones.Select((_, i) => To(1200, 0, i % 2 == 0 ? -50 : 5000))]);

        var flown = new Flown(scenario, own: planner).KeepsTheRules();

        Assert.Contains(flown.Log, line =>
            line.Contains("its battery has just enough to get home", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_planner_cannot_hide_a_low_battery_by_changing_its_snapshot()
    {
        var planner = new Planner(world =>
        {
            for (var i = 0; i < world.Drones.Length; i++)
                world.Drones[i] = world.Drones[i] with { MustReturn = false, SlackS = 1e6 };
            return [To(600, 300, 60)];
        });

        Assert.InRange(new Flown(Sites.With(Site), own: planner).KeepsTheRules().Summary.Swaps, 1, 9);
    }

    [Fact]
    public void The_fleet_is_brought_home_before_a_planners_exception_is_raised()
    {
        var (scenario, events) = (Sites.With(Site), new List<RunEvent>());
        var planner = new Planner(world =>
            world.TimeS < 60 ? [To(500, 200, 60), To(500, -200, 60)] : throw new InvalidOperationException("no idea")
        );

        var fault = Assert.Throws<PlannerException>(() => new Simulation(scenario, _ => planner).Run(events.Add));

        List<Frame> frames = [.. events.OfType<Frame>()];
        Assert.Contains("no idea", fault.Message);
        Assert.Equal(2, frames[60].Airborne().Count(at => at is not null));
        Assert.Empty(Rules.Broken(scenario with { Run = scenario.Run with { DurationS = 60 } }, frames));
        Assert.False(((Ended)events[^1]).Complete);
    }

    [Fact]
    public void A_drone_comes_home_in_time_when_the_planner_stops_answering()
    {
        var (scenario, clock, frames) = (Sites.With(Site), new Clock(), new List<Frame>());
        var site = new Site(scenario, SimulatedWorld.Margins);
        using var world = new SimulatedWorld(scenario, site);
        using var watching = world.Truth.Subscribe(news => frames.AddRange(news is Frame frame ? [frame] : []));
        using var ticking = System
            .Reactive.Linq.Observable.Timer(TimeSpan.Zero, TimeSpan.FromSeconds(Timing.TickS), clock)
            .Subscribe(_ => world.Tick());
        var planning = new System.Reactive.Concurrency.HistoricalScheduler();
        var loop = new Loop(site, new Planner(_ => [To(600, 300, 60)]), world, clock, planning);
        using var flying = loop.Run(world.Fixes).Subscribe(_ => { });

        clock.Run(null, until: () =>
        {
            if (clock.NowS < 30)
                planning.AdvanceBy(TimeSpan.FromTicks(1));
            return clock.NowS > 600;
        });

        Assert.NotNull(frames[100].Airborne()[0]);
        Assert.Empty(
            Rules.Broken(scenario, frames[..(frames.FindLastIndex(frame => frame.Airborne()[0] is not null) + 2)])
        );
    }

    [Fact]
    public void A_planner_is_told_no_true_track_and_no_future_fault()
    {
        var scenario = Sites.With(
            """events=[{"at_s": 200, "type": "drone-failure", "drone": "busiest"}]""",
            "run.seed=7"
        );

        var told = new Site(scenario, SimulatedWorld.Margins).Scenario;

        Assert.Empty(told.Faults);
        Assert.Equal(0, told.Run.Seed);
        Assert.All(told.Sensors, sensor => Assert.Equal((Track.Unknown, null), (sensor.Track, sensor.Route)));
    }

    private static Order To(double x, double y, double heightM) => new(TaskType.Relay, new AglVec3(x, y, heightM), 15);

    private sealed class Planner(Func<Snapshot, Order[]> orders) : IPlanner
    {
        public Plan Replan(Snapshot world) => new(world.TimeS, orders(world), [], [], []);
    }
}
