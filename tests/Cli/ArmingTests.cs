using System.Net;
using System.Net.Sockets;
using SwarmControl.Cli;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Tests.Flights;

namespace SwarmControl.Tests.Cli;

/// <summary>The guards of fly and push, against the emulator on a loopback port.</summary>
[Collection(nameof(FlightTests))]
public sealed class ArmingTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly CancellationTokenSource stop = new();
    private readonly string port;
    private Task<Invocation>? emulator;

    public ArmingTests()
    {
        using var probe = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        port = $"{probe.Client.LocalEndPoint}";
    }

    public void Dispose()
    {
        stop.Cancel();
        emulator?.Result.Succeeds();
        stop.Dispose();
        scratch.Dispose();
    }

    [Theory]
    [InlineData("", "", 0, "Nothing was armed; add --arm")]
    [InlineData("", "--yes", 0, "Nothing was armed; add --arm")]
    [InlineData("", "--arm", 4, "it was not confirmed")]
    [InlineData("--factory", "--arm --yes", 4, "checks failed. d1 limits: MPC_XY_CRUISE is 5")]
    public void Fly_arms_nothing_without_the_option_the_confirmation_and_every_check(
        string emulate,
        string options,
        int exit,
        string message
    )
    {
        Emulate(Words(emulate));

        var fly = Fly(Words(options));

        Assert.Equal(exit, (int)fly.Exit);
        Assert.Contains(message, fly.Out + fly.Error);
        AssertOnlyAsked("flight/telemetry.tlog");
    }

    [Fact]
    public void Restore_puts_back_what_fly_set()
    {
        Emulate("--factory", "--autopilot", "ardupilot47");
        Invocation Restore() => Invocation.Of("restore", scratch["flight"], "--link", $"udpin:{port}", "--speed", "10");
        Assert.Equal(Exit.BadInput, Restore().Exit);
        Fly("--set-params").Succeeds();

        Assert.Contains("WP_ACC_Z is back at 1", Restore().Succeeds().Out);

        Assert.Contains("WP_ACC_Z is 1,", Fly().Out);
    }

    [Fact]
    public void Push_without_the_option_only_stores()
    {
        Emulate();
        Invocation.Of("run", VehicleProcesses.Scenario, "--out", scratch["plan"]).Succeeds();

        var push = Invocation
            .Of("push", scratch["plan"], "--link", $"udpin:{port}", "--speed", "10", "--yes")
            .Succeeds();

        Assert.Contains("It keeps no clock", push.Out);
        Assert.Contains("read back and found the same", push.Out);
        Assert.Contains("Timed for these vehicles' firmware", push.Out);
        AssertOnlyAsked("plan/push.tlog");
    }

    [Fact]
    public void Push_without_the_option_shows_its_missions_before_any_vehicle_is_heard()
    {
        Invocation.Of("run", VehicleProcesses.Scenario, "--out", scratch["plan"]).Succeeds();

        var push = Invocation.Of("push", scratch["plan"], "--link", $"udpin:{port}", "--speed", "10", "--wait", "1");

        Assert.Equal(Exit.Refused, push.Exit);
        Assert.Contains("start at", push.Out);
        Assert.Contains("It keeps no clock", push.Out);
    }

    [Fact]
    public void A_signed_link_needs_the_same_key_and_never_shows_it()
    {
        const string secret = "correct horse battery staple";
        Emulate("--key-file", scratch.Write("right", secret));

        Assert.Contains(
            "frames were not signed with our key",
            Fly("--key-file", scratch.Write("wrong", "other"), "--wait", "15").Error
        );
        var fly = Fly("--key-file", scratch["right"]).Succeeds();
        Assert.DoesNotContain(secret, fly.Out + fly.Error + File.ReadAllText(scratch["flight/telemetry.tlog"]));
    }

    [Theory]
    [InlineData("fleet.motion=ideal", "no aircraft can fly")]
    [InlineData("origin=null", "origin: is missing")]
    [InlineData("sensors.0.source=udp", "--fixes udpin:HOST:PORT")]
    public void A_scenario_that_cannot_be_flown_is_refused_before_any_link_opens(string change, string message)
    {
        var fly = Fly("--set", change, "--arm", "--yes");

        Assert.Equal((Exit.BadInput, false), (fly.Exit, Directory.Exists(scratch["flight"])));
        Assert.Contains(message, fly.Error);
    }

    private static string[] Words(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private void Emulate(params string[] options) =>
        emulator = Task.Factory.StartNew(
            () =>
                Invocation.Until(
                    stop.Token,
                    ["emulate", VehicleProcesses.Scenario, "--link", $"udpout:{port}", "--speed", "10", .. options]
                ),
            TaskCreationOptions.LongRunning
        );

    private Invocation Fly(params string[] options) =>
        Invocation.Of([
            "fly",
            VehicleProcesses.Scenario,
            "--link",
            $"udpin:{port}",
            "--out",
            scratch["flight"],
            "--speed",
            "10",
            .. options,
        ]);

    private void AssertOnlyAsked(string log)
    {
        var frames = Tlog.Read(File.ReadAllBytes(scratch[log])).Select(record => record.Frame.ToArray()).ToList();
        var commands = frames
            .Select(frame => new Packet(frame).Is(out CommandLong command) ? command.Command : 0)
            .Where(command => command != 0);

        Assert.Equal([Command.SetMessageInterval, Command.RequestMessage], commands.Distinct().Order());
        Assert.DoesNotContain(frames, frame => new Packet(frame).Is(out ParamSet _));
    }
}
