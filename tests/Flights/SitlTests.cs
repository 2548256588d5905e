using System.Diagnostics;
using System.Text.Json.Nodes;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Recordings;
using SwarmControl.Sim.Sitl;
using SwarmControl.Tests.Sitl;

namespace SwarmControl.Tests.Flights;

/// <summary>The command as a user starts it, on stand-ins for the firmwares' binaries.</summary>
[Collection(nameof(FlightTests))]
public sealed class SitlTests : IDisposable
{
    private static readonly string[] Short = ["--set", "run.duration_s=130", "--set", "run.warmup_s=50"];

    private readonly Scratch scratch = new();

    private string Copter => StandIn.Binary(scratch, "arducopter");

    private List<int> ProcessIds =>
        [
            .. Directory
                .GetFiles(scratch["out"], "pid", SearchOption.AllDirectories)
                .Select(file => int.Parse(File.ReadAllText(file), provider: null)),
        ];

    [Fact]
    public void A_mixed_fleet_flies_with_its_faults_keeps_its_logs_and_fails_an_expectation()
    {
        var sitl = Finish(
            Start([
                .. Short,
                "--firmware",
                StandIn.Binary(scratch, "px4"),
                "--firmware",
                Copter,
                "--set",
                """events=[{"at_s": 70, "type": "drone-failure", "drone": "d1"}]""",
                "--expect",
                "drones_lost<=0",
                "--expect",
                "min_separation_m>=5",
                "--junit",
                scratch["junit.xml"],
            ])
        );

        Assert.True(sitl.Exit == 5, sitl.Printed);
        Assert.Contains("Starting 2 ArduCopter and 1 PX4", sitl.Printed);
        Assert.Contains("error: expected drones_lost<=0, but drones_lost is 1", sitl.Printed);
        Assert.Contains("tests=\"3\" failures=\"1\"", File.ReadAllText(scratch["junit.xml"]));
        Assert.Equal(70, Frames().First(frame => frame.Drones[0].State == DroneState.Failed).TimeS, 1.0);
        Assert.DoesNotContain(Frames()[^1].Drones, drone => drone.State == DroneState.Flying);
        Assert.True(File.Exists(scratch["out/vehicles/1-d1/crashed"]));
        Assert.Contains("stand-in 2 has started", File.ReadAllText(scratch["out/vehicles/2-d2/console.log"]));
        AssertAllEnded(3);
    }

    [Fact]
    public void A_vehicle_that_the_relay_no_longer_reaches_returns_by_itself_and_is_still_scored()
    {
        var sitl = Finish(
            Start([
                .. Short,
                "--firmware",
                Copter,
                "--set",
                "fleet.count=1",
                "--set",
                "sensors.0.track=[[0, 70, 0]]",
                "--set",
                "relay.carries_commands=true",
                "--set",
                """events=[{"at_s": 55, "type": "base-loss", "for_s": 70}]""",
            ])
        );

        Assert.True(sitl.Exit == 0, sitl.Printed);
        var cutOff = Frames()
            .Select(frame => frame.Drones[0])
            .Where(drone => drone.Flags == DroneFlags.LinkLost)
            .ToList();
        Assert.InRange(cutOff[0].At.XY.Length, 30, 100);
        Assert.InRange(cutOff[^1].At.XY.Length, 0, 3);
        Assert.DoesNotContain(Frames(), frame => frame.Drones[0].State == DroneState.Failed);
    }

    [Fact]
    public void A_result_is_flown_as_stored_missions_and_scored_on_the_plans_clock()
    {
        Invocation
            .Of([
                "run",
                VehicleProcesses.Scenario,
                "--out",
                scratch["plan"],
                "--set",
                "run.duration_s=130",
                "--set",
                "run.warmup_s=70",
            ])
            .Succeeds();

        var sitl = Finish(Start(["--firmware", Copter], scratch["plan"]));

        Assert.True(sitl.Exit == 0, sitl.Printed);
        Assert.Matches(@"d1 has landed \d+ s (late|early); it passed its last waypoint \d+ s", sitl.Printed);
        Assert.True((bool)Summary("out")["complete"]!);
        var planned = new Recording(scratch["plan/recording.msgpack"]).Events().OfType<Frame>().ElementAt(90);
        Assert.All(planned.Drones.Zip(Frames()[90].Drones), pair =>
            Assert.InRange(pair.First.At.DistanceTo(pair.Second.At), 0, 20)
        );
    }

    [Fact]
    public void A_vehicle_that_cannot_bind_its_port_is_named_with_the_end_of_its_log()
    {
        const string Fails =
            """case "$*" in *"--sysid 2"*) echo 'bind port 5501 failed: Address already in use'; exit 1;; esac""";

        var sitl = Finish(Start(["--firmware", StandIn.Binary(scratch, "arducopter", Fails)]));

        Assert.Equal(4, sitl.Exit);
        Assert.Contains("error: d2 (ArduCopter) ended with exit code 1", sitl.Printed);
        Assert.EndsWith("console.log:\n  bind port 5501 failed: Address already in use", sitl.Printed.TrimEnd());
        AssertAllEnded();
    }

