using System.Text;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Tests.Formats;

public sealed class TrackFileTests : IDisposable
{
    private const string Gpx = """
        <gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1"><metadata>
          <time>2020-01-01T00:00:00Z</time></metadata>
        <trk><name>north</name>
        <trkseg><trkpt lat="45" lon="7"><time>2026-05-17T09:30:00Z</time></trkpt></trkseg>
        <trkseg><trkpt lat="45.01" lon="7"><ele>3</ele><time>2026-05-17T11:40:00+02:00</time></trkpt></trkseg></trk>
        </gpx>
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("# seconds, east, north\n0 1 2\n30.5 -4 5\n")]
    [InlineData("  0.0e+000\t  1.0e+000\t 2\t\r\n  3.05e+001\t -4.0e+000\t 5\t\r\n")]
    [InlineData("t_s,x_m,y_m\n0,1,2\n30.5,-4,5")]
    [InlineData("Tuesday's walk\n\nY (m);X (m);Time (s)\n2;1;0\n;;\n5;-4;30,5\n")]
    [InlineData("id,t,x,y\nother,0,9,9\nwalker,0,1,2\nwalker,30.5,-4,5\n")]
    [InlineData("time,x,y\n1779010200,1,2\n1779010230.5,-4,5\n")]
    [InlineData("date,time,x,y\n17/05/2026,23:59:50,1,2\n18/05/2026,0:00:20.5,-4,5\n")]
    public void A_table_is_read_however_it_is_saved(string text) =>
        Assert.Equal([new TrackPoint(0, new Vec2(1, 2)), new TrackPoint(30.5, new Vec2(-4, 5))], Read(text).Points);

    [Theory]
    [InlineData(Gpx)]
    [InlineData("time,lat,lon\n2026-05-17T09:30:00Z,45,7\n2026-05-17T09:40:00Z,45.01,7\n")]
    [InlineData("DATE,TIME,LATITUDE N/S,LONGITUDE E/W\n260517,093000,45.01S,007.0W\n260517,094000,45.00S,007.0W\n")]
    [InlineData("t,lat,N/S,lon,E/W\n0,45.01,S,7,W\n600,45,S,7,W\n")]
    public void Dated_degrees_become_seconds_and_metres(string text)
    {
        var end = Read(text).Points[^1];

        Assert.Equal(600, end.TimeS);
        Assert.InRange(end.At.DistanceTo(new Vec2(0, 1111.32)), 0, 0.01);
    }

    [Fact]
    public void Utf16_is_read()
    {
        File.WriteAllText(scratch["wide.csv"], "t\tx\ty\r\n7\t1\t2\r\n", Encoding.Unicode);

        Assert.Equal(7, Sites.With($"sensors.0.track={scratch["wide.csv"]}").Sensors[0].Track.EndS);
    }

    [Theory]
    [InlineData("t,lat,lon\n0,144.2,44\n", "line 2: latitude 144.2 is out of range; are lat and lon swapped?")]
    [InlineData("t,x,y\n0,1,2\n\n5,,2\n", "line 4: x is missing")]
    [InlineData("t,x,y\n0,1,2\n5,1,5,2\n", "line 3: has 4 values where 3 are expected")]
    [InlineData("t;x;y\n0;1,250;2\n", "may mark decimals or thousands")]
    [InlineData("t,x,y\n0,1,2\n#DIV/0!,1,2\n", "line 3: time \"#DIV/0!\" is not a number")]
    [InlineData("t,x,y\n0,1,2\n0,900,2\n", "need an id column")]
    [InlineData("time,lat,lon\n46174.3333,46.5,8\n46174.3403,46.503,8\n", "a spreadsheet's count of days")]
    [InlineData("t,x,y\n0,8.0001,46.5\n600,8.004,46.503\n", "if they are degrees")]
    [InlineData("a,b,c\n0,1,2\n", "is not a track that can be read")]
    [InlineData("time,x,y\n01/02/2026 23:59,1,2\n02/02/2026 00:01,1,2\n", "day and month could be either way round")]
    [InlineData("id,t,x,y\na,0,1,2\na,1,1,2\nb,0,1,2\n", "has no track named \"walker\"")]
    [InlineData(
        "<gpx><trk><trkseg>\n<trkpt lat='1' lon='2'/><trkpt lat='1' lon='2.001'/></trkseg></trk></gpx>",
        "line 2: this point has no time"
    )]
    [InlineData("<gpx><trk>\n<trkseg>", "line 2: this is not valid XML")]
    [InlineData("<!DOCTYPE gpx [<!ENTITY a 'b'>]><gpx>&a;</gpx>", "undeclared entity")]
    [InlineData("<kml/>", "is XML but not GPX")]
    [InlineData(" \n", "is empty")]
    public void A_file_that_cannot_be_trusted_is_refused_by_line(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(text)).Message);

    [Fact]
    public void Tracks_of_one_day_keep_their_clock_times_and_others_are_aligned_only_on_request()
    {
        string Pair(string from, string to) =>
            $$"""
                sensors=[{"track": "{{scratch.Write("a.gpx", Gpx)}}"},
                  {"track": "{{scratch.Write("b.gpx", Gpx.Replace(from, to))}}"}]
                """;

        Assert.Equal(300, Sites.With(Pair("09:30", "09:35")).Sensors[1].Track.Points[0].TimeS);
        Assert.Contains(
            "run.align_tracks",
            Assert.Throws<InputException>(() => Sites.With(Pair("05-17", "05-19"))).Message
        );
        Assert.Equal(0, Sites.With(Pair("05-17", "05-19"), "run.align_tracks=start").Sensors[1].Track.Points[0].TimeS);
    }

    private Track Read(string text) =>
        Sites.With($"sensors.0.track={scratch.Write("walk.txt", text)}").Sensors[0].Track;
}
