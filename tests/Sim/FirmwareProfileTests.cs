using SwarmControl.Engine.Results;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Tests.Support.RandomRuns;

namespace SwarmControl.Tests.Sim;

public class FirmwareProfileTests
{
    [Theory]
    [InlineData("ardupilot", 4, 22)]
    [InlineData("px4", 6, 21)]
    public void A_drone_takes_as_long_to_launch_and_land_as_its_firmware_did(string firmware, int launchS, int landS)
    {
        var flown = new Flown(
            ScenarioReader.Read(Repository.File("scenarios/sitl.json"), [$"run.as={firmware}"]).Scenario
        );

        var heights = flown
            .Frames.Select(frame => frame.Drones[0])
            .Where(drone => drone.State == DroneState.Flying)
            .Select(drone => drone.At.Z)
            .ToList();
        Assert.InRange(heights.FindIndex(z => z > 0.5), launchS - 1, launchS + 1);
        Assert.InRange(heights.Count - heights.FindLastIndex(z => z > 9.9), landS - 2, landS + 2);
        Assert.Empty(Rules.All(flown.Scenario, flown.Frames));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void A_mixed_fleet_keeps_the_rules_on_a_site_whose_links_fail(int number)
    {
        var flown = new Flown(new LostLinkSite(number, HasTerrain: number % 4 == 0).Scenario(["run.as=mixed"]));

        Assert.Empty(Rules.All(flown.Scenario, flown.Frames));
        Assert.True(flown.Summary.Complete);
    }

    [Fact]
    public void The_option_reaches_a_studys_runs_and_a_results_source()
    {
        using var scratch = new Scratch();
        Invocation
            .Of("study", Repository.File("scenarios/sitl.json"), "--as", "px4", "--runs", "1", "--out", scratch["s"])
            .Succeeds();

        Invocation.Of("study", "--out", scratch["s"], "--rerun", "0").Succeeds();

        Assert.Contains("Simulation as PX4", File.ReadAllText(scratch["s/run-0/summary.json"]));
    }
}
