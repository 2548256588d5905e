using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Tests.Sim;

public class RandomRunTests
{
    /// <summary>Set SWARMCONTROL_SEEDS for a longer soak.</summary>
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, int.TryParse(Environment.GetEnvironmentVariable("SWARMCONTROL_SEEDS"), out var n) ? n : 40)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Any_site_fleet_and_failures_keep_the_rules_of_a_run(int seed)
    {
        var flown = new Flown(ScenarioReader.Parse(RandomSite.Json(seed), "random.json").Scenario);

        Assert.Empty(Rules.Broken(flown.Scenario, flown.Frames).Take(2));
        Assert.True(flown.Summary.Complete);
    }
}