    [Fact]
    public void A_vehicle_that_never_speaks_is_given_up_and_killed_though_it_ignores_signals()
    {
        var mute = StandIn.Binary(
            scratch,
            "arducopter",
            "trap '' TERM; echo waiting for a simulator; while :; do sleep 1; done"
        );

        var sitl = Finish(Start(["--firmware", mute, "--wait", "20"]));

        Assert.Equal(4, sitl.Exit);
        Assert.Contains("d1 (ArduCopter) was not ready after 20 s", sitl.Printed);
        Assert.Contains("waiting for a simulator", sitl.Printed);
        AssertAllEnded(3);
    }

    [Fact]
    public void A_vehicle_that_dies_in_flight_ends_it_with_an_error_and_the_result_so_far()
    {
        var sitl = InFlight();

        Process.GetProcessById(ProcessIds[0]).Kill();

        var (exit, printed) = Finish(sitl);
        Assert.Equal(4, exit);
        Assert.Contains("(ArduCopter) was ended by signal 9", printed);
        Assert.False((bool)Summary("out")["complete"]!);
        AssertAllEnded(1);
    }

    [Theory]
    [InlineData("TERM")]
    [InlineData("KILL")]
    public void No_vehicle_outlives_a_signal(string signal)
    {
        var sitl = InFlight();

        Process.Start("/bin/sh", ["-c", $"kill -s {signal} {sitl.Id}"]).WaitForExit();

        var printed = Finish(sitl).Printed;
        Assert.Equal(signal == "TERM", printed.Contains("STOPPED", StringComparison.Ordinal));
        AssertAllEnded(1);
    }

    [SkippableFact]
    public void Vehicles_see_only_a_loopback_of_their_own()
    {
        Skip.If(NetworkNamespace.Find().Refusal is not null, "this system allows no network namespace");
        var spy = StandIn.Binary(scratch, "arducopter", "readlink /proc/self/ns/net; exit 1");

        var sitl = Finish(Start(["--firmware", spy]));

        Assert.Matches(@"net:\[\d+\]", sitl.Printed);
        Assert.DoesNotContain(new FileInfo("/proc/self/ns/net").LinkTarget!, sitl.Printed);
    }

    [Fact]
    public void A_telemetry_log_that_may_be_of_real_vehicles_is_kept()
    {
        Directory.CreateDirectory(scratch["out"]);
        scratch.Write("out/telemetry.tlog", "real");
        var broken = StandIn.Binary(scratch, "arducopter", "exit 1");

        Finish(Start(["--firmware", broken]));
        Finish(Start(["--firmware", broken]));

        Assert.Equal("real", File.ReadAllText(Assert.Single(Directory.GetFiles(scratch["out"], "telemetry-*"))));
    }

    [Fact]
    public void A_system_that_allows_no_namespace_gets_a_warning()
    {
        StandIn.Script(scratch, "unshare", "echo unshare: Operation not permitted >&2; exit 1");

        var sitl = Finish(Start(["--firmware", StandIn.Binary(scratch, "arducopter", "exit 1")]));

        Assert.Contains("cannot be kept on loopback here (unshare: Operation not permitted)", sitl.Printed);
        Assert.Contains("ended with exit code 1", sitl.Printed);
    }

    public void Dispose() => scratch.Dispose();

    private static (int Exit, string Printed) Finish(Process sitl)
    {
        using (sitl)
        {
            var (output, error) = (sitl.StandardOutput.ReadToEndAsync(), sitl.StandardError.ReadToEndAsync());
            if (!sitl.WaitForExit(TimeSpan.FromMinutes(5)))
                sitl.Kill();
            return (sitl.ExitCode, output.Result + error.Result);
        }
    }

    private static bool IsRunning(int id) =>
        Process
            .Start(new ProcessStartInfo("ps", ["-o", "stat=", "-p", $"{id}"]) { RedirectStandardOutput = true })!
            .StandardOutput.ReadToEnd()
            .Trim()
            is [not 'Z', ..];

    private Process Start(string[] args, string? scenario = null) =>
        Process.Start(
            new ProcessStartInfo(
                "dotnet",
                [
                    Path.Combine(AppContext.BaseDirectory, "swarmcontrol.dll"),
                    "sitl",
                    scenario ?? VehicleProcesses.Scenario,
                    "--out",
                    scratch["out"],
                    "--speed",
                    "20",
                    .. args,
                ]
            )
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment = { ["PATH"] = $"{scratch[""]}:{Environment.GetEnvironmentVariable("PATH")}" },
            }
        )!;

    private Process InFlight()
    {
        var sitl = Start([
            "--firmware",
            Copter,
            "--set",
            "fleet.count=1",
            "--set",
            "sensors.0.track=[[0, 70, 0]]",
            "--set",
            "run.duration_s=600",
        ]);
        while (sitl.StandardError.ReadLine() is { } line && !line.Contains("1 airborne", StringComparison.Ordinal)) { }
        return sitl;
    }

    private List<Frame> Frames() => [.. new Recording(scratch["out/recording.msgpack"]).Events().OfType<Frame>()];

    private JsonNode Summary(string folder) => JsonNode.Parse(File.ReadAllText(scratch[$"{folder}/summary.json"]))!;

    private void AssertAllEnded(int? count = null)
    {
        Assert.Equal(count ?? ProcessIds.Count, ProcessIds.Count);
        Assert.True(SpinWait.SpinUntil(() => !ProcessIds.Exists(IsRunning), TimeSpan.FromSeconds(20)));
    }
}
