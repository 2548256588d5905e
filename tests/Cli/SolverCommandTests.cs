using System.Text.Json.Nodes;
using System.Xml.Linq;
using SwarmControl.Cli;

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
        string[] line = [command, Planned, "--out", scratch["out.json"], "--plot", scratch["out.svg"], "--set", "positions=null", "--set", "relay.steps=3"];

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
        Invocation.Of("plan", Planned, "--out", scratch["ideal.json"], "--method", "rolling", "--set", "fleet.motion=ideal").Succeeds();

        Assert.True(File.Exists(scratch["missions/d1.plan"]));
        Assert.Contains("no aircraft can fly this plan", Invocation.Of("run", Planned, "--plan", scratch["ideal.json"], "--out", scratch["other"]).Error);
    }

    [Fact]
    public void A_fleet_that_is_too_small_exits_3_and_writes_nothing()
    {
        var plan = Invocation.Of("plan", Planned, "--out", scratch["plan.json"], "--set", "fleet.count=2", "--set", "relay.steps=2");

        Assert.Equal((Exit.Infeasible, false), (plan.Exit, File.Exists(scratch["plan.json"])));
        Assert.Contains("would do", plan.Error);
    }
}
