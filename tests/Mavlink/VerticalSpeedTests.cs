using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

public class VerticalSpeedTests
{
    [Theory]
    [InlineData(false, 1.5)]
    [InlineData(true, 4)]
    public void A_vehicles_descent_is_raised_only_when_asked_and_is_planned_with(bool isAsked, double descentMps)
    {
        using var bench = new Bench(changes: ["fleet.max_climb_mps=4"], isFactoryFresh: true)
        {
            Options = new(RaisesDescent: isAsked),
        };

        bench.Run(async () =>
        {
            var (deployment, table) = await bench.Check(mayChange: true);

            Assert.Equal(descentMps, bench[0].Parameters["MPC_Z_VEL_MAX_DN"]);
            Assert.Equal(100 * descentMps, bench[1].Parameters["WPNAV_SPEED_DN"]);
            Assert.All(deployment!.Scenario.Fleet.Drones, drone => Assert.Equal(descentMps, drone.MaxClimbMps));
            Assert.Equal(!isAsked, table.Contains("d2 Warn limits: its own limit on descent is 1.5 m/s"));
        });
    }

    [Fact]
    public void Arducopter_takes_off_within_the_scenarios_climb()
    {
        using var bench = new Bench(Firmware.Ardupilot, ["run.duration_s=80"], returnsStraight: true);
        var fastestMps = 0.0;
        using var watch = bench.Clock.Every(EmulatedVehicle.TickS, () =>
            fastestMps = Math.Max(fastestMps, bench[0].Body.At.Z < 3 ? bench[0].Body.Velocity.Z : 0)
        );

        bench.Fly();

        Assert.Equal(250, bench[0].Parameters["WPNAV_SPEED_UP"]);
        Assert.InRange(fastestMps, 1, 1.5);
    }
}
