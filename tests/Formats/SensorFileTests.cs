using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Tests.Formats;

/// <summary>Files of several tracks or points. A thousandth of a degree north of the equator is 110.57 m.</summary>
public sealed class SensorFileTests : IDisposable
{
    internal const string Gpx = """
        <gpx><wpt lat="0.002" lon="30"><name>hut</name></wpt><trk/>
        <trk><name>a</name><trkseg><trkpt lat="0" lon="30"><time>2026-05-17T09:30:00Z</time></trkpt>
          <trkpt lat="0.00025" lon="30"/>
        <trkpt lat="0.001" lon="30"><time>2026-05-17T09:31:40Z</time></trkpt></trkseg></trk>
        <trk><name>b</name><trkseg><trkpt lat="0.001" lon="30">
          <time>2026-05-17T09:30:10Z</time></trkpt></trkseg></trk></gpx>
        """;

    internal const string Lines = """
        {"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"name": "a", "coordTimes": ["2026-05-17T09:30:00Z", "2026-05-17T09:31:40Z"]},
        "geometry": {"type": "LineString", "coordinates": [[30, 0], [30, 0.001, 512]]}},
        {"type": "Feature", "properties": {"id": "b", "time": "2026-05-17T09:30:10Z"},
          "geometry": {"type": "Point", "coordinates": [30, 0.001]}}]}
        """;

    internal const string Csv = "team;time;lat;lon\na;0;0;30\nb;10;0°00'03,6\"N;30 E\na;100;0,001;30\n";

    internal const string Ns2 = """
        # made by hand
        $node_(0) set X_ 0
        $node_(0) set Y_ 0
        $node_(0) set Z_ 0
        $node_(1) set X_ 0
        $node_(1) set Y_ 110.57
        $god_ set-dist 0 1 1
        $ns_ at 100 "$node_(0) setdest 0 0 0"
        $ns_ at 0 "$node_(0) setdest 0 500 1.1057"
        """;

