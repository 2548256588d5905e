using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Tests.Sim;

public class RandomRunTests
{
    /// <summary>Set SWARMCONTROL_SEEDS for a longer soak.</summary>
    public static TheoryData<int> Seeds =>
        [
            .. Enumerable.Range(
                1,
                int.TryParse(Environment.GetEnvironmentVariable("SWARMCONTROL_SEEDS"), out var n) ? n : 40
            ),
        ];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Any_site_fleet_and_failures_keep_the_rules_of_a_run(int seed)
    {
        var flown = new Flown(ScenarioReader.Parse(RandomSite.Json(seed), "random.json").Scenario);

        flown.KeepsTheRules();
        Assert.True(flown.Summary.Complete);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Under_random_faults_a_drone_that_is_commanded_and_knows_its_position_keeps_them(int seed)
    {
        var flown = new Flown(RandomFaults.Scenario(seed, contingency: 0.25));

        flown.KeepsTheRules();
        Assert.True(flown.Summary.Complete);
    }
}
