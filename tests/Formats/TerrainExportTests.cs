using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Exports;
using SwarmControl.Mavlink.Autopilots;

namespace SwarmControl.Tests.Formats;

public class TerrainExportTests
{
    private static readonly Scenario Ridge = RidgeSite.With(RidgeSite.RallyPoints);

    [Theory]
    [InlineData("plan")]
    [InlineData("waypoints")]
    public void Every_straight_leg_of_an_exported_mission_is_inside_the_band(string format)
    {
        Assert.NotEmpty(RidgeSite.Missions);
        foreach (var mission in RidgeSite.Missions)
        {
            var corners = format == "plan" ? PlanCorners(mission) : WaypointCorners(mission);

            Assert.All(Along(corners, 0.5), at => Assert.InRange(Ridge.Terrain.ToAgl(at).Z, 40, 100));
        }
    }

    [Fact]
    public void A_leg_between_two_frames_is_lifted_over_the_ridge_between_them()
    {
        Waypoint At(double timeS, double x, double heightM) =>
            new(timeS, Ridge.Terrain.ToLocal(new AglVec3(x, 0, heightM)));
        var sortie = new Sortie(0, 1, [At(0, 0, 0), At(20, 0, 40), At(200, 1300, 40), At(400, 0, 40), At(420, 0, 0)]);

        var mission = new MissionBuilder(Ridge).Build(sortie);

        Assert.All(Along(WaypointCorners(mission), 0.5), at => Assert.InRange(Ridge.Terrain.ToAgl(at).Z, 40, 100));
    }

    [Fact]
    public void A_plan_for_px4_gives_each_rally_point_the_altitude_of_its_ground()
    {
        var mission = RidgeSite.Missions[0];
        using var plan = JsonDocument.Parse(MissionFiles.Plan(mission, Autopilot.Px4));

        var points = plan.RootElement.GetProperty("rallyPoints").GetProperty("points").EnumerateArray().ToList();

        Assert.Equal(12, plan.RootElement.GetProperty("mission").GetProperty("firmwareType").GetInt32());
        Assert.Equal(3, points.Count);
        Assert.All(points.Where(point => point[2].GetDouble() != 0), point =>
            Assert.InRange(
                Ridge.Terrain.ToAgl(Local(mission, point[0].GetDouble(), point[1].GetDouble(), point[2].GetDouble())).Z,
                -1,
                1
            )
        );
        Assert.Equal(0, points[0][2].GetDouble());
    }

    [Fact]
    public void A_level_flight_to_any_rally_point_clears_the_ground_from_anywhere_on_the_mission()
    {
        var mission = RidgeSite.Missions[0];
        using var plan = JsonDocument.Parse(MissionFiles.Plan(mission));

        var rallies = plan
            .RootElement.GetProperty("rallyPoints")
            .GetProperty("points")
            .EnumerateArray()
            .Select(point => Local(mission, point[0].GetDouble(), point[1].GetDouble(), point[2].GetDouble()))
            .ToList();

        Assert.Equal(3, rallies.Count);
        Assert.All(rallies, rally =>
            Assert.InRange(
                Along(PlanCorners(mission), 20)
                    .SelectMany(start => Along([start with { Z = rally.Z }, rally], 2))
                    .Min(at => Ridge.Terrain.ToAgl(at).Z),
                40,
                50
            )
        );
    }

    [Fact]
    public void A_mission_whose_failsafe_would_pass_the_limit_on_return_heights_is_refused()
    {
        var builder = new MissionBuilder(Ridge with { Airspace = Ridge.Airspace with { MaxReturnAltM = 150 } });

        var error = Assert.Throws<InputException>(() => builder.Build(RidgeSite.Missions[0].Sortie));

        Assert.Contains("to clear the ground", error.Message);
    }

    [Fact]
    public void A_rally_point_beyond_the_terrain_is_refused() =>
        Assert.Contains(
            "beyond the terrain",
            Assert.Throws<InputException>(() => RidgeSite.With("airspace.rally_points=[[2500, 0]]")).Message
        );

    [Fact]
    public void A_base_on_a_hill_is_exported_in_the_frame_of_each_format()
    {
        using var scratch = new Scratch();
        Invocation
            .Of(
                "run",
                RidgeSite.File,
                "--out",
                scratch["run"],
                "--set",
                "base=[500, 0, 3]",
                "--set",
                RidgeSite.Budget,
                "--set",
                "sensors=[{\"at\": [450, 0]}]",
                "--set",
                """run={"duration_s": 5, "warmup_s": 0}"""
            )
            .Succeeds();

        Invocation.Of("export", scratch["run"], "--format", "kml", "--out", scratch["run.kml"]).Succeeds();
        Invocation.Of("export", scratch["run"], "--format", "geojson", "--out", scratch["run.geojson"]).Succeeds();
        Invocation.Of("export", scratch["run"], "--format", "ns2", "--out", scratch["run.ns2"]).Succeeds();

        var mark = XDocument
            .Load(scratch["run.kml"])
            .Descendants()
            .First(node => node.Name.LocalName == "name" && node.Value == "base 1")
            .Parent!;
        using var geoJson = JsonDocument.Parse(File.ReadAllText(scratch["run.geojson"]));
        var point = geoJson.RootElement.GetProperty("features")[0].GetProperty("geometry").GetProperty("coordinates");
        var hillM = Ridge.Terrain.HeightM(new Vec2(500, 0));
        Assert.InRange(hillM, 20, 200);
        Assert.Equal(Ridge.Origin!.AmslM!.Value + hillM + 3, point[2].GetDouble(), 0.1);
        // KML marks a base on the ground, with no altitude, and ns-2 has no heights.
        var place = mark.Descendants().First(node => node.Name.LocalName == "coordinates").Value.Split(',');
        Assert.Equal(2, place.Length);
        Assert.Equal(point[0].GetDouble(), Number(place[0]), 1e-6);
        Assert.Contains("$node_(0) set Z_ 0.000", File.ReadAllText(scratch["run.ns2"]));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static Vec3 Local(Mission mission, double lat, double lon, double aboveHomeM) =>
        Ridge.Origin!.Frame().ToLocal(new GeoPoint(lat, lon, mission.Pad.AmslM + aboveHomeM));

    private static List<Vec3> PlanCorners(Mission mission)
    {
        using var plan = JsonDocument.Parse(MissionFiles.Plan(mission));
        return
        [
            .. plan
                .RootElement.GetProperty("mission")
                .GetProperty("items")
                .EnumerateArray()
                .Where(item => item.GetProperty("command").GetInt32() is 16 or 22)
                .Select(item => item.GetProperty("params"))
                .Select(values => Local(mission, values[4].GetDouble(), values[5].GetDouble(), values[6].GetDouble())),
        ];
    }

    private static List<Vec3> WaypointCorners(Mission mission) =>
        [
            .. MissionFiles
                .Waypoints(mission)
                .Split('\n')
                .Skip(2)
                .Select(line => line.Split('\t'))
                .Where(row => row is [_, _, "3", "16" or "22", ..])
                .Select(row => Local(mission, Number(row[8]), Number(row[9]), Number(row[10]))),
        ];

    private static IEnumerable<Vec3> Along(List<Vec3> corners, double stepM)
    {
        Assert.InRange(corners.Count, 2, MissionBuilder.MostItems);
        foreach (var (from, to) in corners.Zip(corners.Skip(1)))
        {
            var steps = 1 + (int)(from.DistanceTo(to) / stepM);
            for (var i = 0; i <= steps; i++)
                yield return from + ((to - from) * ((double)i / steps));
        }
    }
}
