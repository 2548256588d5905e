using System.Text.Json.Nodes;
using SwarmControl.Cli;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Studies;
using SwarmControl.Sim.Studies;

namespace SwarmControl.Tests.Cli;

public sealed class StudyTests : IDisposable
{
    private const string Losses = """events=[{"type": "drone-failure", "drone": "random", "per_hour": 12}]""";

    private readonly Scratch scratch = new();
    private readonly string valley;

    public StudyTests() => valley = scratch.Write("valley.json", Sites.Valley);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_rows_are_the_same_bytes_on_one_thread_on_two_in_shards_and_after_a_kill()
    {
        Study("one", "--threads", "1").Succeeds();
        Study("two", "--threads", "2").Succeeds();
        Study("shards", "--shard", "1/3").Succeeds();
        Assert.Contains("4 of its 6 runs are not done", Study("shards", "--merge").Error);
        Study("shards", "--shard", "0/3").Succeeds();
        Invocation.Of("study", "--out", scratch["shards"], "--shard", "2/3").Succeeds();
        Study("shards", "--merge").Succeeds();
        Study("killed", "--shard", "0/2").Succeeds();
        var part = Assert.Single(Directory.GetFiles(scratch["killed/parts"]));
        File.WriteAllText(part, File.ReadAllText(part)[..^30]);
        Study("killed").Succeeds();

        Assert.Single(
            ((string[])["one", "two", "shards", "killed"])
                .Select(name => File.ReadAllText(scratch[$"{name}/runs.csv"]))
                .Distinct()
        );
        Assert.Equal(
            ["run,seed,fleet.count", "0,1,2", "1,2,2", "2,3,2", "3,1,5", "4,2,5", "5,3,5"],
            File.ReadLines(scratch["one/runs.csv"]).Select(line => string.Join(',', line.Split(',')[..3]))
        );
    }

    [Fact]
    public void A_row_run_alone_gives_its_figures_and_a_recording()
    {
        Study("study").Succeeds();

        Invocation.Of("study", "--out", scratch["study"], "--rerun", "4").Succeeds();

        var (cells, summary) = (
            File.ReadLines(scratch["study/runs.csv"]).ElementAt(5).Split(','),
            JsonNode.Parse(File.ReadAllText(scratch["study/run-4/summary.json"]))!
        );
        Assert.Equal((cells[3], cells[6]), ($"{summary["connected"]}", $"{summary["energy_j"]}"));
        Assert.True(File.Exists(scratch["study/run-4/recording.msgpack"]));
    }

    [Fact]
    public void Runs_of_a_changed_scenario_are_never_mixed_in()
    {
        Study("study", "--shard", "0/2").Succeeds();
        scratch.Write("valley.json", Sites.Valley.Replace("450", "400"));

        Assert.Contains("--force", Study("study").Error);
        Assert.Contains("has changed since this study began", Invocation.Of("study", "--out", scratch["study"]).Error);
    }

    [Fact]
    public void A_study_whose_terrain_was_sampled_differently_is_published_with_a_warning_and_never_added_to()
    {
        string[] terrain = ["--set", $"terrain={scratch.Write("ground.asc", Formats.TerrainFileTests.Grid)}"];
        Study("study", terrain).Succeeds();
        var rows = File.ReadAllText(scratch["study/runs.csv"]);
        File.Delete(scratch["study/runs.csv"]);
        scratch.Write("ground.asc", Formats.TerrainFileTests.Grid.Replace("320", "321"));

        Assert.Contains("those of the stored runs", Study("study", [.. terrain, "--merge"]).Succeeds().Error);
        Assert.Contains("those of the stored runs", Invocation.Of("study", "--out", scratch["study"]).Succeeds().Error);
        Assert.Equal(rows, File.ReadAllText(scratch["study/runs.csv"]));
        Assert.Contains("no run can be added", Study("study", terrain).Error);
        Assert.Contains("no run can be added", Invocation.Of("study", "--out", scratch["study"], "--rerun", "0").Error);
        Assert.Contains("holds another result", Study("study", [.. terrain, "--merge", "--seed", "9"]).Error);
    }

    [Fact]
    public void The_smallest_fleet_for_two_hops_is_two() =>
        Assert.Contains(
            "connected on average is 2.",
            Invocation
                .Of(
                    "study",
                    valley,
                    "--runs",
                    "2",
                    "--find-fleet",
                    "0.95",
                    "--set",
                    "fleet.count=3",
                    "--out",
                    scratch["fleet"]
                )
                .Succeeds()
                .Out
        );

    [Fact]
    public void A_run_that_crashes_is_a_row_and_keeps_its_fleet_from_being_recommended()
    {
        var design = new StudyDesigner(_ => { }).Design(valley, [], ["fleet.count=4"], 3, 0.5);
        List<StudyRow> rows = [];

        Batch.Run(
            design,
            [0, 1, 2],
            run => run == 1 ? throw new InvalidOperationException("it broke") : StudyDesigner.Read(design, run),
            rows.Add,
            1,
            default
        );

        var score = Statistics.Score(design, rows);
        Assert.Equal([null, "it broke", null], rows.Select(row => row.Error));
        Assert.Equal(
            (1, 2, null),
            (score.Variants[0].Crashed, score.Variants[0].Connected!.Runs, score.Fleets[0].Count)
        );
    }

    [Fact]
    public void The_interval_is_students_and_one_run_has_none()
    {
        var estimate = Statistics.Of([8, 9, 10, 11, 12], double.MaxValue)!;

        Assert.Equal(10 - (2.776445 * Math.Sqrt(0.5)), estimate.Low!.Value, 1e-5);
        Assert.Equal((8, 10, 12), (estimate.P5, estimate.P50, estimate.P95));
        Assert.Null(Statistics.Of([8], double.MaxValue)!.Low);
    }

    [Theory]
    [InlineData("--vary fleet.cout=1,2", "did you mean \"count\"?")]
    [InlineData("--vary fleet.reserve=0.1,7", "must be less than 1")]
    [InlineData("--shard 2/2", "I from 0")]
    [InlineData("--shard 0/2 --merge", "cannot be used with")]
    [InlineData("--find-fleet 99", "such as 0.99")]
    public void A_mistake_is_found_before_anything_is_written(string options, string message)
    {
        var study = Study("study", options.Split(' '));

        Assert.Equal((Exit.BadInput, false), (study.Exit, Directory.Exists(scratch["study"])));
        Assert.Contains(message, study.Error);
    }

    private Invocation Study(string folder, params string[] options) =>
        Invocation.Of([
            "study",
            valley,
            "--runs",
            "3",
            "--set",
            Losses,
            "--vary",
            "fleet.count=2,5",
            "--out",
            scratch[folder],
            .. options,
        ]);
}
