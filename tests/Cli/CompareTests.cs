namespace SwarmControl.Tests.Cli;

public sealed class CompareTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public void Two_runs_part_where_a_drone_fails_in_one()
    {
        var compare = Compare("--set", """events=[{"at_s": 150, "type": "drone-failure", "drone": "d1"}]""");

        Assert.Contains("They part at 2:30: d1 is flying in A, and is lost in B", compare.Out);
        Assert.Matches(@"Drones lost +0 +1 +\+1", compare.Out);
        Assert.Contains(
            "At 2:30, sensor walker is connected only in A.",
            File.ReadAllText(scratch["page/compare.html"])
        );
    }

    [Fact]
    public void The_same_run_twice_never_parts() => Assert.Contains("They do not part", Compare().Out);

    [Fact]
    public void Results_that_are_scored_over_different_times_or_fleets_get_a_warning()
    {
        var compare = Compare("--set", "run.duration_s=200", "--set", "fleet.count=4");

        Assert.Contains("and B is scored from", compare.Error);
        Assert.Contains("their fleets differ; 3 drones", compare.Error);
    }

    [Fact]
    public void A_name_stays_text_on_the_page()
    {
        Compare("--set", "name=<script>x</script>");

        Assert.DoesNotContain("<script>", File.ReadAllText(scratch["page/compare.html"]));
    }

    public void Dispose() => scratch.Dispose();

    private Invocation Compare(params string[] changes)
    {
        var scenario = Repository.File("scenarios/sitl.json");
        Invocation.Of("run", scenario, "--out", scratch["a"]).Succeeds();
        Invocation.Of(["run", scenario, "--out", scratch["b"], .. changes]).Succeeds();
        return Invocation.Of("compare", scratch["a"], scratch["b"], "--out", scratch["page"]).Succeeds();
    }
}
