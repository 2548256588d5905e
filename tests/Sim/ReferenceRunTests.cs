using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Tests.Sim;

public class ReferenceRunTests
{
    [SkippableTheory]
    [InlineData("bench/run/search-calm.json", 0.999, 75, 7.6)]
    [InlineData("bench/run/search-failures.json", 0.98, 75, 16)]
    [InlineData("bench/run/search-zones.json", 0.98, 75, 14)]
    [InlineData("bench/run/search-redundant.json", 0.9995, 5, 16)]
    [InlineData("real/campus.json", 0.995, 75, 8)]
    public void A_reference_scenario_meets_its_targets(string file, double connected, double outageS, double airborne)
    {
        var flown = new Flown(ScenarioReader.Read(Repository.Reference(file)).Scenario);

        Assert.Empty(Rules.Broken(flown.Scenario, flown.Frames).Take(3));
        Assert.InRange(flown.Summary.Connected!.Value, connected, 1);
        Assert.InRange(flown.Summary.LongestOutageS!.Value, 0, outageS);
        Assert.InRange(flown.Summary.MeanAirborne!.Value, 1, airborne);
    }

    [Theory]
    [InlineData("cg")]
    [InlineData("exact")]
    public void A_window_planner_meets_the_targets_and_its_answer_is_sometimes_flown(string planner)
    {
        var flown = new Flown(
            ScenarioReader.Read(Repository.File("benchmarks/scenarios/search-failures.json")).Scenario,
            planner
        );

        Assert.Empty(Rules.Broken(flown.Scenario, flown.Frames).Take(3));
        Assert.InRange(flown.Summary.Connected!.Value, 0.98, 1);
        Assert.InRange(flown.Summary.Windows.Used, 1, flown.Summary.Windows.Solved);
    }

    [SkippableFact]
    public void A_real_gpx_walk_runs_with_no_origin_and_no_base()
    {
        var flown = Flown.Valley(
            "base=null",
            "run=null",
            $"sensors.0.track={Repository.Reference("real/gpx/vitovtt-sample.gpx")}"
        );

        Assert.Equal((40.24039, 2314), (flown.Scenario.Origin!.LatDeg, flown.Scenario.Run.DurationS));
        Assert.InRange(flown.Summary.Connected!.Value, 0.995, 1);
    }
}
