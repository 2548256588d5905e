using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Tests.Support.RandomRuns;

namespace SwarmControl.Tests.Sim;

public class SiteFaultTests
{
    private const string Far = "sensors.0.track=[[0, 950, 0]]";

    [Fact]
    public void Interference_breaks_a_link_and_is_bridged_by_more_drones_which_go_home_after_it()
    {
        var flown = Flown.Valley(
            Far,
            "fleet.count=8",
            "run.duration_s=1100",
            """
            events=[{"at_s": 200, "for_s": 300, "type": "interference", "range_share": 0.6,
              "area": [[250, -400], [550, -400], [550, 400], [250, 400]]}]
            """
        );

        Assert.Equal([true, false, true, true], flown.ConnectedAt(199, 200, 330, 499));
        Assert.True(Airborne(flown, 499) > Airborne(flown, 199) && Airborne(flown, 1099) < Airborne(flown, 499));
    }

    [Fact]
    public void Late_fixes_are_dated_back_so_that_a_moving_sensor_is_still_followed()
    {
        var flown = Flown.Valley("""events=[{"at_s": 150, "for_s": 100, "type": "late-fixes", "delay_s": 8}]""");

        Assert.Equal([0, 8, 0], ((int[])[149, 200, 300]).Select(t => Assert.Single(Fixes(flown, t)).AgeS));
        Assert.Empty(Fixes(flown, 155));
        Assert.Equal(1, flown.Summary.Connected);
    }

    [Fact]
    public void A_sensor_that_turns_away_while_its_fixes_are_missing_is_lost_until_they_return()
    {
        var flown = Flown.Valley(
            "sensors.0.track=[[0, 300, 0], [160, 300, 0], [260, 300, 500]]",
            """events=[{"at_s": 150, "for_s": 150, "type": "missing-fixes"}]"""
        );

        Assert.Equal([true, false, true], flown.ConnectedAt(149, 299, 390));
        Assert.Contains(Cause.NoFix, flown.Summary.Sensors[0].CutOffS.Keys);
    }

    [Fact]
    public void A_sensor_that_leaves_its_route_is_followed_there_and_back()
    {
        var flown = Flown.Valley(
            "run.foresight=route",
            "run.duration_s=800",
            """events=[{"at_s": 120, "for_s": 60, "type": "sensor-detour", "sensor": "walker", "to": [400, 500]}]"""
        );

        Assert.Equal([new(400, 500), new Vec2(800, 100)], ((int[])[400, 799]).Select(t => flown.Frames[t].Sensors[0]));
        Assert.InRange(flown.Summary.Connected!.Value, 0.99, 1);
    }

    [Fact]
    public void A_sensor_is_served_and_scored_only_between_joining_and_leaving()
    {
        var flown = Flown.Valley(
            "run.duration_s=600",
            """
            events=[{"at_s": 150, "type": "sensor-joins", "sensor": "walker"},
              {"at_s": 400, "type": "sensor-leaves", "sensor": "walker"}]
            """
        );

        Assert.Equal([null, false, true, null], flown.ConnectedAt(149, 150, 399, 400));
        Assert.Equal((0, 0), (Airborne(flown, 149), Airborne(flown, 590)));
        Assert.Equal(1 - (flown.Summary.LongestOutageS!.Value / 250), flown.Summary.Connected!.Value, tolerance: 1e-9);
    }

    [Fact]
    public void A_zone_that_appears_over_a_relay_is_left_within_its_notice_and_flown_round()
    {
        var flown = Flown.Valley(
            Far,
            """
            events=[{"at_s": 200, "type": "new-zone", "notice_s": 30,
              "area": [[250, -100], [550, -100], [550, 100], [250, 100]]}]
            """
        );

        Assert.Contains(flown.Frames[199].Drones, drone => drone.At is { X: > 250 and < 550, Y: > -100 and < 100 });
        Assert.Equal([true, true], flown.ConnectedAt(199, 320));
    }

    [Fact]
    public void When_a_base_is_missed_the_network_grows_to_another()
    {
        var flown = Flown.Valley(
            Far,
            "other_bases=[[1000, 300, 0]]",
            """events=[{"at_s": 200, "type": "base-loss", "base": 2}]"""
        );

        Assert.Equal([true, false, true], flown.ConnectedAt(199, 200, 300));
        Assert.Equal((1, 2), (Airborne(flown, 199), Airborne(flown, 350)));
        Assert.Single(flown.Events.OfType<Plan>().Last(plan => plan.TimeS < 202).Stations);
    }

    [Fact]
    public void Every_fault_and_option_is_written_as_it_was_read()
    {
        foreach (
            var scenario in Enumerable.Range(1, 20).Select(n => RunProperty.Site(RandomSite.WithFaults, n).Scenario())
        )
        {
            var again = ScenarioReader.Parse(ScenarioWriter.Write(scenario), "again.json").Scenario;
            Assert.Equal(ScenarioWriter.Write(scenario), ScenarioWriter.Write(again));
            Assert.Equal(
                scenario.Faults.Select(fault => (fault.GetType(), fault.AtS, fault.ForS)),
                again.Faults.Select(fault => (fault.GetType(), fault.AtS, fault.ForS))
            );
        }
    }

    [Theory]
    [InlineData("""{"type": "wind", "at_s": 9, "speed_mps": 14}""", "at most 10.5 m/s of wind")]
    [InlineData(
        """{"type": "wind", "at_s": 9, "speed_mps": 4, "drone": "d1"}""",
        "events[0].drone means nothing to a wind"
    )]
    [InlineData("""{"type": "radio-down"}""", "needs either \"at_s\" or \"per_hour\"")]
    [InlineData("""{"type": "sensor-leaves", "at_s": 9, "sensor": "wlker"}""", "did you mean \"walker\"?")]
    [InlineData("""{"type": "base-loss", "at_s": 9, "base": 2}""", "other_bases")]
    [InlineData(
        """{"type": "new-zone", "at_s": 9, "area": [[20, 0], [90, 0], [90, 50]]}""",
        "would keep drones from their pads"
    )]
    public void A_fault_that_cannot_be_is_refused(string fault, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Sites.With($"events=[{fault}]")).Message);

    private static int Airborne(Flown flown, int t) =>
        flown.Frames[t].Drones.Count(drone => drone.State == DroneState.Flying);

    private static Fix[] Fixes(Flown flown, int t) =>
        flown.Events.OfType<FixesReceived>().Single(batch => batch.TimeS == t).Fixes;
}
