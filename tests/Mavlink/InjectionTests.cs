using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;
using SwarmControl.Sim.Injection;

namespace SwarmControl.Tests.Mavlink;

public class InjectionTests
{
    [Theory]
    [InlineData("""{"type": "radio-down", "for_s": 40}""", "counts as lost")]
    [InlineData("""{"type": "lossy-uplink", "share": 1, "for_s": 20}""", "lost our link, and is on its return route")]
    [InlineData("""{"type": "gps-drift", "speed_mps": 0.5}""", "is unsure of its position")]
    [InlineData("""{"type": "weak-battery", "drain": 7}""", "launches to relieve")]
    [InlineData(
        """{"type": "new-zone", "area": [[80, -20], [120, -20], [120, 10], [80, 10]]}""",
        "A no-fly zone is declared"
    )]
    [InlineData("""{"type": "wind", "speed_mps": 3}""", "The fleet is home")]
    public void An_emulated_fleet_suffers_a_fault_and_has_the_sensor_again_by_the_end(string fault, string line)
    {
        using var bench = new Bench(changes: [$"events=[{fault}]", "events.0.at_s=100"]);

        bench.Fly(injects: true);

        Assert.Contains(line, bench.Log);
        Assert.True(bench.Frames[235].Connected(bench.Scenario)[0], bench.Log);
    }

    [Fact]
    public void A_lossy_uplink_is_refused_for_a_firmwares_simulator()
    {
        using var bench = new Bench(changes: ["""events=[{"at_s": 10, "type": "lossy-uplink", "share": 0.3}]"""]);
        bench.Air.Loses = bytes => new Packet(bytes).Is(out AutopilotVersion _);

        bench.Run(async () =>
        {
            var deployment = (await bench.Check()).Deployment!;
            var refusal = await Assert.ThrowsAsync<RefusedException>(() => FaultInjector.For(deployment));
            Assert.Contains(
                "a lossy-uplink needs the emulator, or a link for each vehicle; take out the event at 10 s",
                refusal.Message
            );
        });
    }

    [Fact]
    public void An_emulated_drone_that_is_added_is_silent_until_then_and_then_serves()
    {
        using var bench = new Bench(
            changes:
            [
                "fleet.count=1",
                """events=[{"at_s": 80, "type": "drone-added"}]""",
                "sensors.0.track=[[0, 200, 0]]",
                "run.duration_s=300",
            ]
        );

        bench.Fly(meanwhile: async () =>
        {
            await bench.Clock.Delay(70);
            Assert.False(bench[1].IsOn);
        });

        Assert.True(bench.Frames[290].Connected(bench.Scenario)[0], bench.Log);
    }

    [Theory]
    [InlineData(nameof(Firmware.Px4), "SIH_T_MAX", 5, "is not known to be simulated")]
    [InlineData(nameof(Firmware.Ardupilot), "SIM_RATE", 1, "is not known to be simulated")]
    [InlineData(nameof(Firmware.Px4), "SYS_AUTOSTART", 10040, "has no wind")]
    public void Nothing_is_injected_into_a_vehicle_that_may_be_real_or_cannot_play_it(
        string firmware,
        string parameter,
        double value,
        string message
    )
    {
        using var bench = new Bench(
            Enum.Parse<Firmware>(firmware),
            ["""events=[{"at_s": 10, "type": "wind", "speed_mps": 2}]"""]
        );
        bench.Air.Loses = bytes => new Packet(bytes).Is(out AutopilotVersion _);
        foreach (var vehicle in bench.Emulator.Vehicles)
            vehicle.Parameters[parameter] = value;

        bench.Run(async () =>
            Assert.Contains(
                message,
                (
                    await Assert.ThrowsAsync<RefusedException>(async () =>
                        await FaultInjector.For((await bench.Check()).Deployment!)
                    )
                ).Message
            )
        );

        Assert.Empty(bench.Sent<ParamSet>());
    }
}
