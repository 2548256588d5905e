using System.Text.Json;
using System.Xml.Linq;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Recordings;

namespace SwarmControl.Tests.Formats;

public sealed class ExportTests : IDisposable
{
    private const string Origin = """origin={"lat": 0, "lon": 30, "alt_m": 500}""",
        Name = "<b>&\"]]>\\";

    private readonly Scratch scratch = new();
    private readonly List<Frame> frames;

    public ExportTests()
    {
        Invocation
            .Of(
                "run",
                scratch.Write("site.json", Sites.Valley),
                "--out",
                scratch["run"],
                "--set",
                Origin,
                "--set",
                $"sensors.0.id={Name}",
                "--set",
                "airspace.no_fly=[[[200, 100], [200, 200], [300, 200], [300, 100]]]"
            )
            .Succeeds();
        frames = [.. new Recording(scratch["run/recording.msgpack"]).Events().OfType<Frame>()];
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("geojson", "d1", Name)]
    [InlineData("ns2", "1", "6")]
    public void Exported_tracks_are_read_back_as_they_were_flown(string format, string drone, string walker)
    {
        var tracks = Sites
            .With(Origin, $"sensors={Export(format)}")
            .Sensors.ToDictionary(sensor => sensor.Id, sensor => sensor.Track);

        var shift = format == "ns2" ? tracks["0"].At(0) : default;
        Assert.All(frames, frame =>
        {
            Assert.InRange((tracks[drone].At(frame.TimeS) - shift).DistanceTo(frame.Drones[0].At.XY), 0, 0.01);
            Assert.InRange((tracks[walker].At(frame.TimeS) - shift).DistanceTo(frame.Sensors[0]), 0, 0.01);
        });
        Assert.All(tracks.Values.SelectMany(track => track.Points), point =>
            Assert.True(format != "ns2" || Math.Min(point.At.X, point.At.Y) > 0)
        );
    }

    [Fact]
    public void GeoJson_has_anticlockwise_rings_and_altitudes_above_sea_level()
    {
        var features = JsonElement.Parse(File.ReadAllText(Export("geojson"))).GetProperty("features");
        JsonElement Coordinates(int feature) => features[feature].GetProperty("geometry").GetProperty("coordinates");

        var ring = Coordinates(1)[0]
            .EnumerateArray()
            .Select(at => new Vec2(at[0].GetDouble(), at[1].GetDouble()))
            .ToList();
        Assert.Equal(ring[0], ring[^1]);
        Assert.True((ring[1] - ring[0]).Cross(ring[2] - ring[1]) > 0);
        Assert.Equal(
            500 + frames.Max(frame => frame.Drones[0].At.Z),
            Coordinates(2).EnumerateArray().Max(at => at[2].GetDouble()),
            0.01
        );
    }

    [Fact]
    public void Kml_has_a_time_for_each_place_and_keeps_names_as_text()
    {
        var path = Export("kml", "--start", "2026-05-17T11:30:00+02:00");
        List<string> Values(XContainer within, string name) =>
            [.. within.Descendants().Where(each => each.Name.LocalName == name).Select(each => each.Value)];

        var document = XDocument.Load(path);
        var track = document.Descendants().First(each => each.Name.LocalName == "Track");
        var at = Values(track, "coord")[Values(track, "when").IndexOf("2026-05-17T09:30:40Z")]
            .Split(' ')
            .Select(cell => Convert.ToDouble(cell, null))
            .ToList();
        Assert.InRange(
            new Vec3((at[0] - 30) * 111_328, at[1] * 110_583, at[2]).DistanceTo(frames[40].Drones[0].At),
            0,
            0.02
        );
        Assert.Equal(["relativeToGround"], Values(track, "altitudeMode"));
        Assert.Contains(Name, Values(document, "name"));
        Assert.Equal(
            1e4,
            Rings.Filled(Assert.Single(Sites.With(Origin, $"airspace.no_fly={path}").Airspace.NoFly)).Area,
            1.0
        );
    }

    private string Export(string format, params string[] options)
    {
        Invocation.Of(["export", scratch["run"], "--format", format, "--out", scratch[format], .. options]).Succeeds();
        return scratch[format];
    }
}
