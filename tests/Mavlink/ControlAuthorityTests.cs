using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

/// <summary>
/// We never override a pilot or a failsafe, and never leave a vehicle airborne with nothing in control.
/// </summary>
public class ControlAuthorityTests
{
    [Fact]
    public void A_vehicle_that_hears_us_but_cannot_be_heard_is_sent_home()
    {
        using var bench = new Bench(Firmware.Ardupilot);

        bench.Fly(async () =>
        {
            await bench.Clock.Delay(90);
            bench.Air.Loses = frame => new Packet(frame).From.System == 2;
        });

        Assert.True(!bench[1].IsArmed && bench[1].Body.At.DistanceTo(bench[1].Setup.Pad) < 2);
    }

    [Fact]
    public void A_vehicle_that_a_pilot_landed_stays_down_after_it_is_powered_up()
    {
        using var bench = new Bench(Firmware.Ardupilot, ["fleet.count=2"]);

        bench.Fly(async () =>
        {
            await bench.Clock.Delay(60);
            bench[0].Switch(Autopilot.ArduPilot.Modes.Land);
            await bench.Clock.Until(() => !bench[0].IsArmed);
            bench[0].PowerOff();
            await bench.Clock.Delay(5);
            bench[0].PowerOn();
            await bench.Clock.Delay(30);
            bench.Flight!.Orders.Enqueue("take d1");
            Assert.False(await bench.Clock.Until(() => bench[0].IsArmed, 80));
        });
    }

    [Fact]
    public void A_vehicle_that_is_disarmed_during_its_launch_is_not_armed_again()
    {
        using var bench = new Bench(Firmware.Ardupilot, ["fleet.count=2"]);
        bench.Wire.Loses = frame =>
            new Packet(frame).Is(out CommandLong command) && command is { Command: Command.TakeOff, TargetSystem: 1 };

        bench.Fly(async () =>
        {
            await bench.Clock.Until(() => bench[0].IsArmed);
            await bench.Clock.Delay(2);
            bench[0].Disarm();
            Assert.False(await bench.Clock.Until(() => bench[0].IsArmed, 100));
        });

        Assert.Contains("d1 was disarmed during its launch", bench.Log);
    }

    [Fact]
    public void A_recall_calls_off_a_launch_that_is_still_trying_to_arm()
    {
        using var bench = new Bench();
        bench.Wire.Loses = frame => new Packet(frame).Is(out CommandLong command) && command.Command == Command.Arm;

        var summary = bench.Fly(async () =>
        {
            await bench.Clock.Delay(5);
            bench.Recall();
            await bench.Clock.Delay(0.2);
            bench.Wire.Loses = _ => false;
            Assert.False(await bench.Clock.Until(() => bench.Emulator.Vehicles.Any(vehicle => vehicle.IsArmed), 40));
        });

        Assert.Equal(0, summary.EnergyJ);
    }

    [Fact]
    public void A_failsafe_that_holds_px4_during_take_off_is_not_cancelled()
    {
        using var bench = new Bench(Firmware.Px4);

        bench.Fly(async () =>
        {
            await bench.Clock.Until(() => bench[0].Body.At.Z > 1);
            bench[0].Switch(Autopilot.Px4.Modes.Hold, isFailsafe: true);
            Assert.False(await bench.Clock.Until(() => bench[0].Mode != Autopilot.Px4.Modes.Hold, 20));
            bench[0].Switch(Autopilot.Px4.Modes.Land, isFailsafe: true);
        });

        Assert.Contains("d1 is in a failsafe", bench.Log);
    }

    [Fact]
    public void A_vehicle_whose_mode_changes_after_the_preflight_is_not_adopted()
    {
        using var bench = new Bench(Firmware.Ardupilot);

        bench.With(async vehicle =>
        {
            await vehicle.Commands.SetMode(vehicle.Autopilot.Modes.Hold, () => true);
            await vehicle.Commands.Arm(() => true);
            await vehicle.Commands.Send(vehicle.Autopilot.TakeOff(488, 20));
            await bench.Clock.Delay(20);
            var deployment = (await bench.Check()).Deployment!;
            Assert.True(deployment.Adopts(vehicle));
            bench[0].Switch(vehicle.Autopilot.Modes.Return);
            await bench.Clock.Delay(1.5);
            Assert.False(deployment.Adopts(vehicle));
        });
    }

    [Fact]
    public void A_late_frame_is_not_a_reboot()
    {
        using var bench = new Bench();

        bench.With(async vehicle =>
        {
            var old = CodecTests.Encode(vehicle.State.Position, system: 1);
            await bench.Clock.Delay(10);
            bench.Wire.Inbox.Enqueue((bench.Air, old));
            await bench.Clock.Delay(1);
            Assert.Equal(0, vehicle.State.Reboots);
        });
    }

    [Fact]
    public void A_vehicle_that_was_given_up_as_doubled_is_sent_home_once_that_clears()
    {
        using var bench = new Bench(Firmware.Ardupilot);

        bench.Fly(async () =>
        {
            await bench.Clock.Delay(80);
            bench.Station.Vehicles.First().State.DoubledUntilS = bench.Clock.NowS + 5;
        });

        Assert.InRange(bench[0].Body.At.Length, 0, 2);
        Assert.Contains(Readiness.Doubled, bench.Log);
    }
}
