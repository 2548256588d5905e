using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

/// <summary>A pilot wins even when we cannot hear that they have taken over, and so does a failsafe.</summary>
public class PilotTests
{
    [Theory]
    [InlineData(0, Px4.Position, false)]
    [InlineData(0, Px4.Position, true)]
    [InlineData(1, ArduPilot.Loiter, false)]
    [InlineData(1, ArduPilot.Loiter, true)]
    public void A_pilot_who_takes_over_while_the_downlink_is_dead_keeps_control(int drone, uint mode, bool isToldToLand)
    {
        using var bench = new Bench();

        bench.Fly(async () =>
        {
            await bench.Clock.Delay(90);
            LoseDownlink(bench, drone);
            await bench.Clock.Delay(2);
            bench[drone].Switch(mode);
            if (isToldToLand)
                bench.Flight!.Interventions.Enqueue(new Intervention(0, OperatorCommand.Land, drone, []));
            Assert.False(await bench.Clock.Until(() => bench[drone].Mode != mode, 40));
        });

        Assert.Contains("may be in a pilot's hands", bench.Log);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_vehicle_that_cannot_be_heard_returns_by_its_failsafe_and_the_others_fly_on(int drone)
    {
        using var bench = new Bench(changes: ["fleet.count=4", """sensors=[{"at": [200, 0]}, {"at": [-200, 0]}]"""]);

        bench.Fly(async () =>
        {
            await bench.Clock.Delay(90);
            Assert.All(bench.Emulator.Vehicles, vehicle => Assert.True(vehicle.IsArmed));
            LoseDownlink(bench, drone);
            bench.Wire.Sent.Clear();
            Assert.True(await bench.Clock.Until(() => bench[drone].FliesRoute, 20));
            Assert.False(
                await bench.Clock.Until(() => bench.Emulator.Vehicles.Any(v => v != bench[drone] && v.IsInFailsafe), 30)
            );
            Assert.DoesNotContain(bench.Sent<CommandLong>(), command =>
                command.Command == Command.SetMode && command.TargetSystem == drone + 1
            );
        });
    }

    [Fact]
    public void A_px4_on_waypoints_climbs_clear_while_it_cannot_be_heard_and_returns_once_it_can()
    {
        using var bench = new Bench(Firmware.Px4, returnsStraight: true);

        bench.Fly(
            async () =>
            {
                await bench.Clock.Delay(100);
                LoseDownlink(bench, 0);
                await bench.Clock.Delay(40);
                Assert.Equal(Autopilot.Px4.Modes.Hold, bench[0].Mode);
                Assert.Equal(bench[0].ReturnHeightM, bench[0].Body.At.Z, 1.0);
                bench.Air.Loses = _ => false;
                Assert.True(await bench.Clock.Until(() => bench[0].Mode == Autopilot.Px4.Modes.Return, 3));
            },
            Control.Mission
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_px4_in_a_failsafe_return_is_adopted_only_if_the_operator_says_so(bool isAllowed)
    {
        using var bench = new Bench(Firmware.Px4);
        bench.Station.AdoptsFailsafes = isAllowed;

        bench.With(async vehicle =>
        {
            await vehicle.Commands.Arm(() => true);
            await vehicle.Commands.Send(vehicle.Autopilot.TakeOff(488, 30));
            await bench.Clock.Delay(30);
            bench[0].Switch(vehicle.Autopilot.Modes.Return, isFailsafe: true);
            var (deployment, table) = await bench.Check();
            Assert.Equal((isAllowed, !isAllowed), (deployment!.Adopts(vehicle), table.Contains("--adopt-failsafe")));
        });
    }

    [Fact]
    public void Resets_of_an_estimator_are_not_two_vehicles_on_one_id()
    {
        using var bench = new Bench();

        bench.Fly(async () =>
        {
            await bench.Clock.Delay(90);
            for (var i = 0; i < 6; i++)
            {
                bench[1].Body.ResetEstimate(new Vec3(i % 2 == 0 ? 12 : -12, 0, 0));
                await bench.Clock.Delay(1.5);
            }
        });

        Assert.DoesNotContain("no longer ours", bench.Log);
    }

    [Theory]
    [InlineData(500)]
    [InlineData(-500)]
    [InlineData(-60_000)]
    public void Two_vehicles_on_one_id_are_noticed_at_one_position_a_second(int clockOffsetMs)
    {
        var state = new VehicleState();
        void Hear(double nowS, int bootMs, int lat) =>
            state.Apply(
                new Packet(CodecTests.Encode(new GlobalPositionInt((uint)bootMs, lat, 85_000_000, 0, 0, 0, 0, 0, 0))),
                nowS
            );

        for (var second = 100; second < 106; second++)
        {
            Hear(second, 1000 * second, 474_000_000);
            Hear(second + 0.5, (1000 * second) + clockOffsetMs, 474_001_000);
        }

        Assert.True(state.DoubledUntilS > 106);
    }

    [Fact]
    public void A_vehicle_that_seems_doubled_is_stopped_by_a_setpoint_that_names_no_place()
    {
        using var bench = new Bench(Firmware.Ardupilot);

        bench.Fly(async () =>
        {
            await bench.Clock.Until(() => bench[0].Body.Velocity.Length > 6);
            bench.Station.Vehicles.First().State.DoubledUntilS = bench.Clock.NowS + 5;
            bench.Wire.Sent.Clear();
            await bench.Clock.Delay(3);
            Assert.InRange(bench[0].Body.Velocity.Length, 0, 2.5);
            var stop = Assert.Single(bench.Sent<SetPositionTargetGlobalInt>(), target => target.TargetSystem == 1);
            Assert.Equal((7, 0, 0), (stop.TypeMask & 63, stop.Vx, stop.Vy));
        });
    }

    private static void LoseDownlink(Bench bench, int drone) =>
        bench.Air.Loses = frame => new Packet(frame).From.System == drone + 1;
}
