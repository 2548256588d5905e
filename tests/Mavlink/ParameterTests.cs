using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

/// <summary>What a firmware does with a wrong parameter, and that the preflight tells of it or cures it.</summary>
public class ParameterTests
{
    [Theory]
    [InlineData(nameof(Firmware.Ardupilot), "RTL_ALT", "WPNAV_ACCEL_Z", 100)]
    [InlineData(nameof(Firmware.Ardupilot47), "RTL_ALT_M", "WP_ACC_Z", 1)]
    public void ArduCopter_is_checked_set_and_flown_in_the_names_and_units_that_it_has(
        string firmware,
        string height,
        string acceleration,
        double perMetre
    )
    {
        using var bench = new Bench(Enum.Parse<Firmware>(firmware), isFactoryFresh: true, returnsStraight: true);

        bench.Run(async () =>
        {
            var table = (await bench.Check()).Table;
            Assert.Contains($"{height} is {15 * perMetre}, so", table);
            Assert.Contains($"Set it to {43 * perMetre}, or add", table);
            Assert.DoesNotContain("does not answer", table);
            await bench.Check(mayChange: true);
        });
        bench.Fly();

        Assert.Equal([43, 50, 57], bench.Emulator.Vehicles.Select(vehicle => vehicle.Parameters[height] / perMetre));
        Assert.Equal(2.5 * perMetre, bench[0].Parameters[acceleration]);
        Assert.Contains("d1 has landed", bench.Log);
        Assert.DoesNotContain("no longer ours", bench.Log);
    }

    [Fact]
    public void A_range_of_ground_stations_that_would_hide_our_loss_is_narrowed_to_ours()
    {
        using var bench = new Bench(Firmware.Ardupilot47);
        bench[0].Parameters["MAV_GCS_SYSID_HI"] = 255;

        bench.With(vehicle =>
            new ParameterCheck(vehicle, bench.Backup).Run(vehicle.Autopilot.Requirements(bench[0].Body.Spec, 250, 1))
        );

        Assert.Equal((250, 0), (bench[0].Parameters["MAV_GCS_SYSID"], bench[0].Parameters["MAV_GCS_SYSID_HI"]));
    }

    [Fact]
    public void Return_heights_in_metres_that_are_apart_are_kept()
    {
        using var bench = new Bench(Firmware.Ardupilot47, returnsStraight: true);
        bench[2].Parameters["RTL_ALT_M"] = 80;

        bench.Run(async () => Assert.NotNull((await bench.Check(mayChange: true)).Deployment));

        Assert.Empty(bench.Sent<ParamSet>());
    }

    [Theory]
    [InlineData(nameof(Firmware.Px4), "COM_RC_OVERRIDE", 1, 3)]
    [InlineData(nameof(Firmware.Px4), "COM_LOW_BAT_ACT", 0, 3)]
    [InlineData(nameof(Firmware.Ardupilot), "BATT_FS_LOW_ACT", 0, 2)]
    [InlineData(nameof(Firmware.Ardupilot), "RTL_ALT_TYPE", 1, 0)]
    [InlineData(nameof(Firmware.Ardupilot), "RTL_CLIMB_MIN", 3000, 0)]
    [InlineData(nameof(Firmware.Ardupilot47), "RTL_CLIMB_MIN_M", 30, 0)]
    public void An_unsafe_parameter_fails_until_it_is_set(string firmware, string name, double wrong, double right)
    {
        using var bench = new Bench(Enum.Parse<Firmware>(firmware), returnsStraight: true);
        bench[0].Parameters[name] = wrong;

        bench.Run(async () =>
        {
            Assert.Matches($"d1 Fail .*{name} is {wrong}, so", (await bench.Check()).Table);
            Assert.NotNull((await bench.Check(mayChange: true)).Deployment);
        });

        Assert.Equal(right, bench[0].Parameters[name]);
    }

    [Theory]
    [InlineData(nameof(Firmware.Px4), "COM_RCL_EXCEPT", 0, "leaves the flight.*set it to 4")]
    [InlineData(nameof(Firmware.Px4), "COM_RC_IN_MODE", 4, "no pilot can fly it")]
    [InlineData(nameof(Firmware.Px4), "NAV_RCL_ACT", 5, "stops its motors")]
    [InlineData(nameof(Firmware.Px4), "GF_ACTION", 4, "stops its motors")]
    [InlineData(nameof(Firmware.Ardupilot), "FS_OPTIONS", 16, "leaves the flight.*set it to 20")]
    [InlineData(nameof(Firmware.Ardupilot47), "FENCE_ALT_MAX_TP", 0, "not above home")]
    [InlineData(nameof(Firmware.Ardupilot), "BATT_ARM_VOLT", 0, "starts at full whatever the battery holds")]
    [InlineData(nameof(Firmware.Ardupilot), "BATT_CAPACITY", 8000, "about 118 Wh, and fleet.battery_wh is 60")]
    [InlineData(nameof(Firmware.Ardupilot), "BATT_LOW_VOLT", 10.5, "reaches only after it is empty")]
    [InlineData(nameof(Firmware.Ardupilot), "BATT2_MONITOR", 4, "only its first battery")]
    public void A_choice_that_is_the_operators_is_a_warning_and_is_never_changed(
        string firmware,
        string name,
        double value,
        string warning
    )
    {
        using var bench = new Bench(Enum.Parse<Firmware>(firmware));

        bench.Run(async () =>
        {
            Assert.DoesNotContain("d1 Warn", (await bench.Check()).Table);
            bench[0].Parameters[name] = value;
            var (deployment, table) = await bench.Check(mayChange: true);
            Assert.NotNull(deployment);
            Assert.Matches($"d1 Warn .*{warning}", table);
        });

        Assert.Empty(bench.Sent<ParamSet>());
    }

