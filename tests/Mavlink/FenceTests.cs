using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

public class FenceTests
{
    private const string Zone = "airspace.no_fly=[[[90, -30], [120, -30], [120, 10], [90, 10]]]",
        KeepIn = "airspace.keep_in=[[-60, -150], [300, -150], [300, 200], [-60, 200]]";

    [Fact]
    public void A_px4_whose_fence_bars_its_route_stays_down_and_the_log_says_so_once()
    {
        using var bench = new Bench(changes: ["run.duration_s=80"]);
        bench[0].Parameters["GF_MAX_HOR_DIST"] = 60;

        bench.Fly(async () => Assert.False(await bench.Clock.Until(() => bench[0].IsArmed, 60)));

        Assert.Single(bench.Log.Split('\n'), line => line.StartsWith("d1 will not fly its return route"));
    }

    [Fact]
    public void A_radius_from_home_stops_both_firmwares_short_as_the_preflight_says()
    {
        using var bench = new Bench(changes: ["run.duration_s=100"], returnsStraight: true);
        bench[0].Parameters["GF_MAX_HOR_DIST"] = 60;
        (bench[1].Parameters["FENCE_TYPE"], bench[1].Parameters["FENCE_RADIUS"]) = (2, 60);
        bench[1].Parameters["FENCE_ACTION"] = 0;

        var table = Table(bench);
        bench.Fly(async () =>
        {
            Assert.True(await bench.Clock.Until(() => bench[0].IsInFailsafe, 60));
            Assert.Equal(bench[0].Dialect.Modes.Hold, bench[0].Mode);
            await bench.Clock.Delay(30);
            Assert.InRange((bench[1].Body.At - bench[1].Home).XY.Length, 55, 100);
            Assert.Equal(bench[0].Dialect.Modes.Return, bench[0].Mode);
            bench[1].Switch(bench[1].Dialect.Modes.Land);
        });

        Assert.Matches(@"d1 Warn fence: GF_MAX_HOR_DIST of 60 m bars \d\d % of the area .* from 60 m away", table);
        Assert.Contains("d1 Warn fence: it follows setpoints across the fence, and then it holds there", table);
        Assert.Contains("d2 Warn fence: FENCE_RADIUS of 60 m bars", table);
        Assert.Contains("d2 Warn fence: it silently drops setpoints beyond the fence", table);
        Assert.Contains("d3 Pass fence: it has none", table);
    }

    [Theory]
    [InlineData(0, "GF_MAX_VER_DIST", 30, "Warn fence: GF_MAX_VER_DIST of 30 m is below the top of the altitude band")]
    [InlineData(0, "GF_MAX_VER_DIST", 40, "Warn fence: GF_MAX_VER_DIST of 40 m is below RTL_RETURN_ALT")]
    [InlineData(0, "GF_MAX_HOR_DIST", 300, "Pass fence: the plan keeps to GF_MAX_HOR_DIST of 300 m")]
    [InlineData(0, "GF_ACTION", 0, "Pass fence: it is switched off")]
    [InlineData(1, "FENCE_ALT_MAX", 30, "raise it, or lower airspace.max_alt_m by 5 m")]
    [InlineData(1, "FENCE_ALT_MIN", 8, "Warn fence: FENCE_ALT_MIN of 8 m is above its lowest setpoint, 5 m")]
    [InlineData(1, "FENCE_ENABLE", 0, "Pass fence: it is switched off")]
    public void A_limit_is_compared_with_the_plan(int drone, string parameter, double value, string row)
    {
        // A return height is above the band only without routes.
        using var bench = new Bench(returnsStraight: row.Contains("RTL_RETURN_ALT"));
        bench[1].Parameters["FENCE_TYPE"] = 15;
        bench[drone].Parameters[parameter] = value;

        Assert.Contains(Table(bench).Split('\n'), line => line.StartsWith($"d{drone + 1} ") && line.Contains(row));
    }

    [Theory]
    [InlineData(false, 100, 0, 20, "Warn fence: its keep-out circle 1 bars")]
    [InlineData(false, 0, 0, 20, "Warn fence: its keep-out circle 1 bars its own pad")]
    [InlineData(false, -200, 0, 20, "Pass fence: the plan keeps to its keep-out circle 1")]
    [InlineData(true, 0, 0, 150, "as airspace.keep_in")]
    [InlineData(true, 0, 0, 0, "Warn fence: one of its polygons or circles is not whole")]
    public void A_stored_circle_is_compared_with_the_plan(bool keepsIn, double x, double y, float radiusM, string row)
    {
        using var bench = new Bench();
        var at = bench[0].Setup.Frame.ToGeo(new Vec3(x, y, 0));
        var command = keepsIn ? Command.KeepInCircle : Command.KeepOutCircle;
        bench.With(vehicle =>
            vehicle.Lists.Replace(ListKind.Fence, [new(command, MavFrame.Global, at.LatDeg, at.LonDeg, 0, radiusM)])
        );

        Assert.Contains(row, Table(bench));
    }

    [Fact]
    public void The_scenarios_fence_is_stored_only_when_asked_and_a_flight_then_keeps_to_it()
    {
        using var bench = new Bench(changes: [Zone, KeepIn]);
        Assert.Contains("d2 Warn fence: it does not enforce the scenario's zones", Table(bench));
        Assert.Empty(bench[1].Lists[ListKind.Fence]);
        bench.Options = new PreflightOptions(UploadsFence: true);

        var table = Table(bench);
        var summary = bench.Fly();

        Assert.Contains("d1 Pass fence: 8 corners stored, read back and found the same", table);
        Assert.DoesNotContain("Warn fence", table);
        Assert.All(bench.Emulator.Vehicles, vehicle => Assert.True(vehicle.Fence.Bars(new Vec3(100, 0, 20))));
        Assert.True(summary.Complete && !bench.Log.Contains("no longer ours"), bench.Log);
    }

    [Fact]
    public void An_uploaded_fence_that_is_switched_off_fails_until_its_parameters_are_set()
    {
        using var bench = new Bench(Firmware.Ardupilot, [Zone]) { Options = new(UploadsFence: true) };
        bench[0].Parameters["FENCE_ENABLE"] = 0;

        bench.Run(async () =>
        {
            Assert.Contains("d1 Fail fence: FENCE_ENABLE is 0", (await bench.Check()).Table);
            Assert.NotNull((await bench.Check(mayChange: true)).Deployment);
        });
    }

    /// <summary>The rows of a preflight that passes.</summary>
    private static string Table(Bench bench)
    {
        var text = "";
        bench.Run(async () =>
        {
            (var deployment, text) = await bench.Check();
            Assert.True(deployment is not null, text);
        });
        return text;
    }
}
