using SwarmControl.Engine;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;
using SwarmControl.Tests.Support.RunRules;

namespace SwarmControl.Tests.Mavlink;

public class TerrainFlightTests
{
    [Fact]
    public void Waypoint_legs_cross_a_ridge_inside_the_band_and_come_home_above_the_reserve()
    {
        // The battery is small enough to decide when drones turn home.
        using var bench = new Bench(
            Firmware.Mixed,
            ["fleet.count=2", "fleet.battery_wh=60", "run.duration_s=900"],
            file: RidgeSite.File,
            returnsStraight: true
        );

        var summary = bench.Fly(control: Control.Mission);

        var broken = Rules.Broken(bench.Scenario, bench.Frames);
        Assert.Empty(
            broken
                .Where(fault =>
                    fault.Rule is Rule.Floor or Rule.Ceiling or Rule.Separation or Rule.Reserve or Rule.NoFlyZone
                )
                .Take(3)
        );
        Assert.InRange(bench.Frames.Max(frame => frame.Drones.Max(drone => drone.At.X)), 700, 1500);
        Assert.DoesNotContain("no longer ours", bench.Log);
        Assert.Contains("battery", bench.Log);
        Assert.True(summary.Complete);
    }

    [Fact]
    public void A_band_too_narrow_for_waypoint_legs_over_terrain_is_refused()
    {
        var scenario = RidgeSite.With("airspace.max_alt_m=65");

        var error = Assert.Throws<InputException>(() => Deployment.SiteFor(scenario, Control.Mission));

        Assert.Contains("widen it to 30 m, or use --control stream", error.Message);
        Assert.Equal(45, Deployment.SiteFor(scenario, Control.Stream).Band.FloorM);
    }

    [Fact]
    public void Streamed_setpoints_connect_a_sensor_behind_a_ridge_under_a_link_budget()
    {
        using var bench = new Bench(
            changes: [RidgeSite.Budget, "fleet.count=3", "run.duration_s=400", "run.warmup_s=300"],
            file: RidgeSite.File
        );

        var summary = bench.Fly();

        Assert.False(bench.Frames[0].Connected(bench.Scenario)[0]);
        Assert.InRange(summary.Connected!.Value, 0.99, 1);
        Assert.DoesNotContain(Rules.Broken(bench.Scenario, bench.Frames), fault =>
            fault.Rule is Rule.Floor or Rule.Ceiling or Rule.Separation
        );
    }

    [Fact]
    public void A_vehicle_charges_a_sensor_on_a_slope_from_above_the_floor()
    {
        const string sensors = """sensors=[{"at": [500, 0], "needs_j": 0.005, "relay": false}, {"at": [20, 20]}]""";
        using var bench = new Bench(
            changes: [sensors, "charging={}", "airspace.min_alt_m=2", "fleet.count=3", "run.duration_s=450"],
            file: RidgeSite.File
        );

        bench.Fly();

        var charging = bench.Frames.SelectMany(frame => frame.Drones).Where(drone => drone.IsCharging).ToList();
        Assert.True(charging.Count > 0, bench.Log);
        Assert.DoesNotContain("no longer ours", bench.Log);
        Assert.All(charging, drone => Assert.InRange(bench.Scenario.Terrain.ToAgl(drone.At).Z, 4.5, 9.5));
        Assert.DoesNotContain(Rules.Broken(bench.Scenario, bench.Frames), fault => fault.Rule is Rule.Floor);
    }

    [Theory]
    [InlineData(nameof(Firmware.Px4), "RTL_RETURN_ALT")]
    [InlineData(nameof(Firmware.Ardupilot), "RTL_ALT")]
    public void A_pushed_mission_needs_a_return_height_that_clears_the_ridge(string firmware, string parameter)
    {
        using var bench = new Bench(Enum.Parse<Firmware>(firmware), ["fleet.count=1"], file: RidgeSite.File);
        var mission = RidgeSite.Missions[0];
        bench[0].Parameters[parameter] = 60;

        bench.With(async vehicle =>
        {
            var refused = await new MissionUpload(mission, vehicle).Store(toFly: true, backup: null);
            Assert.Contains(refused.Findings, row =>
                row.Verdict == Verdict.Fail && row.Text.StartsWith($"{parameter} is", StringComparison.Ordinal)
            );
            await new MissionUpload(mission, vehicle).Store(toFly: true, bench.Backup);
        });

        // PX4 returns at its parameter above the rally point, and ArduCopter at the greater of the two.
        var (stored, returnM) = (bench[0].Lists[ListKind.Rally], bench[0].ReturnHeightM);
        Assert.Equal(3, stored.Count);
        Assert.All(stored.Zip(mission.Rallies), pair =>
            Assert.InRange(
                parameter == "RTL_ALT" ? Math.Max(returnM, pair.First.Z) : pair.First.Z + returnM,
                pair.Second.AltM,
                500
            )
        );
        Assert.InRange(returnM, mission.ReturnAboveHomeM, 300);
    }

    [Fact]
    public void An_altitude_fence_below_the_return_height_fails_the_preflight_over_terrain()
    {
        using var bench = new Bench(Firmware.Ardupilot, ["fleet.count=1"], file: RidgeSite.File, returnsStraight: true);
        bench[0].Parameters["FENCE_TYPE"] = 7;
        (bench[0].Parameters["FENCE_ENABLE"], bench[0].Parameters["FENCE_ALT_MAX"]) = (1, 100);

        bench.Run(async () =>
            Assert.Contains(
                "Fail return: FENCE_ALT_MAX holds a failsafe below 98 m",
                (await bench.Check(mayChange: true)).Table
            )
        );

        Assert.Equal(100, bench[0].Parameters["FENCE_ALT_MAX"]);
    }

    [Theory]
    [InlineData(46.5, 8.1, "is beyond the terrain")]
    [InlineData(46.5, 8.009, "is lower than home or than the ground there")]
    public void A_held_rally_point_that_may_not_clear_the_ground_fails_the_preflight(double lat, double lon, string why)
    {
        using var bench = new Bench(Firmware.Px4, ["fleet.count=1"], file: RidgeSite.File, returnsStraight: true);

        bench.With(async vehicle =>
        {
            await vehicle.Lists.Replace(
                ListKind.Rally,
                [new MissionItem(Command.RallyPoint, MavFrame.AboveHome, lat, lon)]
            );
            Assert.Contains($"Fail return: its rally point 1 {why}", (await bench.Check(mayChange: true)).Table);
        });
    }
}
