using System.Text.Json.Nodes;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;
using SwarmControl.Formats.Exports;

namespace SwarmControl.Tests.Engine;

public class MissionTests
{
    private const string Origin = """origin={"lat": -33.5, "lon": 151.2, "alt_m": 900}""";

    private static readonly Flown Run = Flown.Valley(
        Origin,
        "airspace.no_fly=[[[150, -60], [250, -60], [250, 90], [150, 90]]]",
        """events=[{"at_s": 300, "type": "drone-failure"}]"""
    );

    private static readonly List<Mission> Missions = Sortie
        .In(Run.Frames)
        .ConvertAll(new MissionBuilder(Run.Scenario).Build);

    [Fact]
    public void Every_mission_climbs_from_its_pad_keeps_out_of_zones_and_lands_there_even_for_a_drone_that_failed()
    {
        var (frame, zones) = (Run.Scenario.Origin!.Frame(), new Router(Run.Scenario.Airspace.NoFly, 2, 8));

        Assert.Contains(Missions, mission => mission.Sortie.Path[^1].At.Z > 100);
        Assert.All(Missions, mission =>
        {
            var places = mission.Items.Where(item => item.Command != Command.ChangeSpeed).ToList();
            var path = places.ConvertAll(item => frame.ToLocal(new GeoPoint(item.LatDeg, item.LonDeg, 0)).XY);
            Assert.Equal((Command.TakeOff, Command.Land), (places[0].Command, places[^1].Command));
            Assert.All(places[..^1], item =>
                Assert.True(item is { Frame: MavFrame.AboveHome, AltM: >= 40 and <= 120 })
            );
            Assert.All([path[0], path[^2], path[^1]], at => Assert.InRange(at.DistanceTo(mission.Sortie.Pad), 0, 2.1));
            Assert.All(path.Zip(path.Skip(1)), leg => Assert.True(zones.IsClear(leg.First, leg.Second)));
        });
    }

    [Fact]
    public void An_hours_flight_fits_an_autopilot()
    {
        var flown = Flown.Valley(
            Origin,
            "fleet.battery_wh=400",
            "run.duration_s=3600",
            """sensors.0.track={"generate": "random-walk", "area": [[0, 0], [500, 500]], "speed_mps": 4}"""
        );

        Assert.All(Sortie.In(flown.Frames), sortie =>
            Assert.InRange(new MissionBuilder(flown.Scenario).Build(sortie).Items.Count, 3, MissionBuilder.MostItems)
        );
    }

    [Theory]
    [InlineData("origin=null", "no place on Earth")]
    [InlineData("fleet.motion=ideal", "no aircraft can fly")]
    public void A_result_that_cannot_be_flown_is_refused(string change, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => new MissionBuilder(Sites.With(Origin, change))).Message
        );

    [Fact]
    public void A_crossing_is_the_time_between_two_drones_in_the_same_air()
    {
        static Sortie Line(int drone, double startS, Vec3 from, Vec3 to) =>
            new(drone, 1, [new Waypoint(startS, from), new Waypoint(startS + 20, to)]);
        var eastwards = Line(0, 0, new(-100, 0, 50), new(100, 0, 50));

        Assert.Equal(29, Crossing.Tightest([eastwards, Line(1, 30, new(0, -100, 50), new(0, 100, 50))], 5)!.GapS, 0.5);
        Assert.Null(Crossing.Tightest([eastwards, Line(1, 0, new(0, -100, 60), new(0, 100, 60))], 5));
    }

    [Fact]
    public void A_waypoints_file_has_home_above_sea_level_and_the_rest_above_home()
    {
        var rows = MissionFiles.Waypoints(Missions[0]).TrimEnd().Split('\n').Select(line => line.Split('\t')).ToList();

        Assert.Equal(["QGC WPL 110"], rows[0]);
        Assert.Equal(["0", "1", "0", "16", "0", "0", "0", "0", "-33.5000000", "151.2000000", "900.00", "1"], rows[1]);
        Assert.Equal(["1", "0", "3", "22"], rows[2][..4]);
        Assert.All(rows.Skip(1), row => Assert.True(row.Length == 12 && !row.Contains("NaN")));
    }

    [Fact]
    public void A_plan_file_has_the_items_and_a_clockwise_keep_out_fence()
    {
        var plan = JsonNode.Parse(MissionFiles.Plan(Missions[0]))!;
        var (takeOff, zone) = (plan["mission"]!["items"]![0]!, plan["geoFence"]!["polygons"]![0]!);

        Assert.Equal(
            (22, 3, null, -33.5),
            ((int)takeOff["command"]!, (int)takeOff["frame"]!, takeOff["params"]![3], (double)takeOff["params"]![4]!)
        );
        Assert.False((bool)zone["inclusion"]!);
        // Reversed, it starts at the north-west corner, and clockwise is then eastwards.
        Assert.True((double)zone["polygon"]![1]![1]! > (double)zone["polygon"]![0]![1]!);
    }
}
