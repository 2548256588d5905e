using System.Xml.Linq;
using SwarmControl.Cli;

namespace SwarmControl.Tests.Cli;

public sealed class ExpectTests : IDisposable
{
    private readonly Scratch scratch = new();

    private List<(string Name, string? Failure)> Outcomes =>
        [
            .. XDocument
                .Load(scratch["junit.xml"])
                .Descendants("testcase")
                .Select(test => (test.Attribute("name")!.Value, test.Element("failure")?.Attribute("message")!.Value)),
        ];

    [Fact]
    public void Limits_that_hold_exit_with_zero()
    {
        Command(
                "run",
                "--expect",
                "connected>=0.9",
                "--expect",
                "replan_ms.p99 <= 1e6",
                "--expect",
                "sensors.walker.connected>=0.9"
            )
            .Succeeds();

        Assert.Equal(4, Outcomes.Count);
        Assert.All(Outcomes, outcome => Assert.Null(outcome.Failure));
    }

    [Theory]
    [InlineData("swaps>=40", "swaps is 0")]
    [InlineData("recovery_s<=10", "recovery_s has no value in this result")]
    public void A_limit_that_does_not_hold_exits_with_five_and_keeps_the_result(string limit, string finding)
    {
        var run = Command("run", "--expect", limit);

        Assert.Equal(Exit.Unmet, run.Exit);
        Assert.Equal((limit, finding), Outcomes[^1]);
        Assert.True(File.Exists(scratch["out/report.html"]));
    }

    [Theory]
    [InlineData("conected>=0.9", "did you mean \"connected\"?")]
    [InlineData("connected>0.9", "write KEY>=NUMBER or KEY<=NUMBER")]
    [InlineData("connected", "in quotes so that the shell leaves it whole")]
    [InlineData("connected>=99", "99 % is 0.99")]
    [InlineData("swaps<=NaN", "write KEY>=NUMBER")]
    public void A_wrong_limit_is_refused_before_the_run(string limit, string message)
    {
        var run = Command("run", "--expect", limit);

        Assert.Equal(Exit.BadInput, run.Exit);
        Assert.Contains(message, run.Error);
        Assert.False(Directory.Exists(scratch["out"]));
    }

    [Fact]
    public void A_run_that_is_stopped_meets_no_limit()
    {
        var run = Invocation.Until(new CancellationToken(canceled: true), Words("run", "--expect", "swaps<=9"));

        Assert.Equal(Exit.Unmet, run.Exit);
        Assert.Contains("stopped early", Outcomes[0].Failure);
    }

    [Fact]
    public void A_report_of_success_does_not_outlive_a_command_that_fails()
    {
        Command("run", "--expect", "swaps<=9").Succeeds();

        Assert.Equal(Exit.BadInput, Command("run", "--set", "fleet.cont=2").Exit);

        Assert.NotNull(Assert.Single(Outcomes).Failure);
    }

    [Fact]
    public void A_file_that_is_no_report_is_not_replaced()
    {
        scratch.Write("junit.xml", "notes");

        Assert.Contains("is not a JUnit report", Command("run").Error);
        Assert.Equal("notes", File.ReadAllText(scratch["junit.xml"]));
    }

    [Fact]
    public void A_study_tests_each_variant_by_its_mean_or_a_named_statistic()
    {
        var study = Command(
            "study",
            "--runs",
            "2",
            "--vary",
            "fleet.count=1,3",
            "--expect",
            "connected>=0.9",
            "--expect",
            "swaps.max<=9"
        );

        Assert.Equal(Exit.Unmet, study.Exit);
        Assert.Equal(5, Outcomes.Count);
        Assert.Matches(
            "^connected.mean>=0.9 with .*1$",
            Assert.Single(Outcomes, each => each.Failure is not null).Name
        );
    }

    [Theory]
    [InlineData("fly", "--link", "udpin:127.0.0.1:0", "need --arm")]
    [InlineData("study", "--shard", "0/2", "give them with --merge")]
    public void Limits_are_refused_where_there_will_be_no_figures(
        string command,
        string option,
        string value,
        string message
    ) => Assert.Contains(message, Command(command, option, value, "--expect", "swaps<=9").Error);

    public void Dispose() => scratch.Dispose();

    private Invocation Command(string command, params string[] more) => Invocation.Of(Words(command, more));

    private string[] Words(string command, params string[] more) =>
        [
            command,
            Repository.File("scenarios/sitl.json"),
            "--out",
            scratch["out"],
            "--junit",
            scratch["junit.xml"],
            .. more,
        ];
}
