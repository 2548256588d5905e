using System.Diagnostics;
using System.Text.Json.Nodes;
using SwarmControl.Cli;

namespace SwarmControl.Tests.Cli;

public sealed class CommandTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string valley,
        result;

    public CommandTests() => (valley, result) = (scratch.Write("valley.json", Sites.Valley), scratch["result"]);

    private JsonNode Summary => JsonNode.Parse(File.ReadAllText(scratch["result/summary.json"]))!;

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_starter_scenario_checks_runs_replays_and_exports()
    {
        Invocation.Of("new", scratch["site"]).Succeeds();
        Assert.Contains("3 sensors", Invocation.Of("check", scratch["site.json"]).Succeeds().Out);
        Assert.Contains("Connected", Invocation.Of("run", scratch["site.json"], "--out", result).Succeeds().Out);
        Assert.Matches(@"8:20  d\d fails", Invocation.Of("replay", result).Succeeds().Out);
        Invocation.Of("export", result, "--format", "csv", "--out", scratch["tracks.csv"]).Succeeds();

        Assert.Equal(
            ["t_s,id,state,x_m,y_m,z_m,battery_j", "0,d1,ground,0.000,0.000,0.000,324000.000"],
            File.ReadLines(scratch["tracks.csv"]).Take(2)
        );
    }

    [Fact]
    public void Report_rebuilds_the_same_summary_and_page_and_escapes_names()
    {
        Invocation.Of("run", valley, "--out", result, "--set", "name=<script>").Succeeds();
        string[] files = [scratch["result/summary.json"], scratch["result/report.html"]];
        var first = Array.ConvertAll(files, File.ReadAllText);
        Array.ForEach(files, File.Delete);

        Invocation.Of("report", result).Succeeds();

        Assert.Equal(first, files.Select(File.ReadAllText));
        Assert.Contains("<h1>&lt;script&gt;</h1>", first[1]);
    }

    [Fact]
    public void A_result_is_overwritten_only_by_force_and_never_by_a_bad_scenario()
    {
        Invocation.Of("run", valley, "--out", result).Succeeds();

        Assert.Contains("--force", Invocation.Of("run", valley, "--out", result, "--seed", "2").Error);
        Assert.Equal(
            Exit.BadInput,
            Invocation.Of("run", valley, "--out", result, "--force", "--set", "fleet.motion=ideal").Exit
        );
        Assert.Equal(1, (int)Summary["seed"]!);
        Invocation.Of("run", valley, "--out", result, "--seed", "2", "--force").Succeeds();
        Assert.Equal(2, (int)Summary["seed"]!);
    }

    [Fact]
    public void A_mission_that_connects_nobody_exits_3_with_the_sensor_and_the_reason()
    {
        var run = Invocation.Of("run", valley, "--out", result, "--set", "fleet.battery_wh=2");

        Assert.Equal(Exit.Infeasible, run.Exit);
        Assert.Contains("no drone will take off: fleet.battery_wh", run.Error);
        Assert.Contains("From 100 s, walker: too far", run.Error);
    }

    [Theory]
    [InlineData("rnu", "did you mean \"run\"?")]
    [InlineData("run a.json --out b --speeed 2", "did you mean \"--speed\"?")]
    [InlineData("run a.json --out b --speed 0", "--speed must be a number above 0")]
    [InlineData("run a.json", "--out")]
    [InlineData("check absent.json", "absent.json: there is no such file")]
    [InlineData("replay absent", "there is no such folder")]
    public void Bad_usage_exits_2_with_one_error(string line, string message)
    {
        var run = Invocation.Of(line.Split(' '));

        Assert.Equal((Exit.BadInput, ""), (run.Exit, run.Out));
        Assert.Contains(message, run.Error);
    }

    [Theory]
    [InlineData("""[{"pad": [300, 0]}]""", "must be on the ground within 32 m")]
    [InlineData("""[{"pad": [0, 0]}, {"pad": [1, 0]}]""", "is 1 m from that of d2")]
    public void A_pad_that_breaks_the_rules_is_refused(string drones, string message) =>
        Assert.Contains(message, Invocation.Of("check", valley, "--set", $"fleet.drones={drones}").Error);

    [SkippableFact]
    public void A_forced_export_writes_through_a_link()
    {
        Skip.If(OperatingSystem.IsWindows(), "links need a privilege");
        Invocation.Of("run", valley, "--out", result).Succeeds();
        File.CreateSymbolicLink(scratch["link.csv"], scratch.Write("real.csv", "old"));

        Invocation.Of("export", result, "--format", "csv", "--out", scratch["link.csv"], "--force").Succeeds();

        Assert.StartsWith("t_s,id", File.ReadAllText(scratch["real.csv"]));
    }

    [Fact]
    public void Help_has_examples_and_needs_no_arguments() =>
        Assert.Contains("swarmcontrol run site.json", Invocation.Of("run", "--help").Succeeds().Out);

    [SkippableFact]
    public void A_signal_ends_a_real_time_run_cleanly_and_keeps_its_recording()
    {
        Skip.If(OperatingSystem.IsWindows(), "needs kill");
        using var run = Process.Start(
            new ProcessStartInfo(
                "dotnet",
                [
                    Path.Combine(AppContext.BaseDirectory, "swarmcontrol.dll"),
                    "run",
                    valley,
                    "--out",
                    result,
                    "--speed",
                    "1",
                ]
            )
            {
                RedirectStandardOutput = true,
            }
        )!;
        var recording = new FileInfo(scratch["result/recording.msgpack"]);
        while (!run.HasExited && !(recording.Exists && recording.Length > 2000))
        {
            Thread.Sleep(50);
            recording.Refresh();
        }

        Process.Start("sh", ["-c", $"kill -TERM {run.Id}"]).WaitForExit();

        Assert.Contains("STOPPED", run.StandardOutput.ReadToEnd());
        run.WaitForExit();
        Assert.Equal((0, false), (run.ExitCode, (bool)Summary["complete"]!));
        Assert.Equal("", Invocation.Of("report", result).Succeeds().Error);
    }
}
