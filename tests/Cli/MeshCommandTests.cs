using System.Text.Json.Nodes;
using SwarmControl.Cli;

namespace SwarmControl.Tests.Cli;

public sealed class MeshCommandTests : IDisposable
{
    private const string Budget = """
        radio={"backbone": {"frequency_mhz": 2440, "tx_power_dbm": 10, "sensitivity_dbm": -83.3},
          "access": {"frequency_mhz": 2440, "tx_power_dbm": 4.5, "sensitivity_dbm": -83.3}}
        """;

    private readonly Scratch scratch = new();

    private string Valley => scratch.Write("valley.json", Sites.Valley);

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("walker needs 3 hops at 6:40, and radio.max_hops is 2", "radio.max_hops=2")]
    [InlineData("no more than 100 can reach a base", "radio.capacity_kbps=100", "sensors.0.rate_kbps=200")]
    [InlineData(
        "over 3 hops at 6:40, where a radio.capacity_kbps of 300 carries 100",
        "radio.capacity_kbps=300",
        "sensors.0.rate_kbps=200"
    )]
    [InlineData(
        "is asked for about 600 kbps",
        "radio.capacity_kbps=500",
        """sensors=[{"at": [800, 0]}, {"at": [800, 20]}]""",
        "sensors.*.rate_kbps=100"
    )]
    [InlineData("no sensor has a rate_kbps", "radio.capacity_kbps=100")]
    [InlineData("limits nothing without radio.capacity_kbps", "sensors.0.rate_kbps=100")]
    public void Check_warns_when_hops_or_capacity_cannot_suffice(string warning, params string[] changes) =>
        Assert.Contains(warning, Invocation.Of(["check", Valley, .. Set(changes)]).Succeeds().Error);

    [Fact]
    public void Limits_that_suffice_draw_no_warning() =>
        Assert.Empty(
            Invocation
                .Of(["check", Valley, .. Set("radio.max_hops=3", "radio.capacity_kbps=300", "sensors.0.rate_kbps=100")])
                .Succeeds()
                .Error
        );

    [Theory]
    [InlineData("plan")]
    [InlineData("topology")]
    [InlineData("place")]
    public void An_offline_solver_says_that_it_does_not_respect_the_limits(string command) =>
        Assert.Contains(
            $"{command} does not respect radio.max_hops,",
            Invocation
                .Of([
                    command,
                    Valley,
                    "--out",
                    scratch["out.json"],
                    .. Set("radio.max_hops=3", "positions=[[400, 0, 100]]", "relay.steps=2"),
                ])
                .Succeeds()
                .Error
        );

    [Fact]
    public void What_is_delivered_is_in_the_summary_the_report_a_comparison_and_an_expectation()
    {
        var ideal = Invocation.Of("run", Valley, "--out", scratch["a"], "--expect", "delivered>=1").Succeeds();
        var limited = Invocation.Of([
            "run",
            Valley,
            "--out",
            scratch["b"],
            "--expect",
            "delivered>=0.9",
            "--expect",
            "mesh.most_hops<=3",
            .. Set("radio.capacity_kbps=100", "sensors.0.rate_kbps=80"),
        ]);
        var summary = JsonNode.Parse(File.ReadAllText(scratch["b/summary.json"]))!;

        Assert.DoesNotContain("Delivered", ideal.Out);
        Assert.Equal(Exit.Unmet, limited.Exit);
        Assert.Matches(@"Bottleneck +d\d to \w+ at .* of 100 kbps", limited.Out);
        Assert.Equal(1, (double)summary["delivered"]! + (double)summary["mesh"]!["lost_to_capacity"]!, 1e-9);
        Assert.Equal((double)summary["delivered"]!, (double)summary["mesh"]!["delivered"]!["walker"]!);
        Assert.Contains("<dt>Delivered", File.ReadAllText(scratch["b/report.html"]));
        Assert.Matches(
            @"Delivered +100 %.* -\d\d\.\d\d points",
            Invocation.Of("compare", scratch["a"], scratch["b"], "--out", scratch["both.html"]).Succeeds().Out
        );
    }

    [Theory]
    [InlineData("radio.reroute_s=0,6", "sensors.0.track.1.1=1100")]
    [InlineData("radio.max_hops=3,2")]
    [InlineData("radio.capacity_kbps=1000,100", "sensors.0.rate_kbps=100")]
    [InlineData("sensors.*.rate_kbps=10,100", "radio.capacity_kbps=100")]
    [InlineData("radio.shadowing_db=0,8", Budget, "radio.fade_margin_db=0")]
    [InlineData("radio.backbone.shadowing_db=0,8", Budget, "radio.fade_margin_db=0", "sensors.0.track.1.1=1100")]
    [InlineData("radio.fade_margin_db=0,12", Budget)]
    [InlineData(
        "events.0.loss_db=1,40",
        Budget,
        "radio.fade_margin_db=3",
        """
            events=[{"type": "interference", "at_s": 200, "loss_db": 1,
              "area": [[300, -900], [2000, -900], [2000, 900], [300, 900]]}]
            """
    )]
    public void A_study_varies_a_key_of_the_radio_and_less_is_delivered(string vary, params string[] changes)
    {
        Invocation
            .Of(["study", Valley, "--runs", "1", "--out", scratch["study"], "--vary", vary, .. Set(changes)])
            .Succeeds();

        var rows = File.ReadAllLines(scratch["study/runs.csv"]).Select(line => line.Split(',')).ToList();
        var delivered = rows.Skip(1)
            .Select(row => double.Parse(row[rows[0].IndexOf("delivered")], provider: null))
            .ToList();
        Assert.True(delivered[1] < delivered[0], string.Join(" and ", delivered));
    }

    [Fact]
    public void A_study_flies_the_same_shadowing_differently_with_learning_and_without()
    {
        Invocation
            .Of([
                "study",
                Valley,
                "--runs",
                "1",
                "--out",
                scratch["study"],
                "--vary",
                "radio.learning=true,false",
                .. Set(Budget, "radio.shadowing_db=5"),
            ])
            .Succeeds();

        var variants = JsonNode.Parse(File.ReadAllText(scratch["study/summary.json"]))!["variants"]!;
        Assert.False(JsonNode.DeepEquals(variants[0]!["figures"], variants[1]!["figures"]));
    }

    [Fact]
    public void A_study_from_before_delivered_was_scored_resumes_and_its_runs_count_as_delivering_what_they_connected()
    {
        string[] study = ["study", Valley, "--runs", "2", "--out", scratch["study"], "--set", "fleet.count=1"];
        Invocation.Of([.. study, "--shard", "0/2"]).Succeeds();
        var part = Assert.Single(Directory.GetFiles(scratch["study/parts"]));
        var row = JsonNode.Parse(File.ReadAllText(part))!;
        Assert.True(row["figures"]!.AsObject().Remove("delivered"));
        File.WriteAllText(part, row.ToJsonString() + "\n");

        Invocation.Of([.. study, "--expect", "delivered.max<=0.9"]).Succeeds();

        var figures = JsonNode.Parse(File.ReadAllText(scratch["study/summary.json"]))!["variants"]![0]!["figures"]!;
        Assert.True(JsonNode.DeepEquals(figures["connected"], figures["delivered"]));
    }

    private static IEnumerable<string> Set(params string[] changes) =>
        changes.SelectMany(change => (string[])["--set", change]);
}