    [Fact]
    public void With_no_failsafe_for_its_transmitter_ArduCopter_is_not_said_to_leave()
    {
        using var bench = new Bench(Firmware.Ardupilot);
        (bench[0].Parameters["FS_OPTIONS"], bench[0].Parameters["FS_THR_ENABLE"]) = (16, 0);

        bench.Run(async () => Assert.DoesNotContain("d1 Warn", (await bench.Check()).Table));
    }

    [Theory]
    [InlineData(nameof(Firmware.Px4), "COM_RCL_EXCEPT", 0, true)]
    [InlineData(nameof(Firmware.Px4), "COM_RCL_EXCEPT", 4, false)]
    [InlineData(nameof(Firmware.Ardupilot), "FS_OPTIONS", 16, true)]
    [InlineData(nameof(Firmware.Ardupilot), "FS_OPTIONS", 20, false)]
    public void A_relay_beyond_its_transmitter_stays_only_with_the_advised_value(
        string firmware,
        string name,
        double value,
        bool leaves
    )
    {
        using var bench = new Bench(Enum.Parse<Firmware>(firmware));
        bench[0].Parameters[name] = value;

        bench.Fly(async () =>
        {
            await bench.Clock.Delay(90);
            bench[0].HasLostTransmitter = true;
            await bench.Clock.Delay(10);
            Assert.Equal(leaves, bench[0].FliesRoute);
        });
    }

    [Fact]
    public void After_the_preflight_a_stick_takes_a_PX4_out_of_Offboard_which_by_default_it_does_not()
    {
        using var bench = new Bench(Firmware.Px4, isFactoryFresh: true);
        bench.Run(() => bench.Check(mayChange: true));

        bench.Fly(async () =>
        {
            await bench.Clock.Delay(90);
            bench[1].Parameters["COM_RC_OVERRIDE"] = 1;
            bench[0].MoveSticks();
            bench[1].MoveSticks();
        });

        Assert.Contains("d1 was switched to Position by a pilot", bench.Log);
        Assert.DoesNotContain("d2 was switched", bench.Log);
    }

    [Theory]
    [InlineData(nameof(Firmware.Px4), "GF_ACTION", 4, 2)]
    [InlineData(nameof(Firmware.Px4), "GF_ACTION", 3, 3)]
    [InlineData(nameof(Firmware.Ardupilot), "FENCE_ACTION", 0, 1)]
    public void A_fence_of_ours_neither_stops_the_motors_nor_only_reports(
        string firmware,
        string name,
        double before,
        double after
    )
    {
        using var bench = new Bench(Enum.Parse<Firmware>(firmware));
        bench[0].Parameters[name] = before;

        bench.With(async vehicle =>
            await new ParameterCheck(vehicle, bench.Backup).Run(
                vehicle.Autopilot.FenceRequirements(await vehicle.Parameters.Read(vehicle.Autopilot.FenceSwitch))
            )
        );

        Assert.Equal(after, bench[0].Parameters[name]);
    }

    [Fact]
    public void On_flat_ground_a_fence_that_brings_two_returns_to_one_height_is_a_warning()
    {
        using var bench = new Bench(Firmware.Ardupilot, returnsStraight: true);
        foreach (var vehicle in bench.Emulator.Vehicles)
            (vehicle.Parameters["FENCE_TYPE"], vehicle.Parameters["FENCE_ALT_MAX"]) = (7, 47);
        bench[2].Parameters["RTL_ALT"] = 8000;

        bench.Run(async () =>
        {
            var (deployment, table) = await bench.Check(mayChange: true);
            Assert.NotNull(deployment);
            Assert.DoesNotContain("d1 Warn", table);
            Assert.Contains("d2 Warn return: FENCE_ALT_MAX holds a failsafe at 45 m above home", table);
            Assert.Contains("below its own height of 80 m", table);
        });

        Assert.Equal([43, 45, 45], bench.Emulator.Vehicles.Select(vehicle => vehicle.ReturnsAtM));
    }
}