    private const string Pings = """
        {"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"id": 1, "name": "a", "t_s": 0},
          "geometry": {"type": "Point", "coordinates": [30, 0]}},
        {"type": "Feature", "properties": {"id": 2, "name": "b", "t_s": 10},
          "geometry": {"type": "Point", "coordinates": [30, 0.001]}},
        {"type": "Feature", "properties": {"id": 3, "name": "a", "t_s": 100},
          "geometry": {"type": "Point", "coordinates": [30, 0.001]}}]}
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    internal static byte[] Log()
    {
        var (stream, now) = (new MemoryStream(), new DateTimeOffset(2026, 5, 17, 9, 30, 0, TimeSpan.Zero));
        using (var log = new Tlog(stream, () => now))
        {
            var frame = new byte[Packet.LongestBytes];
            foreach (
                var (system, afterS, lat, lon) in new[]
                {
                    (4, 0, 0, 0),
                    (4, 5, 0, 30),
                    (9, 10, 10_000, 30),
                    (4, 90, 10_000, 30),
                }
            )
            {
                now = now.AddSeconds(afterS);
                log.Append(
                    frame.AsSpan(
                        0,
                        Packet.Write(
                            frame,
                            new GlobalPositionInt(0, lat, lon * 10_000_000, 0, 0, 0, 0, 0, 0),
                            new Sender((byte)system, 1),
                            0
                        )
                    )
                );
            }
        }
        return stream.ToArray();
    }

    [Theory]
    [InlineData(Gpx, "a", "b")]
    [InlineData(Lines, "a", "b")]
    [InlineData(Csv, "a", "b")]
    [InlineData("id,device,t,lat,lon\n1,a,0,0,30\n2,b,10,0.001,30\n3,a,100,0.001,30", "a", "b")]
    [InlineData(Pings, "a", "b")]
    [InlineData(Ns2, "0", "1")]
    [InlineData(null, "4", "9")]
    public void Each_track_of_a_file_becomes_a_sensor(string? text, string first, string second)
    {
        File.WriteAllBytes(scratch["all"], text is null ? Log() : System.Text.Encoding.UTF8.GetBytes(text));

        var sensors = Read($"sensors={scratch["all"]}");

        Assert.Equal([first, second], sensors.Select(sensor => sensor.Id));
        Assert.All(
            [(0, 25, 27.64), (0, 100, 110.57), (0, 300, 110.57), (1, 50, 110.57)],
            ((int Sensor, int TimeS, double NorthM) each) =>
                Assert.InRange(sensors[each.Sensor].Track.At(each.TimeS).DistanceTo(new Vec2(0, each.NorthM)), 0, 0.02)
        );
    }

    [Theory]
    [InlineData(Gpx, "points")]
    [InlineData(
        """{"type": "Feature", "id": "hut", "geometry": {"type": "Point", "coordinates": [30, 0.002]}}""",
        null
    )]
    [InlineData("Huts\nName,Latitude,Longitude\nhut,0.002 N,30 E\n", null)]
    public void Points_become_fixed_sensors(string text, string? take)
    {
        var hut = Assert.Single(
            Read(
                $$"""
                sensors={"file": "{{scratch.Write("all", text)}}", "priority": 3,
                  "take": {{(take is null ? "null" : $"\"{take}\"")}}}
                """
            )
        );

        Assert.Equal(("hut", 3), (hut.Id, hut.Priority));
        Assert.Equal(221.15, Assert.Single(hut.Track.Points).At.Y, 0.01);
    }

    [Fact]
    public void A_track_is_selected_by_its_name_or_its_place_in_the_file()
    {
        Assert.Equal(3, Track(Gpx, "\"select\": 2").Points.Count);
        Assert.Single(Track(Gpx, "\"select\": \"b\"").Points);
        Assert.Contains("it holds \"a\", \"b\"", Assert.Throws<InputException>(() => Track(Gpx, "")).Message);
        Assert.Contains(
            "no track named \"2\"",
            Assert.Throws<InputException>(() => Track(Ns2, "\"select\": 2")).Message
        );
    }

    [Theory]
    [InlineData(
        "<gpx><rte><rtept lat='0' lon='30'/><rtept lat='0.001' lon='30'/></rte></gpx>",
        "\"pace_mps\": 1.1057",
        "\"pace_mps\""
    )]
    [InlineData("lat,lon\n0,30\n0.001,30", "\"pace_mps\": 1.1057", "\"pace_mps\"")]
    [InlineData("time,lat,lon\n09:31:40,0.001,30\n09:30:00,0,30", "\"sort\": true", "\"sort\": true")]
    [InlineData("time,lat,lon\n093000,0,30\n93140,0.001,30", "\"time_format\": \"HHmmss\"", "\"HHmmss\"")]
    [InlineData("time,lat,lon\n00:00,0,30\n01:40,0.001,30", "\"time_format\": \"m:ss\"", "\"m:ss\"")]
    public void Unusable_times_are_refused_with_the_option_that_settles_them(string text, string option, string hint)
    {
        Assert.Contains(hint, Assert.Throws<InputException>(() => Track(text, "")).Message);
        Assert.Equal(55.28, Track(text, option).At(50).Y, 0.02);
    }

    [Theory]
    [InlineData(
        "goat,t,x,y\na,0,0,0\nb,1,500,0\na,2,1,0\nb,3,501,0\na,4,2,0\nb,5,502,0",
        "between \"a\" and \"b\" in column 1"
    )]
    [InlineData("id,x,y\na,30.001,0.002\nb,30.004,0.001", "if they are degrees")]
    public void A_list_that_would_be_misread_is_refused(string text, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => Read($"sensors={scratch.Write("all", text)}")).Message
        );

    private static IReadOnlyList<Sensor> Read(string change) =>
        Sites.With("""origin={"lat": 0, "lon": 30}""", change).Sensors;

    private Track Track(string text, string options) =>
        Read($$"""sensors.0.track={"file": "{{scratch.Write("one", text)}}", {{options}}}""")[0].Track;
}
