using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

public class VerticalSpeedTests
{
    [Theory]
    [InlineData(false, 1.5, 1.5)]
    [InlineData(true, 4, 3.6)]
    public void A_descent_is_raised_only_when_asked_and_is_planned_with(bool isAsked, double px4Mps, double copterMps)
    {
        using var bench = new Bench(changes: ["fleet.max_climb_mps=4"], isFactoryFresh: true)
        {
            Options = new(RaisesDescent: isAsked),
        };

        bench.Run(async () =>
        {
            var (deployment, table) = await bench.Check(mayChange: true);

            // ArduCopter's limit is also the speed of its own descents, which are flown a tenth under the drone's.
            Assert.Equal(px4Mps, bench[0].Parameters["MPC_Z_VEL_MAX_DN"]);
            Assert.Equal(100 * copterMps, bench[1].Parameters["WPNAV_SPEED_DN"], 0.01);
            Assert.Equal(px4Mps, deployment!.Scenario.Fleet.Drones[0].MaxClimbMps);
            Assert.Equal(copterMps, 0.9 * deployment.Scenario.Fleet.Drones[1].MaxClimbMps, 0.001);
            Assert.Equal(!isAsked, table.Contains("d2 Warn limits: its own limit on descent lets it be flown at only"));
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
