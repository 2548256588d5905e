using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

public class StationTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Two_vehicles_with_one_id_are_reported_and_neither_is_commanded(bool atOneAddress)
    {
        using var bench = new Bench(Firmware.Px4);
        var backup = bench.Scenario with
        {
            Bases = [new(0, 50, 0)],
            Fleet = bench.Scenario.Fleet with { Drones = [bench.Scenario.Fleet.Drones[0]] },
        };
        using var link = new Link(
            "twin",
            atOneAddress ? bench.Air : new MemoryTransport { Far = bench.Wire },
            bench.Clock
        );
        using var second = new Emulator(backup, link, bench.Clock, Firmware.Px4);

        bench.Run(async () =>
        {
            await bench.Clock.Delay(8);
            bench.Wire.Sent.Clear();
            Assert.Contains(
                "system 1 seems to be two vehicles",
                (await Assert.ThrowsAsync<RefusedException>(() => bench.Check())).Message
            );
            Assert.Null(await bench.Station.Vehicles.First().Commands.Send(new CommandLong(1, Command: Command.Arm)));
        });

        Assert.DoesNotContain(bench.Sent<CommandLong>(), command => command.TargetSystem == 1);
    }

    [Fact]
    public void Each_vehicle_gets_only_its_own_answers_and_none_need_be_number_1()
    {
        using var bench = new Bench(
            changes: ["""fleet.drones=[{"system_id": 42}, {"system_id": 17}, {"system_id": 200}]"""],
            returnsStraight: true
        );

        bench.With(async _ =>
        {
            var heights = await Task.WhenAll(
                bench.Station.Vehicles.Select(vehicle => vehicle.Parameters.Read(vehicle.Autopilot.ReturnHeight.Name))
            );
            Assert.Equal([5000, 43, 57], heights);
            Assert.Equal(
                [42, 17, 200],
                (await VehicleDiscovery.Take(bench.Station, bench.Scenario, 1)).Select(vehicle => (int)vehicle.Id)
            );
        });
    }

    [Fact]
    public void A_gimbal_is_not_taken_for_its_autopilot_and_an_unknown_mode_has_a_name()
    {
        using var bench = new Bench(Firmware.Ardupilot);

        bench.With(async vehicle =>
        {
            bench[0].Switch(77);
            await bench.Clock.Delay(1.5);
            bench.AirLink.SendFirst(null, new Sender(1, 154), new Heartbeat(4, 26, 8, 128, 4));
            bench.AirLink.SendFirst(null, new Sender(9, 154), new Heartbeat(4, 26, 8, 128, 4));
            await bench.Clock.Delay(0.1);
            Assert.Equal(
                ("mode 77", false, 3),
                (vehicle.ModeName, vehicle.State.IsArmed, bench.Station.Vehicles.Count)
            );
        });
    }

    [Fact]
    public void Telemetry_is_asked_for_on_discovery_after_a_reboot_and_when_it_stops()
    {
        using var bench = new Bench(Firmware.Ardupilot);

        bench.With(async vehicle =>
        {
            bench[0].PowerOn();
            Assert.True(
                await bench.Clock.Until(
                    () => vehicle.State.Reboots == 1 && Readiness.Any(vehicle, bench[0].Body.Spec) is null,
                    15
                )
            );
            bench[0].Streams.SetInterval(Streams.PositionId, -1);
            await bench.Clock.Delay(5);
            Assert.InRange(bench.Clock.NowS - vehicle.State.PositionS, 0, 0.3);
        });
    }

    [Theory]
    [InlineData(false, "COM_OBL_RC_ACT", "05000000")]
    [InlineData(true, "FS_GCS_ENABLE", "0000A040")]
    public void An_integer_parameter_goes_bytewise_to_px4_and_as_a_float_to_ardupilot(
        bool isArduPilot,
        string name,
        string hex
    )
    {
        using var bench = new Bench(isArduPilot ? Firmware.Ardupilot : Firmware.Px4);

        bench.With(vehicle => vehicle.Parameters.Write(name, 5));

        Assert.Equal(hex, Convert.ToHexString(BitConverter.GetBytes(Assert.Single(bench.Sent<ParamSet>()).Bits)));
    }

    [Fact]
    public void An_accepted_change_of_mode_counts_only_when_the_heartbeat_shows_it()
    {
        using var bench = new Bench(Firmware.Px4);

        bench.With(async vehicle =>
            Assert.Contains(
                "would not enter Offboard: it accepted, and nothing happened",
                (
                    await Assert.ThrowsAsync<RefusedException>(() =>
                        vehicle.Commands.SetMode(Autopilot.Px4.Modes.Stream, () => true)
                    )
                ).Message
            )
        );
    }

    [Fact]
    public void A_refusal_carries_the_reason_that_came_in_chunks()
    {
        using var bench = new Bench(Firmware.Px4);

        bench.With(async vehicle =>
        {
            bench[0].Switch(Autopilot.Px4.Modes.Land);
            Assert.EndsWith(
                "(Arming denied: Resolve system health failures first)",
                (await Assert.ThrowsAsync<RefusedException>(() => vehicle.Commands.Arm(() => true))).Message
            );
        });
    }

    [Fact]
    public void Timeouts_grow_to_fit_a_slow_link()
    {
        using var bench = new Bench(Firmware.Px4, impairment: new Impairment(DelayS: 0.9));

        bench.With(async vehicle =>
        {
            for (var i = 0; i < 12; i++)
                await vehicle.Parameters.Read(i % 2 == 0 ? "RTL_TYPE" : "GF_ACTION");
            await bench.Clock.Delay(5);
            bench.Wire.Sent.Clear();
            await vehicle.Parameters.Read("NAV_DLL_ACT");
        });

        Assert.Single(bench.Sent<ParamRequestRead>());
    }

    [Fact]
    public void A_watcher_sees_the_vehicles_and_cannot_reach_them()
    {
        using var bench = new Bench();
        var watcher = new MemoryTransport();
        bench.Station.Forward(watcher);
        watcher.Inbox.Enqueue(
            (watcher, CodecTests.Encode(new CommandLong(1, Command: Command.Arm, TargetSystem: 1), system: 254))
        );

        bench.With(_ => Task.CompletedTask);

        Assert.Equal([1, 2, 3], watcher.Sent.Select(frame => (int)new Packet(frame).From.System).Distinct().Order());
        Assert.DoesNotContain(bench.Sent<CommandLong>(), command => command.Command == Command.Arm);
    }
}
