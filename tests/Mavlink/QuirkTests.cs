using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

/// <summary>The emulator has each known quirk of the real firmwares, and a whole flight triggers none.</summary>
public class QuirkTests
{
    [Fact]
    public void Ardupilot_sinks_to_the_ground_in_loiter()
    {
        using var bench = new Bench(Firmware.Ardupilot);

        bench.With(async vehicle =>
        {
            await Hover(vehicle);
            await vehicle.Commands.SetMode(ArduPilot.Loiter, () => true);
            Assert.True(await bench.Clock.Until(() => bench[0].Body.IsLanded, 30));
        });
    }

    [Fact]
    public void Px4_accepts_a_reposition_20_m_above_home_and_descends_to_the_ground()
    {
        using var bench = new Bench(Firmware.Px4);

        bench.With(async vehicle =>
        {
            await Hover(vehicle);
            var order = new CommandInt(
                -1,
                1,
                0,
                float.NaN,
                vehicle.State.Position.Lat,
                vehicle.State.Position.Lon,
                20,
                Command.Reposition,
                Frame: MavFrame.AboveHomeInt
            );
            Assert.Equal(CommandResult.Accepted, await vehicle.Commands.Send(order));
            Assert.True(await bench.Clock.Until(() => bench[0].Body.IsLanded, 30));
        });
    }

    [Fact]
    public void Px4_leaves_offboard_and_sinks_after_a_second_without_setpoints()
    {
        using var bench = new Bench(Firmware.Px4, isFactoryFresh: true);

        bench.With(async vehicle =>
        {
            await Hover(vehicle);
            var here = vehicle.State.Position;
            var hold = new SetPositionTargetGlobalInt(
                0,
                here.Lat,
                here.Lon,
                here.Alt / 1000f,
                0,
                0,
                0,
                0,
                0,
                0,
                0,
                0,
                3520,
                1,
                1,
                MavFrame.GlobalInt
            );
            using (bench.Clock.Every(0.1, () => vehicle.SendFirst(hold)))
                await vehicle.Commands.SetMode(Autopilot.Px4.Modes.Stream, () => true);
            await bench.Clock.Delay(7);
            Assert.Equal("Position", vehicle.ModeName);
            Assert.InRange(bench[0].Body.At.Z, 0, 7);
        });
    }

    [Fact]
    public void Px4_arms_itself_to_start_a_mission_so_storing_one_never_starts_it()
    {
        using var bench = new Bench(Firmware.Px4);

        bench.With(async vehicle =>
        {
            await vehicle.Lists.Replace(
                ListKind.Mission,
                [new MissionItem(Command.TakeOff, MavFrame.AboveHome, 47.397742, 8.545594, 10)]
            );
            await vehicle.Lists.Rewind();
            Assert.DoesNotContain(bench.Sent<CommandLong>(), command => command.Command == Command.StartMission);
            Assert.Equal(
                CommandResult.Denied,
                await vehicle.Commands.Send(new CommandLong(Command: Command.StartMission))
            );
            await vehicle.Commands.Achieve(
                "start",
                new CommandLong(Command: Command.StartMission),
                () => vehicle.State.IsArmed,
                () => true
            );
            Assert.True(await bench.Clock.Until(() => bench[0].Body.At.Z > 8, 20));
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_flight_never_asks_for_loiter_and_sends_px4_only_altitudes_above_sea_level(bool byWaypoints)
    {
        using var bench = new Bench(returnsStraight: byWaypoints);

        bench.Fly(control: byWaypoints ? SwarmControl.Mavlink.Fleet.Control.Mission : default);

        var commands = bench.Sent<CommandLong>();
        Assert.DoesNotContain(commands, command =>
            command is { Command: Command.SetMode, TargetSystem: 2, Param2: ArduPilot.Loiter }
        );
        Assert.Equal(
            [493, 5],
            commands
                .Where(command => command.Command == Command.TakeOff)
                .OrderBy(command => command.TargetSystem)
                .Select(command => command.Param7)
        );
        var places = bench
            .Sent<SetPositionTargetGlobalInt>()
            .Select(target => (target.CoordinateFrame, target.Alt))
            .Concat(bench.Sent<CommandInt>().Select(go => (go.Frame, go.Z)))
            .ToList();
        Assert.NotEmpty(places);
        Assert.All(places, place =>
            Assert.True(place is (MavFrame.Global or MavFrame.GlobalInt, >= 488 and < 523), $"{place}")
        );
    }

    private static async Task Hover(Vehicle vehicle)
    {
        await vehicle.Commands.SetMode(vehicle.Autopilot.Modes.Hold, () => true);
        await vehicle.Commands.Arm(() => true);
        await vehicle.Commands.Send(vehicle.Autopilot.TakeOff(488, 10));
        await vehicle.Clock.Delay(15);
        Assert.InRange(vehicle.State.Position.RelativeAlt, 9000, 11_000);
    }
}
