using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Sim.Emulation;
using SwarmControl.Sim.Scoring;

namespace SwarmControl.Tests.Mavlink;

public class DatumTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Vehicles_that_disagree_on_sea_level_fly_and_are_recorded_at_true_heights(bool byWaypoints)
    {
        using var bench = new Bench(changes: ["run.duration_s=100"], returnsStraight: byWaypoints);
        (bench[0].Altimeter.ErrorM, bench[1].Altimeter.ErrorM, bench[2].Altimeter.ErrorM) = (5, -5, 3);
        var truth = TrueTops(bench);

        bench.Fly(control: byWaypoints ? Control.Mission : Control.Stream);

        Assert.Equal(2, truth.Count(topM => topM > 12));
        Assert.All(truth.Index(), each =>
        {
            Assert.True(each.Item < 35, $"it flew at {each.Item} m");
            Assert.Equal(each.Item, bench.Frames.Max(frame => frame.Drones[each.Index].At.Z), 0.3);
        });
        Assert.DoesNotContain("the margins absorb", bench.Log);
    }

    [Fact]
    public void An_ArduCopter_that_guesses_the_airs_temperature_gets_a_warning()
    {
        using var bench = new Bench(Firmware.Ardupilot);
        bench[1].Parameters["BARO_GND_TEMP"] = 0;

        bench.Run(async () =>
        {
            var table = (await bench.Check()).Table;
            Assert.Contains("d2 Warn altitude: BARO_GND_TEMP is 0", table);
            Assert.DoesNotContain("d1 Warn altitude", table);
        });
    }

    [Fact]
    public void The_offset_is_taken_again_after_a_battery_swap()
    {
        using var bench = new Bench(changes: ["fleet.battery_wh=25", "run.duration_s=600", "fleet.swap_s=20"]);
        foreach (var vehicle in bench.Emulator.Vehicles)
            vehicle.Altimeter.AtBoot = () => vehicle.Altimeter.ErrorM - 7;
        var truth = TrueTops(bench);

        var summary = bench.Fly();

        Assert.True(summary.Swaps > 0, bench.Log);
        Assert.Contains(bench.Events, each => each is DatumTaken { OffsetM: < -6.9 and > -7.1, DriftM: null });
        Assert.All(truth, topM => Assert.InRange(topM, 12, 35));
        Assert.DoesNotContain("the margins absorb", bench.Log);
    }

    [Fact]
    public void A_drift_is_measured_at_landing_and_one_beyond_the_margins_is_named()
    {
        using var bench = new Bench(changes: ["run.duration_s=100"]);
        foreach (var vehicle in bench.Emulator.Vehicles)
            vehicle.Altimeter.DriftMps = 0.015;

        bench.Fly();

        var datums = bench.Events.OfType<DatumTaken>().ToList();
        var landing = datums.First(datum => datum.DriftM is not null);
        var flownS = landing.TimeS - datums.First(datum => datum.Drone == landing.Drone).TimeS;
        Assert.Equal(0.015 * flownS, landing.DriftM!.Value, 0.1);
        Assert.Matches(@"was 2\.\d m lower than it reported .* add 4 m to airspace.separation_m", bench.Log);
    }

    [Fact]
    public void The_closest_approach_is_lessened_by_the_drift_and_never_widened()
    {
        double? Closest(double upperDriftM)
        {
            var scenario = Sites.With("fleet.count=2");
            var scorer = new Scorer(scenario);
            Frame Stacked(double timeS) =>
                new(
                    timeS,
                    [new(DroneState.Flying, new Vec3(0, 0, 50), 1), new(DroneState.Flying, new Vec3(0, 0, 40), 1)],
                    [.. scenario.Sensors.Select(_ => default(Vec2))]
                );
            RunEvent[] events =
            [
                new DatumTaken(0, 0, 3),
                Stacked(49),
                Stacked(50),
                new DatumTaken(100, 0, 0, upperDriftM),
            ];
            Array.ForEach(events, scorer.See);
            return scorer.Sum().MinSeparationM;
        }

        Assert.Equal(6, Closest(8));
        Assert.Equal(10, Closest(-8));
    }

    [Fact]
    public void A_raised_pad_is_not_taken_for_an_altimeter_error()
    {
        using var bench = new Bench(changes: ["""fleet.drones=[{"pad": [0, 20, 4]}]"""]);
        bench[1].Altimeter.ErrorM = 4;

        bench.Run(async () =>
        {
            var (deployment, table) = await bench.Check();

            Assert.Equal([4, 0, 0], deployment!.Vehicles.Select(v => Math.Round(deployment.Locate(v)!.Value.Z, 1)));
            Assert.Contains("d2 Warn altitude: it reads 4.0 m above its pad", table);
            Assert.Contains("d1 Pass altitude", table);
        });
    }

    /// <summary>Fills with the greatest true height of each vehicle.</summary>
    private static double[] TrueTops(Bench bench)
    {
        var tops = new double[bench.Emulator.Vehicles.Count];
        bench.Clock.Every(EmulatedVehicle.TickS, () =>
        {
            for (var i = 0; i < tops.Length; i++)
                tops[i] = Math.Max(tops[i], bench[i].Body.At.Z);
        });
        return tops;
    }
}
