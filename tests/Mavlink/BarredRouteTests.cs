using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

/// <summary>A fleet in flight when a drone cannot use its return route.</summary>
public class BarredRouteTests
{
    [Fact]
    public void A_drone_on_its_way_home_keeps_clear_of_a_pilot_who_hovers_on_its_route()
    {
        using var bench = new Bench(Firmware.Ardupilot, ["fleet.count=2", """sensors=[{"at": [200, 0]}]"""]);
        var closestM = double.PositiveInfinity;

        bench.Fly(async () =>
        {
            await bench.Clock.Delay(90);
            var byDistance = bench.Emulator.Vehicles.OrderBy(vehicle => vehicle.Body.At.Length).ToList();
            var (piloted, ours) = (byDistance[0], byDistance[1]);
            piloted.Sticks = (1500, 1500, 1500);
            piloted.Switch(ArduPilot.Loiter);
            bench.Recall();
            Assert.True(await bench.Clock.Until(() => ours.FliesRoute, 20), bench.Log);
            piloted.Navigator.Aim(RouteBench.WaypointsOf(ours).MinBy(at => Math.Abs(at.XY.Length - 80)));
            Assert.True(
                await bench.Clock.Until(
                    () =>
                    {
                        closestM = Math.Min(closestM, ours.Body.At.DistanceTo(piloted.Body.At));
                        return !ours.IsArmed;
                    },
                    200
                ),
                bench.Log
            );
            Assert.InRange(ours.Body.At.DistanceTo(ours.Setup.Pad), 0, 1);
            piloted.Switch(piloted.Dialect.Modes.Land);
        });

        Assert.InRange(closestM, 5, 100);
    }

    [Fact]
    public void A_px4_that_rejects_a_route_in_flight_gets_its_last_one_back_and_lands_at_home()
    {
        using var bench = new Bench(
            Firmware.Px4,
            ["fleet.count=1", """sensors=[{"track": [[0, 60, 0], [60, 60, 0], [120, 20, 115]]}]"""]
        );

        bench.Fly(async () =>
        {
            await bench.Clock.Delay(55);
            var fenceM = RouteBench.WaypointsOf(bench[0]).Max(at => at.XY.Length) + 5;
            bench[0].Parameters["GF_MAX_HOR_DIST"] = fenceM;
            Assert.True(await bench.Clock.Until(() => !bench[0].Lists.IsMissionValid, 120), bench.Log);
            Assert.True(await bench.Clock.Until(() => bench[0].Lists.IsMissionValid, 15), bench.Log);
            Assert.All(RouteBench.WaypointsOf(bench[0]), at => Assert.InRange(at.XY.Length, 0, fenceM));
            bench.Recall();
        });

        Assert.False(bench[0].IsArmed);
        Assert.InRange(bench[0].Body.At.DistanceTo(bench[0].Setup.Pad), 0, 1);
    }

    [Theory]
    [InlineData(15, 230, 400)]
    [InlineData(900, 900, 900)]
    public void On_terrain_a_straight_return_is_raised_over_the_ground_and_never_lowered(
        int wasM,
        int leastM,
        int mostM
    )
    {
        using var bench = new Bench(changes: ["fleet.count=2"], file: RidgeSite.File);
        (bench[0].Parameters["RTL_RETURN_ALT"], bench[1].Parameters["RTL_ALT"]) = (wasM, 100 * wasM);

        bench.Run(async () => Assert.NotNull((await bench.Check(mayChange: true)).Deployment));

        Assert.InRange(bench[0].Parameters["RTL_RETURN_ALT"], leastM, mostM);
        Assert.InRange(bench[1].Parameters["RTL_ALT"] / 100, leastM, mostM);
    }
}
