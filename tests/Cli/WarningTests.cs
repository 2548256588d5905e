namespace SwarmControl.Tests.Cli;

/// <summary>Warnings and hints for input that is valid, or nearly so, but is probably a mistake.</summary>
public sealed class WarningTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Valley => scratch.Write("valley.json", Sites.Valley);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_sound_site_draws_no_warning() => Assert.Empty(Invocation.Of("check", Valley).Succeeds().Error);

    [Theory]
    [InlineData("all 5 drones reach in a line", "radio.link_range_m=100")]
    [InlineData("for degrees, write", """origin={"lat": 54.4545, "lon": -3.018}""", "base=[54.454, -3.016]")]
    [InlineData(
        "different time zones",
        """sensors=[{"track": [[0, 9, 9], [600, 99, 9]]}, {"track": [[3600, 9, 9], [4200, 9, 99]]}]"""
    )]
    public void Check_warns_of_a_likely_slip(string warning, params string[] changes) =>
        Assert.Contains(
            warning,
            Invocation
                .Of(["check", Valley, .. changes.SelectMany(change => (string[])["--set", change])])
                .Succeeds()
                .Error
        );

    [Fact]
    public void A_study_whose_fault_never_comes_says_so_and_does_not_vouch_for_its_perfect_score()
    {
        var study = Invocation
            .Of(
                "study",
                Valley,
                "--runs",
                "4",
                "--out",
                scratch["study"],
                "--set",
                """events=[{"at_s": 900, "type": "drone-failure"}]"""
            )
            .Succeeds();

        Assert.Contains("comes after the mission ends", study.Error);
        Assert.Contains("may still happen in 75 % of runs", study.Out);
    }

    [Fact]
    public void A_file_given_to_the_wrong_command_is_named_for_what_it_is()
    {
        Assert.Contains("run SCENARIO --plan FILE", Invocation.Of("report", scratch.Write("plan.json", "{}")).Error);
        Assert.Contains(
            "is named inside a scenario",
            Invocation.Of("check", scratch.Write("walk.gpx", "<gpx/>")).Error
        );
        Assert.Contains(
            "no paths to fly",
            Invocation
                .Of(
                    "run",
                    Valley,
                    "--plan",
                    scratch.Write("layouts.json", """{"steps": []}"""),
                    "--out",
                    scratch["out"]
                )
                .Error
        );
    }
}
