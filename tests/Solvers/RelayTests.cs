using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Planners;
using SwarmControl.Engine.Relay;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;
using SwarmControl.Engine.Topology;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Sim;

namespace SwarmControl.Tests.Solvers;

public class RelayTests
{
    /// <summary>Two cases for each weight of energy. The compact program takes half a minute to prove seed 4.</summary>
    public static TheoryData<int> Seeds => [1, 2, 3, 5, 6, 7];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_compact_program_the_exact_method_and_enumeration_agree(int seed)
    {
        var scenario = SmallCase.Relay(seed);
        var least = Enumerate(scenario);

        Assert.All((string[])["exact", "milp"], method =>
        {
            var plan = Solve(scenario, method);
            Assert.Equal(least, plan.Objective, 1e-3);
            Assert.True(plan.IsOptimal);
        });
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Both_pricings_reach_one_relaxed_bound_and_every_method_connects_every_step(int seed)
    {
        var scenario = SmallCase.Relay(seed);
        var plans = RelaySolver
            .Methods.Except(["milp"])
            .ToDictionary(method => method, method => Solve(scenario, method));

        Assert.Equal(plans["cglp"].RelaxedBound!.Value, plans["cgsp"].RelaxedBound!.Value, 1e-2);
        Assert.All(plans.Values, plan =>
        {
            Assert.InRange(plans["exact"].Objective, (plan.LowerBound ?? 0) - 1e-3, plan.Objective + 1e-3);
            Assert.All(Enumerable.Range(0, 3), t =>
                Assert.True(SmallCase.Connects(scenario, t, plan.Paths.Select(path => path[t])))
            );
        });
    }

    [Fact]
    public void The_papers_leg_to_the_base_costs_what_the_authors_code_says() =>
        Assert.Equal(1063.7108, new LegCosts(SmallCase.Relay(1)).EnergyJ(71.41428, touchesBase: true), 1e-3);

    [Theory]
    [InlineData(0, false)]
    [InlineData(1, true)]
    public void When_only_energy_counts_drones_trade_places(double alpha, bool trade)
    {
        var paths = Solve(StillPair($"relay.alpha={alpha}"), "exact").Paths;

        Assert.Equal(trade, paths[0][1] == paths[1][0] && paths[1][1] == paths[0][0]);
    }

    [Fact]
    public void Flyable_drones_do_not_trade_places_head_on_and_the_plan_is_then_not_called_optimal()
    {
        var plan = Solve(StillPair("relay.alpha=1", "fleet.motion=flyable", "relay.step_s=12"), "exact");

        Assert.All(plan.Paths, path => Assert.Single(path.Distinct()));
        Assert.False(plan.IsOptimal);
    }

    [Fact]
    public void A_flyable_position_is_not_left_empty_to_save_a_hover()
    {
        var plan = Solve(
            Sites.With(
                "relay.alpha=1",
                "relay.step_s=120",
                "relay.steps=3",
                "sensors.0.track=[[0, 90, 0]]",
                "positions=[[90, 0, 60]]"
            ),
            "exact"
        );

        Assert.DoesNotContain(null, Assert.Single(plan.Paths));
        Assert.False(plan.IsOptimal);
    }

    [Fact]
    public void The_front_trades_distance_for_energy()
    {
        var front = RelaySolver.Front(StillPair(), new RelayOptions("exact"), SmallCase.Ample);

        Assert.True(
            front is [var shortest, .., var thriftiest]
                && shortest.DistanceM < thriftiest.DistanceM
                && shortest.EnergyJ > thriftiest.EnergyJ
        );
    }

    [Theory]
    [InlineData("exact")]
    [InlineData("rolling")]
    [InlineData("cgsp")]
    public void A_flyable_plan_is_flown_within_the_rules_and_connects_every_step(string method)
    {
        var scenario = ScenarioReader
            .Read(Repository.File("scenarios/planned.json"), "relay.steps=4", "positions.spacing_m=200")
            .Scenario;
        var plan = Solve(scenario, method);
        var script = new PlanFollower(scenario, plan.Paths);
        List<RunEvent> events = [];

        new Simulation(script.Scenario, script.Follower).Run(events.Add);

        Assert.Empty(Rules.Broken(script.Scenario, [.. events.OfType<SwarmControl.Engine.Results.Frame>()]).Take(2));
        Assert.Empty(new PlanSimulation(scenario, plan.Paths).Shortfalls);
    }

    [Theory]
    [InlineData("sensors.1.track=[[0, 50, 0], [2, 50, 0], [4, 900, 0]]", "s2 cannot be connected at step 2 (4 s)")]
    [InlineData("fleet.count=1", "fleet.count is 1; ")]
    public void An_impossible_case_names_its_sensor_and_step_or_the_fleet_that_would_do(string change, string message)
    {
        Assert.Contains(
            message,
            Assert.Throws<InfeasibleException>(() => Solve(SmallCase.Relay(2, change), "exact")).Message
        );
        Assert.Contains(
            message,
            Assert
                .Throws<InfeasibleException>(() =>
                    new TopologySolver(SmallCase.Relay(2, change)).Solve("cg-dij", SmallCase.Ample)
                )
                .Message
        );
    }

    [Theory]
    [InlineData("exact")]
    [InlineData("milp")]
    [InlineData("cglp")]
    [InlineData("rolling")]
    public void A_solver_that_is_stopped_at_once_still_gives_a_plan_and_claims_nothing(string method)
    {
        var plan = new RelaySolver(SmallCase.Relay(1)).Solve(
            new RelayOptions(method),
            new Budget(60, stop: new CancellationToken(canceled: true))
        );

        Assert.Equal((null, false), (plan.LowerBound, plan.IsOptimal));
        Assert.True(SmallCase.Connects(SmallCase.Relay(1), 2, plan.Paths.Select(path => path[2])));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_exact_topology_methods_agree_with_enumeration_and_the_heuristic_is_no_better(int seed)
    {
        var scenario = SmallCase.Relay(seed);
        var costs = Enumerable
            .Range(0, 3)
            .Select(t => Sets(scenario, t).Select(set => set.Sum(at => at.Length)).ToList())
            .ToList();
        var least = costs[0]
            .SelectMany(a =>
                costs[1].SelectMany(b => costs[2].Select(c => a + b + c + Math.Max(Math.Abs(a - b), Math.Abs(b - c))))
            )
            .Min();
        var layouts = TopologySolver.Methods.ToDictionary(
            method => method,
            method => new TopologySolver(scenario).Solve(method, SmallCase.Ample)
        );

        Assert.All((string[])["cg-opt", "milp"], method =>
            Assert.True(layouts[method].IsOptimal && Math.Abs(layouts[method].Objective - least) < 1e-3)
        );
        Assert.True(layouts["cg-dij"] is { LowerBound: null } quick && quick.Objective >= least - 1e-6);
        Assert.All(layouts.Values.SelectMany(found => found.Steps.Index()), step =>
            Assert.True(SmallCase.Connects(scenario, step.Index, step.Item.Select(at => (Vec3?)at)))
        );
    }

    [Theory]
    [InlineData("p009-a000-1", 709.0843)]
    [InlineData("p025-a050-1", 1000.8285)]
    [InlineData("p064-a100-1", 1395.9433)]
    public void The_exact_method_proves_a_known_optimum(string name, double optimum) =>
        Assert.Equal(
            optimum,
            Solve(
                ScenarioReader.Read(Repository.File($"benchmarks/instances/relay/{name}.json")).Scenario,
                "exact"
            ).LowerBound!.Value,
            1e-2
        );

    private static RelayPlan Solve(Scenario scenario, string method) =>
        new RelaySolver(scenario).Solve(new RelayOptions(method), SmallCase.Ample);

    private static Scenario StillPair(params string[] changes) =>
        SmallCase.Relay(
            1,
            [
                "positions=[[0, 0, 40], [25, 0, 40]]",
                """sensors=[{"at": [-20, 0]}, {"at": [45, 0]}]""",
                "fleet.count=2",
                .. changes,
            ]
        );

    private static IEnumerable<Vec3[]> Sets(Scenario scenario, int step) =>
        SmallCase.Subsets(scenario).Where(set => SmallCase.Connects(scenario, step, set.Select(at => (Vec3?)at)));

    /// <summary>Every connected set at every step, joined by every way of moving the drones.</summary>
    private static double Enumerate(Scenario scenario)
    {
        var (costs, count) = (new LegCosts(scenario), scenario.Fleet.Drones.Count);
        double Move(Vec3?[] from, Vec3?[] to) =>
            from.Length == 0
                ? 0
                : Enumerable
                    .Range(0, to.Length)
                    .Min(j =>
                        costs.Objective(
                            (from[0] ?? default).DistanceTo(to[j] ?? default),
                            from[0] is null || to[j] is null
                        ) + Move(from[1..], [.. to[..j], .. to[(j + 1)..]])
                    );

        List<(Vec3?[] At, double Cost)> states = [(new Vec3?[count], 0)];
        for (var t = 0; t < scenario.Relay.Steps; t++)
        {
            states =
            [
                .. Sets(scenario, t)
                    .Select(set => (Vec3?[])[.. set.Select(at => (Vec3?)at), .. new Vec3?[count - set.Length]])
                    .Select(next => (next, states.Min(state => state.Cost + Move(state.At, next)))),
            ];
        }
        return states.Min(state => state.Cost + Move(state.At, new Vec3?[count]));
    }
}
