using System.Text.Json;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Graph;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Sim;

namespace SwarmControl.Tests.Sim;

/// <summary>The graph planner, on a ridge 150 m high that runs north to south, 600 m east of the base.</summary>
public sealed class MountainTests
{
    public const string Budget = """
        radio={"backbone": {"frequency_mhz": 2440, "tx_power_dbm": 20, "sensitivity_dbm": -85},
               "access": {"frequency_mhz": 868, "tx_power_dbm": 14, "sensitivity_dbm": -95, "exponent": 2.6}}
        """;

    /// <summary>
    /// A walker starts in sight of the base's drone, crosses the ridge at 300 s and goes down behind it.
    /// </summary>
    public static string[] Ridge =>
        [
            $"terrain={Terrain()}",
            "base=[0, 0, 4]",
            """radio={"link_range_m": 1500, "sensor_range_m": 900}""",
            """airspace={"min_alt_m": 40, "max_alt_m": 80}""",
            """relay={"carries_fixes": true, "carries_commands": true}""",
            """run={"duration_s": 700, "warmup_s": 150}""",
            "fleet.count=6",
            "sensors.0.track=[[0, 150, 0], [700, 1200, 100]]",
        ];

    [Theory]
    [InlineData("search", "fleet.count=6")]
    [InlineData("exact", "fleet.count=6")]
    [InlineData("cg", Budget)]
    [InlineData("auto", "relay.loiter=true")]
    [InlineData("auto", "sensors.0.priority=0.01")]
    [InlineData("auto", "run.foresight=route")]
    [InlineData("auto", "airspace.no_fly=[[[300, -200], [700, -200], [700, 200], [300, 200]]]")]
    public void A_drone_is_there_before_the_ridge_hides_the_walker(string planner, string change)
    {
        var flown = new Flown(Sites.With([.. Ridge, change]), planner).KeepsTheRules();

        Assert.Equal(1, flown.Summary.Connected);
        Assert.InRange(flown.Summary.MeanAirborne!.Value, 0.5, 2.5);
    }

    [Fact]
    public void No_drone_flies_while_the_base_hears_the_sensor_itself()
    {
        var flown = Flown.Valley([.. Ridge, Budget, "sensors.0.track=[[0, 50, 0], [700, 80, 50]]"]);

        Assert.Equal((1, 0), (flown.Summary.Connected, flown.Summary.MeanAirborne));
    }

    [Fact]
    public void A_sensor_that_vanishes_is_looked_for_on_the_hidden_ground()
    {
        // It rests in sight for ten minutes, and then drives over the ridge faster than any drone could be ready for.
        var flown = Flown.Valley([
            .. Ridge,
            "run.duration_s=1000",
            "sensors.0.track=[[0, 480, 0], [600, 480, 0], [630, 800, 0]]",
        ]);

        Assert.Contains(flown.Log, line => line.Contains("searching the hidden ground", StringComparison.Ordinal));
        Assert.Equal([true, false, true], flown.ConnectedAt(590, 625, 760));
    }

    [Fact]
    public void The_particles_of_a_silent_sensor_leave_the_ground_that_is_heard()
    {
        var filter = new HiddenTargetFilter(
            new SensorView(0, default, default, default, 10, null),
            new SensorMotion(),
            mayBeAttenuated: false
        );

        for (var timeS = 2; timeS <= 60; timeS += 2)
            filter.Advance(timeS, (at, _) => at.Y < 0);

        Assert.InRange(filter.Places.Count(at => at.Y >= 0), 0.95 * filter.Places.Count(), double.MaxValue);
    }

    [Fact]
    public void A_sensor_that_stays_silent_on_heard_ground_is_taken_to_have_a_weak_link()
    {
        var filter = new HiddenTargetFilter(
            new SensorView(0, default, default, default, 10, null),
            new SensorMotion(),
            mayBeAttenuated: true,
            isUnexplained: true
        );

        for (var timeS = 2; timeS <= 20; timeS += 2)
            filter.Advance(timeS, (_, lossDb) => lossDb < 8);

        Assert.InRange(
            filter.Hypotheses.Count(each => each.LossDb >= 8),
            0.95 * filter.Places.Count(),
            double.MaxValue
        );
    }

