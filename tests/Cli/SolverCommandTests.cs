using System.Text.Json.Nodes;
using System.Xml.Linq;
using SwarmControl.Cli;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Recordings;

namespace SwarmControl.Tests.Cli;

public sealed class SolverCommandTests : IDisposable
{
    private static readonly string Planned = Repository.File("scenarios/planned.json");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("plan", "objective lower_bound distance_m energy_j drones")]
    [InlineData("topology", "objective lower_bound steps")]
    [InlineData("place", "covered upper_bound drones")]
    public void A_solver_writes_its_keys_and_a_plot_and_overwrites_neither_unasked(string command, string keys)
    {
        string[] line =
        [
            command,
            Planned,
            "--out",
            scratch["out.json"],
            "--plot",
            scratch["out.svg"],
            "--set",
            "positions=null",
            "--set",
            "relay.steps=3",
        ];

        Invocation.Of(line).Succeeds();

        var result = JsonNode.Parse(File.ReadAllText(scratch["out.json"]))!.AsObject();
        Assert.All($"format method status solve_s {keys}".Split(' '), key => Assert.True(result.ContainsKey(key), key));
        Assert.Equal("svg", XDocument.Load(scratch["out.svg"]).Root!.Name.LocalName);
        Assert.Equal(Exit.BadInput, Invocation.Of(line).Exit);
    }

    [Fact]
    public void A_flyable_plan_is_simulated_and_exported_and_an_ideal_one_is_refused()
    {
        Invocation.Of("plan", Planned, "--out", scratch["plan.json"], "--method", "rolling").Succeeds();
        Invocation.Of("run", Planned, "--plan", scratch["plan.json"], "--out", scratch["run"]).Succeeds();
        Invocation.Of("export", scratch["run"], "--format", "plan", "--out", scratch["missions"]).Succeeds();
        Invocation
            .Of("plan", Planned, "--out", scratch["ideal.json"], "--method", "rolling", "--set", "fleet.motion=ideal")
            .Succeeds();

        Assert.True(File.Exists(scratch["missions/d1.plan"]));
        Assert.Contains(
            "no aircraft can fly this plan",
            Invocation.Of("run", Planned, "--plan", scratch["ideal.json"], "--out", scratch["other"]).Error
        );
    }

    [Fact]
    public void A_schedule_is_flown_by_its_own_drones_in_its_own_order_and_exported()
    {
        string[] field =
        [
            Repository.File("scenarios/field.json"),
            "--set",
            "run=null",
            "--set",
            "sensors.drain_w=null",
            "--set",
            "sensors.capacity_j=null",
            "--set",
            "sensors.needs_j=0.05",
        ];
        Invocation.Of(["charge", .. field, "--out", scratch["schedule.json"]]).Succeeds();
        Invocation.Of(["run", .. field, "--plan", scratch["schedule.json"], "--out", scratch["run"]]).Succeeds();
        Invocation.Of("export", scratch["run"], "--format", "plan", "--out", scratch["missions"]).Succeeds();

        var frames = new Recording(scratch["run/recording.msgpack"]).Events().OfType<Frame>().ToList();
        Assert.All(
            JsonNode.Parse(File.ReadAllText(scratch["schedule.json"]))!["tasks"]!
                .AsArray()
                .GroupBy(task => (int)task!["drone"]!),
            tasks =>
            {
                var planned = tasks
                    .Where(task => (double)task!["end_s"]! - (double)task["start_s"]! > 5)
                    .Select(task => (double)task!["at"]![0]!)
                    .Distinct()
                    .ToList();
                var flown = frames
                    .Select(frame => frame.Drones[tasks.Key])
                    .Where(drone => drone.IsCharging)
                    .Select(drone => planned.FindIndex(x => Math.Abs(x - drone.At.X) < 0.31));
                Assert.Equal(Enumerable.Range(0, planned.Count), flown.Where(i => i >= 0).Distinct());
            }
        );
        Assert.All(frames[^1].Charges, account => Assert.Equal((0, 0), (account.NeedJ, account.DoubledS)));
    }

    [Theory]
    [InlineData(
        "cgsp",
        "[[400,0,60], [800,0,60], [1200,0,60], [1600,0,60], [2000,0,60], [2400,0,60]]",
        2400,
        "optimal"
    )]
    [InlineData("exact", "[[104,0,60], [100,0,60]]", 100, "feasible")]
    public void A_dear_plan_is_found_and_none_is_proven_over_positions_that_were_left_out(
        string method,
        string positions,
        int x,
        string status
    )
    {
        Invocation
            .Of(
                "plan",
                scratch.Write("valley.json", Sites.Valley),
                "--method",
                method,
                "--out",
                scratch["plan.json"],
                "--set",
                $"positions={positions}",
                "--set",
                "fleet.count=6",
                "--set",
                """relay={"steps": 1, "alpha": 0}""",
                "--set",
                $$"""sensors=[{"at": [{{x}}, 0]}, {"at": [9000, 0], "relay": false}]"""
            )
            .Succeeds();

        Assert.Equal(status, $"{JsonNode.Parse(File.ReadAllText(scratch["plan.json"]))!["status"]}");
    }

    [Fact]
    public void A_fleet_that_is_too_small_exits_3_and_writes_nothing()
    {
        var plan = Invocation.Of(
            "plan",
            Planned,
            "--out",
            scratch["plan.json"],
            "--set",
            "fleet.count=2",
            "--set",
            "relay.steps=2"
        );

        Assert.Equal((Exit.Infeasible, false), (plan.Exit, File.Exists(scratch["plan.json"])));
        Assert.Contains("would do", plan.Error);
    }
}
