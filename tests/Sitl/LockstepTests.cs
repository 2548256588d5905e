using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;
using SwarmControl.Sim.Sitl;
using SwarmControl.Tests.Mavlink;

namespace SwarmControl.Tests.Sitl;

public class LockstepTests
{
    [Fact]
    public void A_vehicle_that_is_ahead_is_paused_until_our_clock_has_caught_up()
    {
        List<bool> pauses = [];
        var lockstep = new Lockstep(1, (_, isPaused) => pauses.Add(isPaused));

        foreach (var uptimeS in (double[])[7, 7.04, 7.08, 7.2])
            lockstep.Hear(0, uptimeS);
        lockstep.Advance(0.05, default);
        Assert.Equal([true], pauses);

        lockstep.Advance(0.15, default);
        Assert.Equal([true, false], pauses);
    }

    [Fact]
    public async Task Our_clock_waits_for_a_vehicle_that_is_behind()
    {
        var (lockstep, isHeard) = (new Lockstep(1, (_, _) => { }), false);
        lockstep.Hear(0, 7);
        lockstep.Hear(0, 7.04);
        var waited = Task.Run(() => lockstep.Advance(1, default) is null && Volatile.Read(ref isHeard));

        await Task.Delay(50);
        Volatile.Write(ref isHeard, true);
        lockstep.Hear(0, 8);

        Assert.True(await waited);
    }

    [Fact]
    public void A_used_battery_is_refilled_after_the_time_of_a_swap()
    {
        using var bench = new Bench(Firmware.Ardupilot, ["fleet.swap_s=40"]);
        bench.Emulator.HasCrew = false;
        bool IsRefilled() => bench.Sent<CommandLong>().Exists(order => order.Command == Command.ResetBattery);

        bench.Run(async () =>
        {
            var crew = new SitlCrew((await bench.Check()).Deployment!, _ => Assert.Fail("nothing is armed"));
            bench[0].Body.BatteryJ /= 2;
            using var working = bench.Clock.Every(SitlCrew.PeriodS, crew.Work);
            Assert.False(await bench.Clock.Until(IsRefilled, 39));
            Assert.True(await bench.Clock.Until(IsRefilled, 4));
        });
    }
}
