using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

public class OtherStationTests
{
    private static readonly byte[] MissionPlanner = CodecTests.Encode(new Heartbeat(0, 6, 8, 0, 4), 255, 190);

    [Fact]
    public void A_station_on_our_own_address_is_named_by_the_preflight()
    {
        using var bench = new Bench();
        using var beats = bench.Clock.Every(1, () => bench.Wire.Inbox.Enqueue((bench.Air, MissionPlanner)));

        bench.Run(async () =>
            Assert.Contains(
                "Warn link loss: another ground station (system 255, component 190)",
                (await bench.Check()).Table
            )
        );
    }

    [Fact]
    public void A_station_that_joins_in_flight_is_named_once()
    {
        using var bench = new Bench();

        bench.Fly(async () =>
        {
            await bench.Clock.Delay(30);
            bench.Wire.Inbox.Enqueue((bench.Air, MissionPlanner));
        });

        Assert.Single(bench.Log.Split('\n'), line => line.Contains("another ground station (system 255"));
    }

    [Fact]
    public void An_echo_of_our_heartbeat_is_no_other_station()
    {
        using var bench = new Bench();
        bench.Wire.Loses = frame =>
        {
            bench.Wire.Inbox.Enqueue((bench.Air, frame));
            return false;
        };

        bench.Run(() => bench.Clock.Delay(3));

        Assert.NotEmpty(bench.Sent<Heartbeat>());
        Assert.Empty(bench.Station.Rivals);
    }

    [Fact]
    public void A_watcher_that_may_send_reaches_a_vehicle_with_all_but_what_counts_as_a_heartbeat()
    {
        using var bench = new Bench(Firmware.Ardupilot);
        var watcher = new MemoryTransport();
        bench.Station.Forward(watcher, maySend: true);
        var brake = CodecTests.Encode(new CommandLong(1, 17, Command: Command.SetMode, TargetSystem: 1), 255, 190);
        var sticks = CodecTests.Encode(new RcChannelsOverride(1500, TargetSystem: 1), 255, 190);

        bench.Fly(async () =>
        {
            await bench.Clock.Delay(60);
            watcher.Inbox.Enqueue((watcher, [.. MissionPlanner, .. sticks, .. brake]));
            await bench.Clock.Delay(3);
            bench[0].Switch(bench[0].Dialect.Modes.Land);
        });

        Assert.Contains("d1 was switched to BRAKE", bench.Log);
        Assert.DoesNotContain(bench.Sent<Heartbeat>(), beat => beat.CustomMode == 0);
        Assert.Empty(bench.Sent<RcChannelsOverride>());
    }
}
