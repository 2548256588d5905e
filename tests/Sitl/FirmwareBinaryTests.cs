using SwarmControl.Cli;

namespace SwarmControl.Tests.Sitl;

public sealed class FirmwareBinaryTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("absent", "no such file; name ArduCopter's")]
    [InlineData("", "is a folder")]
    [InlineData("copter.apj", "cannot be run here (Permission denied)")]
    [InlineData("editor", "is not ArduCopter or PX4 (asked for its help, it said \"usage: editor FILE\")")]
    [InlineData("px4", "PX4 needs its start-up scripts in")]
    public void A_wrong_binary_is_refused_with_what_is_wrong(string name, string message)
    {
        scratch.Write("copter.apj", "{}");
        StandIn.Script(scratch, "editor", "echo usage: editor FILE");
        StandIn.Script(scratch, "px4", "echo px4 rootfs");

        var sitl = Sitl("--firmware", scratch[name]);

        Assert.Equal(Exit.BadInput, sitl.Exit);
        Assert.Contains(message, sitl.Error);
        Assert.False(Directory.Exists(scratch["out"]));
    }

    [Theory]
    [InlineData("--link", "udpin:127.0.0.1:14550", "\"--link\" is not understood")]
    [InlineData("--param", "wpnav_speed=fast", "write NAME=NUMBER")]
    [InlineData("--set", """events=[{"at_s": 9, "type": "wind", "speed_mps": 2}]""", "whose simulator has no wind")]
    public void What_cannot_be_flown_is_refused_before_any_vehicle_starts(string option, string value, string message)
    {
        Assert.Contains(message, Sitl("--firmware", StandIn.Binary(scratch, "px4"), option, value).Error);
        Assert.False(Directory.Exists(scratch["out"]));
    }

    public void Dispose() => scratch.Dispose();

    private Invocation Sitl(params string[] args) =>
        Invocation.Of(["sitl", Repository.File("scenarios/sitl.json"), "--out", scratch["out"], .. args]);
}
