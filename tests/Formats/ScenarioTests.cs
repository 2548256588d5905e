using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Tests.Formats;

public class ScenarioTests
{
    public static TheoryData<string> Examples =>
        [
            .. Directory
                .GetFiles(Repository.File("scenarios"), "*.json")
                .Select(file => $"scenarios/{Path.GetFileName(file)}"),
            "src/Cli/starter.json",
        ];

    [Theory]
    [InlineData(
        "\"count\": 5",
        "\"cuont\": 5",
        "valley.json line 4: fleet.cuont is not a known key; did you mean \"count\"?"
    )]
    [InlineData("\"count\": 5", "\"count\": 5, \"speed\": 3", "did you mean \"max_speed_mps\"?")]
    [InlineData("\"count\": 5", "\"count\": 5, \"seed\": 3", "it belongs in \"run\"")]
    [InlineData("\"count\": 5", "\"count\": 2.5", "line 4: fleet.count must be a whole number, not 2.5")]
    [InlineData("\"count\": 5", "\"count\": \"5\"", "must be a whole number, not the text \"5\"")]
    [InlineData("\"count\": 5", "\"count\": 5, \"reserve\": 15", "fleet.reserve must be less than 1, not 15")]
    [InlineData("\"count\": 5", "\"count\": 5, \"count\": 6", "\"count\" is given twice")]
    [InlineData("\"count\": 5", "", "line 4: fleet needs \"count\"")]
    [InlineData("\"count\": 5},", "\"count\": 5}", "line 5: this is not valid JSON")]
    [InlineData("\"base\"", "\"format\": 2, \"later\": 1, \"base\"", "reads up to 1; upgrade it")]
    [InlineData("[0, 0, 0]", "{\"lat\": 144.2, \"lon\": 44}", "Are lat and lon swapped?")]
    [InlineData("[400, 800, 100]", "[-4, 800, 100]", "line 6: time goes back by 4 s")]
    [InlineData("\"warmup_s\": 100", "\"warmup_s\": 400", "must be less than run.duration_s")]
    [InlineData("450", "1e999", "must be a finite number")]
    public void A_mistake_is_named_with_its_line(string right, string wrong, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<InputException>(() => ScenarioReader.Parse(Sites.Valley.Replace(right, wrong), "valley.json"))
                .Message
        );

    [Theory]
    [InlineData("fleet.cout=3", "--set fleet.cout=3: fleet.cout is not a known key")]
    [InlineData("fleet.count", "write it as section.key=value")]
    [InlineData("sensors.3.id=x", "sensors is a list of 1")]
    [InlineData("run.foresight=rute", "did you mean \"route\"?")]
    [InlineData("sensors.0.at=[1, 2]", "either \"at\" or \"track\"")]
    [InlineData("sensors.0.track=nowhere.gpx", "there is no such file")]
    [InlineData("airspace.min_alt_m=200", "above max_alt_m")]
    [InlineData("airspace.no_fly=[[[0, 0], [1, 1], [2, 2]]]", "encloses nothing")]
    [InlineData("""events=[{"at_s": 1, "type": "drone-failure", "drone": "d9"}]""", "there is no such drone")]
    public void A_bad_override_is_named(string change, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Sites.With(change)).Message);

    [Fact]
    public void Latitude_and_longitude_become_metres_from_the_first_such_place()
    {
        var scenario = Sites.With("""base={"lat": 45, "lon": 7}""", """sensors=[{"at": {"lat": 45.01, "lon": 7}}]""");

        Assert.Equal((45, 7, null), (scenario.Origin!.LatDeg, scenario.Origin.LonDeg, scenario.Origin.AmslM));
        Assert.Equal(1111.32, scenario.Sensors[0].Track.At(0).Y, 0.01);
    }

    [Fact]
    public void A_listed_drone_takes_from_the_fleet_what_it_does_not_give()
    {
        var drones = Sites
            .With(
                "fleet.max_speed_mps=12",
                """fleet.drones=[{"id": "big", "battery_wh": 200, "power": {"weight_n": 40}}]"""
            )
            .Fleet.Drones;

        Assert.Equal(("big", 12, 720_000), (drones[0].Id, drones[0].MaxSpeedMps, drones[0].BatteryJ));
        Assert.True(drones[0].Power.HoverW > 1.5 * drones[1].Power.HoverW);
        Assert.Equal(("d2", 324_000), (drones[1].Id, drones[1].BatteryJ));
    }

    [Theory]
    [InlineData("random-waypoint")]
    [InlineData("random-walk")]
    [InlineData("lawnmower")]
    public void A_generated_track_keeps_to_its_area_and_speed_and_follows_the_seed(string pattern)
    {
        var track =
            $$"""sensors.0.track={"generate": "{{pattern}}", "area": [[300, 200], [100, 0]], "speed_mps": [1, 2]}""";
        var points = Sites.With(track).Sensors[0].Track.Points;

        Assert.True(points[^1].TimeS >= 400);
        Assert.All(points, point => Assert.True(point.At is { X: >= 100 and <= 300, Y: >= 0 and <= 200 }));
        Assert.All(points.Zip(points.Skip(1)), leg =>
            Assert.InRange(leg.First.At.DistanceTo(leg.Second.At), 0, 2 * (leg.Second.TimeS - leg.First.TimeS))
        );
        Assert.Equal(points, Sites.With(track, "run.duration_s=900").Sensors[0].Track.Points.Take(points.Count));
        Assert.NotEqual(points, Sites.With(track, "run.seed=2").Sensors[0].Track.Points);
    }

    [Fact]
    public void A_line_stays_at_its_end()
    {
        var track = Sites
            .With("""sensors.0.track={"generate": "line", "from": [0, 0], "to": [100, 0], "speed_mps": 2}""")
            .Sensors[0]
            .Track;

        Assert.Equal((new Vec2(50, 0), new Vec2(100, 0)), (track.At(25), track.At(999)));
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void An_example_passes_an_independent_validator_and_is_written_back_whole(string file)
    {
        var schema = JsonSchema.FromText(Schema.Json);
        var written = ScenarioWriter.Write(ScenarioReader.Read(Repository.File(file)).Scenario);

        Assert.True(
            schema
                .Evaluate(
                    JsonNode.Parse(
                        File.ReadAllText(Repository.File(file)),
                        null,
                        new() { CommentHandling = JsonCommentHandling.Skip }
                    )
                )
                .IsValid
        );
        Assert.True(schema.Evaluate(JsonNode.Parse(written)).IsValid);
        Assert.Equal(written, ScenarioWriter.Write(ScenarioReader.Parse(written, "again.json").Scenario));
    }

    [SkippableFact]
    public void Every_reference_scenario_is_understood() =>
        Assert.All(
            Directory
                .GetDirectories(Repository.Reference("bench"))
                // Those in "moving" need a base that moves and slow trackers, which are refused as unknown keys.
                .Where(folder => Path.GetFileName(folder) != "moving")
                .SelectMany(folder => Directory.GetFiles(folder, "*.json")),
            file => Assert.NotEmpty(ScenarioReader.Read(file).Scenario.Sensors)
        );
}