    [Fact]
    public void A_relay_goes_back_to_where_it_last_heard_a_drone_that_has_stopped_in_a_shadow()
    {
        var site = new Site(Sites.With(Ridge), SimulatedWorld.Margins);
        var recovery = new LinkRecovery(site);
        AglVec3? GoalAt(int timeS, int silentFromS)
        {
            DroneView At(double x, double heardS) =>
                new(
                    site.Scenario.Fleet.Standard,
                    DroneStatus.Flying,
                    new AglVec3(x, 0, 77),
                    default,
                    1e5,
                    default,
                    1,
                    heardS
                );
            DroneView[] drones = [At(600 - (5 * timeS), timeS), At(1100, Math.Min(timeS, silentFromS))];
            return recovery.Goals(
                new Snapshot(timeS, drones, [], false, [], [], site.Zones, new InterferenceMap(0, [])),
                _ => true
            )[0];
        }

        var goals = Enumerable.Range(0, 14).Select(timeS => GoalAt(timeS, silentFromS: 10)).ToList();

        Assert.All(goals[..12], goal => Assert.Null(goal));
        Assert.InRange(goals[12]!.Value.X, 600 - (5 * 5), 600);
    }

    [Fact]
    public void With_two_routes_a_failure_behind_the_ridge_cuts_nobody_off()
    {
        var flown = Flown.Valley([
            .. Ridge,
            "relay.redundancy=2",
            """events=[{"at_s": 600, "type": "drone-failure", "drone": "busiest"}]""",
        ]);

        Assert.Equal((1, 1), (flown.Summary.Connected, flown.Summary.DronesLost));
    }

    [Fact]
    public void Reliefs_keep_a_station_behind_the_ridge_filled()
    {
        var flown = Flown.Valley([
            .. Ridge,
            "fleet.battery_wh=40",
            "fleet.swap_s=30",
            "run.duration_s=1500",
            "run.warmup_s=300",
            "sensors.0.track=[[0, 1000, 0]]",
        ]);

        Assert.Equal(1, flown.Summary.Connected);
        Assert.InRange(flown.Log.Count(line => line.Contains("took over", StringComparison.Ordinal)), 2, 20);
    }

    [Fact]
    public void A_move_that_loses_its_link_only_on_the_way_is_not_allowed()
    {
        var links = Sites.With(Ridge).BelievedLinks();
        Vec3 Over(double x, double heightM) => links.Terrain.ToLocal(new AglVec3(x, 0, heightM));
        var duties = new RelayDuties(
            links,
            [Over(0, 4)],
            [Over(600, 77)],
            [new GroundPoint(0, new Vec2(800, 0), 0, 0)],
            [false]
        );

        var keeps = duties.Of(0)!;

        Assert.Equal(
            [true, false, false],
            new[] { Over(610, 77), Over(300, 77), Over(900, 77) }.Select(at => keeps(at, 0))
        );
    }

    [Fact]
    public void Check_names_the_stretch_that_no_battery_reaches_and_the_fleet_for_the_rest()
    {
        using var scratch = new Scratch();
        string[] changes = [.. Ridge, "fleet.battery_wh=13", "radio.sensor_range_m=200"];

        var output = Invocation
            .Of([
                "check",
                scratch.Write("valley.json", Sites.Valley),
                .. changes.SelectMany(change => (string[])["--set", change]),
            ])
            .Succeeds()
            .Out;

        Assert.Matches(@"Unserved +walker from \d+:\d\d to 11:30, .*too far to reach and return", output);
        Assert.Matches(@"Drones +about \d+", output);
    }

    private static string Terrain()
    {
        double[] row = [.. Enumerable.Range(0, 51).Select(i => Math.Max(0, 150 - (0.4 * Math.Abs((50 * i) - 1100))))];
        return JsonSerializer.Serialize(
            new
            {
                south_west = (int[])[-500, -750],
                step_m = 50,
                heights_m = Enumerable.Repeat(row, 31),
            }
        );
    }
}
