using SwarmControl.Engine.Events;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Sim.Scoring;

namespace SwarmControl.Tests.Sim;

/// <summary>
/// Each claim holds for both planners, and is set against a flight that was planned for an ideal mesh.
/// </summary>
public class MeshPlanningTests
{
    private const string Disc = "radio.beam_deg=120";

    /// <summary>Links of about 450 m, and sensors heard from about 240 m.</summary>
    private const string Budget = """
        radio={"backbone": {"frequency_mhz": 2440, "tx_power_dbm": 10, "sensitivity_dbm": -83.3},
          "access": {"frequency_mhz": 2440, "tx_power_dbm": 4.5, "sensitivity_dbm": -83.3}}
        """;

    private const string NearAndFar = """
        sensors=[{"id": "a", "at": [300, 0], "rate_kbps": 100}, {"id": "b", "at": [320, 30], "rate_kbps": 100},
          {"id": "c", "at": [320, -30], "rate_kbps": 100}, {"id": "camera", "at": [1050, 0], "rate_kbps": 600}]
        """;

    [Theory]
    [InlineData(Disc)]
    [InlineData(Budget)]
    public void A_sensor_that_walks_on_past_another_gets_a_chain_of_its_own_within_the_limit_on_hops(string radio)
    {
        string[] site =
        [
            radio,
            "fleet.count=9",
            "run.duration_s=900",
            "run.warmup_s=150",
            """sensors=[{"at": [850, 0]}, {"track": [[150, 850, 0], [750, 400, 780]]}]""",
        ];
        var limited = Flown.Valley([.. site, "radio.max_hops=3"]);

        Assert.InRange(limited.Summary.Delivered!.Value, 0.98, 1);
        Assert.InRange(
            Rescored(Flown.Valley(site), limited.Scenario).Delivered!.Value,
            0,
            limited.Summary.Delivered.Value - 0.02
        );
    }

    [Theory]
    [InlineData(Disc)]
    [InlineData(Budget)]
    public void No_chain_is_flown_to_a_sensor_beyond_the_limit_on_hops_and_the_summary_says_why(string radio)
    {
        var summary = Flown
            .Valley(radio, "radio.max_hops=2", """sensors=[{"at": [400, 0]}, {"at": [-1100, 0]}]""")
            .Summary;

        Assert.Equal(
            (1, 0, Cause.TooManyHops),
            (summary.Sensors[0].Delivered, summary.Sensors[1].Delivered, summary.Sensors[1].MainCause)
        );
        Assert.InRange(summary.MeanAirborne!.Value, 1, 2);
    }

    [Theory]
    [InlineData(Disc)]
    [InlineData(Budget)]
    public void A_far_sensor_that_would_cost_the_others_more_than_it_delivers_is_refused(string radio)
    {
        var limited = Flown.Valley(radio, NearAndFar, "radio.capacity_kbps=1000", "run.warmup_s=200");
        var summary = limited.Summary;

        Assert.Equal(
            (0.75, 0, Cause.NoCapacity),
            (summary.Delivered, summary.Mesh!.Bottleneck!.OverloadedS, summary.Sensors[3].MainCause)
        );
        Assert.Single(limited.Log, line => line.StartsWith("Not relaying camera", StringComparison.Ordinal));
        Assert.InRange(Rescored(Flown.Valley(radio, NearAndFar), limited.Scenario).Delivered!.Value, 0, 0.6);
    }

    [Theory]
    [InlineData(Disc, "sensors.3.priority=20")]
    [InlineData(Budget, "sensors.3.required=true")]
    public void A_sensor_that_matters_more_is_served_and_the_log_names_the_bottleneck(string radio, string change)
    {
        var flown = Flown.Valley(radio, NearAndFar, change, "radio.capacity_kbps=1000", "run.warmup_s=200");

        Assert.Equal(1, flown.Summary.Connected);
        Assert.Matches(
            @"overloaded\. Its bottleneck is the link from d\d to \w+, .* of 1000 kbps",
            string.Join('\n', flown.Log)
        );
    }

    [Theory]
    [InlineData(Disc)]
    [InlineData(Budget)]
    public void A_refused_sensor_is_taken_back_when_the_channel_has_room(string radio)
    {
        var flown = Flown.Valley(
            radio,
            "radio.capacity_kbps=1000",
            "run.duration_s=700",
            """
            sensors=[{"id": "camera", "at": [1050, 0], "rate_kbps": 240}, {"id": "a", "at": [300, 0], "rate_kbps": 160},
              {"id": "b", "at": [320, 30], "rate_kbps": 160}, {"id": "c", "at": [320, -30], "rate_kbps": 160}]
            """,
            """
            events=[{"type": "sensor-leaves", "sensor": "a", "at_s": 300},
              {"type": "sensor-leaves", "sensor": "b", "at_s": 300},
              {"type": "sensor-leaves", "sensor": "c", "at_s": 300}]
            """
        );

        Assert.Equal([false, true], flown.ConnectedAt(290, 690));
        Assert.Contains("The channel has room for camera again", flown.Log);
    }

    [Theory]
    [InlineData(Disc)]
    [InlineData(Budget)]
    public void A_tired_drone_stays_until_the_mesh_has_had_time_to_find_its_reliever(string radio)
    {
        string[] site =
        [
            radio,
            "fleet.battery_wh=40",
            "run.duration_s=1200",
            "run.warmup_s=200",
            """sensors=[{"at": [800, 0]}]""",
        ];
        var patient = Flown.Valley([.. site, "radio.reroute_s=45"]);

        Assert.Contains(patient.Log, line => line.Contains("took over", StringComparison.Ordinal));
        Assert.Equal(0, SecondsOnNewLinks(patient, patient.Scenario));
        Assert.InRange(SecondsOnNewLinks(Flown.Valley(site), patient.Scenario), 10, 1000);
    }

    private static Summary Rescored(Flown flown, Scenario scenario)
    {
        var scorer = new Scorer(scenario);
        flown.Events.ForEach(scorer.See);
        return scorer.Sum();
    }

    /// <summary>
    /// The scored time in which the first sensor has no chain of links that are all as old as a reroute.
    /// </summary>
    private static int SecondsOnNewLinks(Flown flown, Scenario scenario)
    {
        var (sensing, seconds) = (new LinkSensing(scenario.Mesh), 0);
        foreach (var frame in flown.Frames.Where(frame => frame.TimeS <= scenario.Run.DurationS))
        {
            var up = frame.MeshIn(scenario);
            sensing.Update(frame.TimeS, up);
            var routes = new MeshRoutes(
                up.With(up.Links.Where(link => sensing.IsEstablished(link.High, link.Low))),
                scenario.Mesh
            );
            seconds += frame.TimeS >= scenario.Run.WarmupS && routes.Hops[up.NodeOf(0)] == MeshRoutes.NoRoute ? 1 : 0;
        }
        return seconds;
    }
}
