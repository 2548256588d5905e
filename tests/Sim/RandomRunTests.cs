using CsCheck;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.State;
using SwarmControl.Tests.Support.RandomRuns;

namespace SwarmControl.Tests.Sim;

/// <summary>A few sites of each kind. The benchmarks' <c>sweep</c> goes on to thousands.</summary>
public class RandomRunTests
{
    public static TheoryData<int> Numbers(int count) => [.. Enumerable.Range(1, count)];

    [Theory]
    [MemberData(nameof(Numbers), 25)]
    public void Any_site_fleet_and_failures_keep_the_rules_of_a_run(int number) =>
        RunProperty.CheckAndShrink(RandomSite.Any, number);

    [Theory]
    [MemberData(nameof(Numbers), 25)]
    public void Under_random_faults_a_drone_that_is_commanded_and_knows_its_position_keeps_them(int number) =>
        RunProperty.CheckAndShrink(RandomSite.WithFaults, number);

    [Theory]
    [MemberData(nameof(Numbers), 12)]
    public void A_fleet_that_suffices_keeps_the_sensors_connected(int number) =>
        RunProperty.CheckAndShrink(RandomSite.WithAmpleFleet, number);

    [Fact]
    public void A_planner_that_never_launches_fails_and_the_site_is_shrunk_to_one_sensor()
    {
        // One site in five has one sensor, so a thousand draws cannot all miss.
        var failure = Assert.Throws<CsCheckException>(() =>
            RandomSite.WithAmpleFleet.Sample(
                site => RunProperty.Check(site, new NeverLaunches()),
                seed: RunProperty.Stream(1).ToString(),
                iter: 1000,
                threads: 1,
                print: site => $"sensors: {site.Sensors}"
            )
        );

        Assert.InRange(RunProperty.Site(RandomSite.WithAmpleFleet, 1).Sensors, 2, 5);
        Assert.Contains("sensors: 1", failure.Message);
        Assert.Contains("The fleet suffices, but connected 0 of the time", failure.ToString());
    }

    private sealed class NeverLaunches : IPlanner
    {
        public Plan Replan(Snapshot world) =>
            new(world.TimeS, [.. world.Drones.Select(drone => new Order(TaskType.Home, drone.Pad, 0))], [], [], []);
    }
}
