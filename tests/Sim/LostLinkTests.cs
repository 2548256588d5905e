using SwarmControl.Engine.Live.Returns;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Results;
using SwarmControl.Sim;
using SwarmControl.Tests.Support.RandomRuns;
using SwarmControl.Tests.Support.RunRules;

namespace SwarmControl.Tests.Sim;

/// <summary>What drones do when they hear nothing. The benchmarks' <c>lost-link</c> goes on to 10,000 sites.</summary>
public class LostLinkTests
{
    private const string BaseLoss = """events=[{"at_s": 150, "type": "base-loss", "for_s": 200}]""";

    /// <summary>Six drones work beyond a zone, and their commands pass through the relay.</summary>
    private static readonly string[] BeyondAZone =
    [
        "fleet.count=6",
        """radio={"link_range_m": 500, "beam_deg": 40}""",
        """relay={"carries_commands": true}""",
        "airspace.no_fly=[[[100, -80], [150, -80], [150, 80], [100, 80]]]",
        """
            sensors=[{"at": [240, -100]}, {"at": [240, 0]}, {"at": [240, 100]},
              {"at": [340, -100]}, {"at": [340, 0]}, {"at": [340, 100]}]
            """,
        "run.duration_s=300",
    ];

    /// <summary>On site 542 a drone climbs to the ceiling while most of its setpoints are lost.</summary>
    public static TheoryData<int> Numbers => [.. Enumerable.Range(1, 8), 542, 3192, 3428, 4348];

    [Theory]
    [MemberData(nameof(Numbers))]
    public void No_rule_is_broken_on_a_site_whose_links_fail_in_every_way(int number)
    {
        var flown = new Flown(new LostLinkSite(number, HasTerrain: number % 4 == 0).Scenario());

        Assert.Empty(Rules.All(flown.Scenario, flown.Frames));
        Assert.True(flown.Summary.Complete);
    }

    [Fact]
    public void When_the_base_is_lost_all_fly_home_round_the_zone_and_under_the_ceiling()
    {
        var flown = Fly(BaseLoss);

        Assert.Equal(6, flown.Frames[150].Airborne().Count(at => at?.X > 150));
        Assert.All(flown.Frames[300].Drones, drone => Assert.Equal(DroneState.Ground, drone.State));
        Assert.Empty(Rules.All(flown.Scenario, flown.Frames));
    }

    [Fact]
    public void Without_routes_they_cross_the_zone_and_pass_the_ceiling()
    {
        var flown = Fly(BaseLoss, "fleet.lost_link=direct");

        var broken = Rules.All(flown.Scenario, flown.Frames).Select(violation => violation.Rule).ToHashSet();
        Assert.Superset(new HashSet<Rule> { Rule.NoFlyZone, Rule.Ceiling }, broken);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(20)]
    [InlineData(32)]
    public void Drones_that_fall_silent_one_by_one_on_their_way_out_stay_apart(int firstS)
    {
        var silences = Sites
            .With(BeyondAZone)
            .Fleet.Drones.Select(
                (drone, i) => $$"""{"at_s": {{firstS + (3 * i)}}, "type": "radio-down", "drone": "{{drone.Id}}"}"""
            );

        var flown = Fly($"events=[{string.Join(',', silences)}]");

        Assert.Contains(flown.Frames[firstS + 20].Drones, drone => drone.Flags.HasFlag(DroneFlags.LinkLost));
        Assert.Empty(Rules.All(flown.Scenario, flown.Frames));
    }

    [Fact]
    public void A_drone_that_is_heard_again_on_its_way_home_goes_back_to_work_without_landing()
    {
        var flown = Fly("""events=[{"at_s": 150, "type": "base-loss", "for_s": 40}]""");

        Assert.All(flown.Frames[150..300], frame => Assert.DoesNotContain(null, frame.Airborne()));
        Assert.All(flown.Frames[290].Connected(flown.Scenario), isConnected => Assert.True(isConnected));
    }

    [Fact]
    public void Routes_are_laid_again_round_a_zone_that_is_declared_before_the_link_is_lost()
    {
        var flown = Fly(
            """
            events=[{"at_s": 100, "type": "new-zone", "area": [[100, 60], [150, 60], [150, 200], [100, 200]]},
              {"at_s": 170, "type": "base-loss", "for_s": 200}]
            """
        );

        Assert.Empty(Rules.All(flown.Scenario, flown.Frames));
    }

    [Fact]
    public void A_battery_lasts_through_a_lost_link_and_a_headwind_that_come_together_just_before_it_is_due_home()
    {
        string[] small = ["fleet.battery_wh=30", "run.duration_s=600"];
        var calm = Fly(small).Frames;
        var turnS = Enumerable.Range(150, 400).First(t => calm[t].Airborne().Count(at => at?.X > 320) < 3) - 15;

        var flown = Fly([
            .. small,
            $$"""
            events=[{"at_s": {{turnS}}, "type": "base-loss", "for_s": 300},
              {"at_s": {{turnS}}, "type": "wind", "speed_mps": {{LostLinkSite.WindMps}}, "from_deg": 270}]
            """,
        ]);

        Assert.InRange(flown.Summary.LowestBattery!.Value, 0.15, 0.35);
    }

    [Fact]
    public void A_launch_that_has_not_been_heard_by_the_end_of_the_mission_is_called_off()
    {
        var flown = Fly(
            """events=[{"at_s": 2, "type": "lossy-uplink", "radius_m": 5000, "share": 0.99, "for_s": 200}]""",
            "run.duration_s=120"
        );

        Assert.Empty(Rules.All(flown.Scenario, flown.Frames));
    }

    [Fact]
    public void A_fleet_too_large_for_a_thin_band_is_told_how_many_fit_and_what_would_help()
    {
        string[] crowded = ["fleet.count=60", "fleet.lost_link=routes"];
        var thin = new Site(
            Sites.With([.. crowded, "airspace.max_alt_m=42", "airspace.min_alt_m=40"]),
            SimulatedWorld.Margins
        );

        Assert.InRange(ReturnCapacity.Of(thin), 8, 59);
        Assert.Matches(
            "found for only [0-9]+ of the 60.*widen the altitude band of 40 to 42 m",
            ReturnCapacity.Warning(thin)
        );
        Assert.Null(ReturnCapacity.Warning(new Site(Sites.With(BeyondAZone), SimulatedWorld.Margins)));
    }

    [Theory]
    [InlineData("fleet.count=5", false)]
    [InlineData("relay.carries_commands=true", true)]
    [InlineData("""events=[{"at_s": 9, "type": "radio-down"}]""", true)]
    [InlineData("fleet.lost_link=routes", true)]
    public void A_simulation_has_routes_wherever_a_link_can_be_lost(string change, bool hasRoutes) =>
        Assert.Equal(hasRoutes, Sites.With(change).HasReturnRoutes);

    private static Flown Fly(params string[] changes) => new(Sites.With([.. BeyondAZone, .. changes]));
}
