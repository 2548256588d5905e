using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;
using SwarmControl.Sim.Scoring;

namespace SwarmControl.Tests.Sim;

public class ScorerTests
{
    private readonly Scorer scorer = new(Sites.With("fleet.count=2", "run.warmup_s=2", "run.duration_s=5"));

    [Fact]
    public void Only_time_from_warmup_to_duration_is_scored()
    {
        foreach (var (t, sensorX) in new double[] { 999, 999, 0, 999, 999, 0, 999, 999, 999 }.Index())
            See(t, sensorX, Flying(0, 0, 1000 - t), default);

        var summary = scorer.Sum();
        Assert.Equal(
            (0.5, 2.0, 1.0, 8.0),
            (summary.Connected, summary.LongestOutageS, summary.MeanAirborne, summary.EnergyJ)
        );
        Assert.Equal(3, summary.ScoredS);
    }

    [Fact]
    public void The_closest_approach_is_found_between_frames()
    {
        See(0, 0, Flying(-10, 0), Flying(10, 3));
        See(1, 0, Flying(10, 0), Flying(-10, 3));

        Assert.Equal(3, scorer.Sum().MinSeparationM);
    }

    [Fact]
    public void A_swap_counts_when_its_battery_takes_off_and_a_gauge_that_recovers_is_none()
    {
        foreach (
            var (t, sample) in new[]
            {
                default,
                Flying(0, 0, 400e3),
                default,
                Flying(0, 0, 405e3),
                default,
                Flying(0, 0, 900e3),
            }.Index()
        )
        {
            See(t, 0, sample, default);
        }

        Assert.Equal(1, scorer.Sum().Swaps);
    }

    [Fact]
    public void A_run_stopped_in_its_warmup_claims_no_figure()
    {
        See(0, 0, Flying(0, 0), default);

        Assert.Equal((false, null, null), (scorer.Sum().Complete, scorer.Sum().Connected, scorer.Sum().MinSeparationM));
        Assert.Null(scorer.Sum().LongestOutageS);
    }

    private static DroneSample Flying(double x, double y, double batteryJ = 1000) =>
        new(DroneState.Flying, new Vec3(x, y, 100), batteryJ);

    private void See(double timeS, double sensorX, params DroneSample[] drones) =>
        scorer.See(new Frame(timeS, drones, [new Vec2(sensorX, 0)]));
}
