using SwarmControl.Engine.Events;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

/// <summary>From a pilot's first move to the operator's taking the vehicle back.</summary>
public class TakeoverTests
{
    [Theory]
    [InlineData(nameof(Firmware.Px4), "stick", Px4.Position)]
    [InlineData(nameof(Firmware.Px4), "switch", Px4.Position)]
    [InlineData(nameof(Firmware.Ardupilot), "stick", ArduPilot.Loiter)]
    [InlineData(nameof(Firmware.Ardupilot), "switch", ArduPilot.Loiter)]
    [InlineData(nameof(Firmware.Ardupilot), "stick with the throttle down", ArduPilot.Brake)]
    public void A_pilot_takes_a_relay_the_fleet_heals_and_only_the_operator_hands_it_back(
        string firmware,
        string move,
        uint mode
    )
    {
        using var bench = new Bench(Enum.Parse<Firmware>(firmware), ["run.duration_s=220"]);
        var (relay, throttle) = (bench[0], (ushort)(move.Contains("down") ? 1000 : 1500));
        relay.Sticks = (1500, 1500, throttle);

        var summary = bench.Fly(async () =>
        {
            await bench.Clock.Delay(90);
            var heightM = relay.Body.At.Z;
            Assert.False(bench[2].IsArmed);
            if (move == "switch")
                relay.Switch(mode);
            else
                relay.Sticks = (1900, 1500, throttle);
            relay.MoveSticks();
            Assert.True(await bench.Clock.Until(() => relay.Mode == mode, 1));
            relay.Sticks = (1500, 1500, throttle);

            // An order for the whole fleet does not take it back.
            await bench.Clock.Delay(5);
            bench.Flight!.Interventions.Enqueue(new Intervention(0, OperatorCommand.Resume, null, []));
            Assert.False(await bench.Clock.Until(() => relay.Mode != mode, 70));
            Assert.True(bench[2].Body.At.XY.Length > 50, bench.Log);
            Assert.Equal(heightM, relay.Body.At.Z, 1.0);
            bench.Flight.Orders.Enqueue("take d1");
            Assert.True(await bench.Clock.Until(() => relay.Mode == relay.Dialect.Modes.Stream, 5));
        });

        Assert.All(bench.Frames.Where(frame => frame.TimeS is > 150 and < 220), frame =>
            Assert.True(frame.Connected(bench.Scenario)[0])
        );
        Assert.InRange(summary.MinSeparationM!.Value, 5, 100);
        Assert.Contains("d1 is ours", bench.Log);
        Assert.InRange(relay.Body.At.DistanceTo(relay.Setup.Pad), 0, 2);
    }

    [Theory]
    [InlineData(1500, 1620, 1500, 10)] // A light touch.
    [InlineData(1500, 1900, 1500, 0.2)] // One report.
    [InlineData(1500, 900, 900, 10)] // A receiver that has lost its transmitter.
    [InlineData(1100, 1900, 1500, 10)] // A channel that was never at rest.
    public void What_is_not_a_pilots_stick_takes_nothing(ushort restUs, ushort rollUs, ushort throttleUs, double forS)
    {
        using var bench = new Bench(Firmware.Ardupilot, ["run.duration_s=80"]);
        bench[0].Sticks = (restUs, 1500, 1500);

        bench.Fly(async () =>
        {
            await bench.Clock.Delay(50);
            bench[0].Sticks = (rollUs, 1500, throttleUs);
            await bench.Clock.Delay(forS);
            bench[0].Sticks = (restUs, 1500, 1500);
        });

        Assert.Contains("d1 has landed", bench.Log);
        Assert.DoesNotContain("no longer ours", bench.Log);
    }

    [Fact]
    public void A_link_with_no_room_for_sticks_says_so()
    {
        using var bench = new Bench(Firmware.Ardupilot, budget: 1400);

        bench.Run(async () => Assert.Contains("d1 Warn pilot: on a link this full", (await bench.Check()).Table));
    }

    [Fact]
    public void A_failsafe_that_leaves_arducopter_in_guided_is_shown()
    {
        using var bench = new Bench(Firmware.Ardupilot, ["run.duration_s=80"]);

        bench.Fly(async () =>
        {
            await bench.Clock.Delay(50);
            bench[0].HasLostTransmitter = true;
            await bench.Clock.Delay(5);
            bench[0].HasLostTransmitter = false;
        });

        Assert.Matches("(?s)d1 reports CRITICAL in GUIDED.*d1 no longer reports CRITICAL", bench.Log);
    }
}
