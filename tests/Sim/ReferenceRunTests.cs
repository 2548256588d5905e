using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Tests.Sim;

public class ReferenceRunTests
{
    [Theory]
    [InlineData("search-calm", 0.999, 75, 7.6)]
    [InlineData("search-failures", 0.98, 75, 16)]
    [InlineData("search-zones", 0.98, 75, 14)]
    [InlineData("search-redundant", 0.9995, 5, 16)]
    public void A_reference_scenario_meets_its_targets(
        string name,
        double connected,
        double outageS,
        double airborne
    ) => AssertMeets(Repository.File($"benchmarks/scenarios/{name}.json"), connected, outageS, airborne);

    [SkippableFact]
    public void Real_campus_traces_meet_their_targets() =>
        AssertMeets(Repository.Reference("real/campus.json"), connected: 0.995, outageS: 75, airborne: 8);

    [Theory]
    [InlineData("cg")]
    [InlineData("exact")]
    public void A_window_planner_meets_the_targets_and_its_answer_is_sometimes_flown(string planner)
    {
        var flown = new Flown(
            ScenarioReader.Read(Repository.File("benchmarks/scenarios/search-failures.json")).Scenario,
            planner
        );

        flown.KeepsTheRules();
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

    private static void AssertMeets(string path, double connected, double outageS, double airborne)
    {
        var summary = new Flown(ScenarioReader.Read(path).Scenario).KeepsTheRules().Summary;

        Assert.InRange(summary.Connected!.Value, connected, 1);
        Assert.InRange(summary.LongestOutageS!.Value, 0, outageS);
        Assert.InRange(summary.MeanAirborne!.Value, 1, airborne);
    }
}
