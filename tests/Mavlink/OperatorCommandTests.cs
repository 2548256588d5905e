using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

public class OperatorCommandTests
{
    [Fact]
    public void Held_drones_stop_and_none_launches_until_they_are_resumed()
    {
        using var bench = new Bench();

        Fly(bench, (35, OperatorCommand.Hold, null), (100, OperatorCommand.Resume, null));

        var frames = bench.Frames;
        Assert.All(frames[45].Drones.Zip(frames[99].Drones), drone =>
            Assert.InRange(drone.First.At.DistanceTo(drone.Second.At), 0, 1)
        );
        Assert.Equal([false, true], ((int[])[99, 200]).Select(t => frames[t].Connected(bench.Scenario)[0]));
    }

    /// <summary>With routes it also keeps enough for a lost link and a headwind.</summary>
    [Theory]
    [InlineData("direct", 20)]
    [InlineData("routes", 30)]
    public void A_held_drone_still_goes_home_on_the_last_of_its_battery(string lostLink, int batteryWh)
    {
        using var bench = new Bench(
            changes: [$"fleet.battery_wh={batteryWh}", $"fleet.lost_link={lostLink}", "run.duration_s=600"]
        );

        var summary = Fly(bench, (70, OperatorCommand.Hold, null));

        Assert.Contains("cannot hold any longer", bench.Log);
        Assert.InRange(summary.LowestBattery!.Value, 0.15, 0.4);
    }

    [Fact]
    public void A_drone_that_is_returned_stays_home_and_a_spare_takes_its_place()
    {
        using var bench = new Bench();

        Fly(bench, (90, OperatorCommand.Return, 0));

        Assert.Equal(
            (DroneState.Ground, true),
            (bench.Frames[235].Drones[0].State, bench.Frames[235].Connected(bench.Scenario)[0])
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_drone_that_is_landed_comes_down_where_it_is(int drone)
    {
        using var bench = new Bench();

        Fly(bench, (90, OperatorCommand.Land, drone));

        var (before, after) = (bench.Frames[90].Drones[drone], bench.Frames[235].Drones[drone]);
        Assert.True(
            after.State == DroneState.Ground && after.At.XY.DistanceTo(before.At.XY) < 5 && after.At.Length > 50,
            $"{after}"
        );
    }

    [Fact]
    public void No_order_for_all_takes_a_vehicle_from_a_pilot()
    {
        using var bench = new Bench(Firmware.Px4);

        bench.Fly(async () =>
        {
            await bench.Clock.Delay(80);
            bench[0].Switch(SwarmControl.Mavlink.Autopilots.Px4.Position);
            foreach (
                var command in (OperatorCommand[])[OperatorCommand.Hold, OperatorCommand.Resume, OperatorCommand.Land]
            )
            {
                await bench.Clock.Delay(5);
                bench.Flight!.Interventions.Enqueue(new Intervention(0, command, null, []));
            }
            await bench.Clock.Delay(10);
            Assert.Equal(SwarmControl.Mavlink.Autopilots.Px4.Position, bench[0].Mode);
            bench[0].Switch(bench[0].Dialect.Modes.Land);
        });

        Assert.Contains("d1 is not ours, so the order does not reach it", bench.Log);
    }

    [Fact]
    public void A_swap_is_marked_only_when_the_gauge_agrees()
    {
        using var bench = new Bench(
            changes: ["fleet.count=1", "fleet.swap_s=900", "run.duration_s=500", "sensors.0.track=[[0, 90, 0]]"]
        );

        bench.Fly(async () =>
        {
            void Order(OperatorCommand command) =>
                bench.Flight!.Interventions.Enqueue(new Intervention(0, command, 0, []));
            await bench.Clock.Delay(150);
            Order(OperatorCommand.Return);
            await bench.Clock.Until(() => bench.Log.Contains("swap its battery"));
            Order(OperatorCommand.Swapped);
            await bench.Clock.Delay(1);
            bench[0].Body.BatteryJ = bench[0].Body.Spec.BatteryJ;
            await bench.Clock.Delay(3);
            Order(OperatorCommand.Swapped);
            Order(OperatorCommand.Resume);
        });

        Assert.Matches("(?s)still reports.*has a fresh battery.*launches", bench.Log);
    }

    private static Summary Fly(Bench bench, params (double AtS, OperatorCommand Command, int? Drone)[] orders) =>
        bench.Fly(async () =>
        {
            var startS = bench.Clock.NowS;
            foreach (var (atS, command, drone) in orders)
            {
                await bench.Clock.Delay(startS + atS - bench.Clock.NowS);
                bench.Flight!.Interventions.Enqueue(new Intervention(0, command, drone, []));
            }
        });
}
