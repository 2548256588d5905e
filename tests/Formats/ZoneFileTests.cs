using System.IO.Compression;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Tests.Formats;

/// <summary>The origin is on the equator, where a thousandth of a degree is 111.3 m east or 110.6 m north.</summary>
public sealed class ZoneFileTests : IDisposable
{
    internal const string GeoJson = """
        {"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {"name": "yard"}, "geometry":
        {"type": "Polygon", "coordinates": [[[30.002, 0.001], [30.004, 0.001], [30.004, 0.002], [30.002, 0.002],
          [30.002, 0.001]]]}}]}
        """;

    internal const string Kml = """
        <kml><Document><Placemark><name>yard</name><Polygon><outerBoundaryIs><LinearRing><coordinates>
        30.002,0.001,0 30.004, 0.001 30.004,0.002 30.002,0.002</coordinates></LinearRing></outerBoundaryIs>
        </Polygon></Placemark></Document></kml>
        """;

    internal const string Ed269 = """
        {"UASZoneList": [{"name": "yard", "restriction": "PROHIBITED",
          "geometry": [{"uomDimensions": "M", "lowerLimit": "0",
        "lowerVerticalReference": "AGL", "upperLimit": 500, "upperVerticalReference": "AGL", "horizontalProjection":
        {"type": "Polygon", "coordinates": [[[30.002, 0.001], [30.004, 0.001], [30.004, 0.002], [30.002, 0.002]]]}}]}]}
        """;

    internal const string Plan = """
        {"fileType": "Plan", "geoFence": {"polygons": [{"inclusion": false,
        "polygon": [[0.001, 30.002], [0.001, 30.004], [0.002, 30.004], [0.002, 30.002]]}]}}
        """;

    internal const string Items = """
        QGC WPL 110
        0 0 0 5002 4 0 0 0 0.001 30.002 0 0
        1 0 0 5002 4 0 0 0 0.001 30.004 0 0
        2 0 0 5002 4 0 0 0 0.002 30.004 0 0
        3 0 0 5002 4 0 0 0 0.002 30.002 0 0
        """;

    internal const string Corners =
        "#saved by a ground station\n0.001 30.002\n0.001 30.004\n0.002 30.004\n0.002 30.002\n0.001 30.002\n";

    private static readonly Vec2 InYard = new(330, 165);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(GeoJson)]
    [InlineData(
        """
            {"type": "Polygon", "coordinates": [[[30.01, 0.5], [30.02, 0.5], [30.02, 0.6]],
              [[30.002, 0.001], [30.004, 0.001], [30.004, 0.002], [30.002, 0.002]]]}
            """
    )]
    [InlineData(Kml)]
    [InlineData(Ed269)]
    [InlineData(Plan)]
    [InlineData(Items)]
    [InlineData(Corners)]
    public void Every_format_gives_the_same_zone(string text)
    {
        var ring = Assert.Single(Read(text).NoFly);

        Assert.Equal(
            [(223, 111), (223, 221), (445, 111), (445, 221)],
            ring.Select(at => (Math.Round(at.X), Math.Round(at.Y))).Order()
        );
    }

    [Fact]
    public void A_kmz_is_read_and_a_hole_stays_open()
    {
        const string hole =
            "<innerBoundaryIs><LinearRing><coordinates>30.0025,0.0012 30.0035,0.0012 30.003,0.0018"
            + "</coordinates></LinearRing></innerBoundaryIs>";
        using (var zip = ZipFile.Open(scratch["zones.kmz"], ZipArchiveMode.Create))
        {
            zip.CreateEntryFromFile(scratch.Write("icon", "not a zone"), "files/icon.png");
            zip.CreateEntryFromFile(scratch.Write("doc", Kml.Replace("<outer", $"{hole}<outer")), "doc.kml");
        }

        var barred = new Area(With($"airspace.no_fly={scratch["zones.kmz"]}").NoFly, 0.01);

        Assert.False(barred.Contains(InYard));
        Assert.True(barred.Contains(new Vec2(240, 165)));
        Assert.True(barred.Contains(new Vec2(430, 165)));
    }

    [Theory]
    [InlineData(
        """
            {"type": "Feature", "properties": {"radius": 80}, "geometry": {"type": "Point", "coordinates": [30.003, 0]}}
            """
    )]
    [InlineData(
        """
            {"type": "Feature", "properties": {"radius": 0.08, "radius_units": "km"},
              "geometry": {"type": "Point", "coordinates": [30.003, 0]}}
            """
    )]
    [InlineData("""{"type": "Point", "coordinates": [30.003, 0], "extent": {"subType": "Circle", "radius": 80}}""")]
    [InlineData(
        "<kml><Placemark><Point><coordinates>30.003,0</coordinates></Point>"
            + "<ExtendedData><Data name='Radius'><value>80</value></Data></ExtendedData></Placemark></kml>"
    )]
    [InlineData(
        """
            {"fileType": "Plan", "geoFence": {"circles": [{"inclusion": false,
              "circle": {"center": [0, 30.003], "radius": 80}}]}}
            """
    )]
    [InlineData("QGC WPL 110\n0 0 0 5004 80 0 0 0 0 30.003 0 0")]
    [InlineData(
        """
            [{"geometry": [{"uomDimensions": "FT",
              "horizontalProjection": {"type": "Circle", "center": [30.003, 0], "radius": 262.47}}]}]
            """
    )]
    public void A_circle_to_keep_out_of_lies_wholly_inside_its_ring(string text)
    {
        var (ring, centre) = (Assert.Single(Read(text).NoFly), new Vec2(333.96, 0));

        Assert.All(ring.Zip(ring.Skip(1)), edge =>
            Assert.InRange(edge.First.Lerp(edge.Second, 0.5).DistanceTo(centre), 79.99, 80.01)
        );
    }

    [Fact]
    public void Keep_in_fences_intersect_and_drones_stay_inside_them_when_a_sensor_leaves()
    {
        var fences = scratch.Write(
            "fence.txt",
            "QGC WPL 110\n0 0 0 5003 500 0 0 0 0 30 0 0\n1 0 0 5003 500 0 0 0 0 30.003 0 0\n"
                + "2 0 0 5100 0 0 0 0 0.001 30 0 0"
        );

        var flown = Flown.Valley("""origin={"lat": 0, "lon": 30}""", $"airspace.no_fly={fences}");

        Assert.InRange(flown.Scenario.Airspace.KeepIn!.Min(at => at.X), -166.1, -160);
        Assert.InRange(flown.Frames.SelectMany(frame => frame.Drones).Max(drone => drone.At.XY.Length), 450, 500);
        Assert.Equal([true, false], flown.ConnectedAt(110, 399));
        Assert.Equal(110.6, Assert.Single(flown.Scenario.Airspace.RallyPoints).Y, 0.1);
    }

    [Theory]
    [InlineData("60, \"lowerVerticalReference\": \"AGL\"", "500", "M", true, null)]
    [InlineData("125, \"lowerVerticalReference\": \"AGL\"", "500", "M", false, 125.0)]
    [InlineData("300, \"lowerVerticalReference\": \"AGL\"", "500", "FT", true, null)]
    [InlineData("1100, \"lowerVerticalReference\": \"AMSL\"", "500", "M", true, null)]
    [InlineData("1130, \"lowerVerticalReference\": \"AMSL\"", "500", "M", false, 130.0)]
    [InlineData("1130, \"lowerVerticalReference\": \"WGS84\"", "500", "M", true, null)]
    [InlineData("0, \"lowerVerticalReference\": \"AGL\"", "30", "M", false, null)]
    public void A_zone_is_barred_when_its_heights_meet_the_band(
        string floor,
        string top,
        string unit,
        bool isBarred,
        double? returnM
    )
    {
        var text = Ed269
            .ReplaceLineEndings(" ")
            .Replace("\"0\", \"lowerVerticalReference\": \"AGL\"", floor)
            .Replace("500", top)
            .Replace("\"M\"", $"\"{unit}\"");

        var air = Read(text, "origin.alt_m=1000");

        Assert.Equal((isBarred, returnM), (air.NoFly.Count == 1, air.MaxReturnAltM));
    }

    /// <summary>
    /// The ground falls 0.1 m a metre eastwards from the origin, at 1000 m, and the yard ends 445 m east.
    /// </summary>
    [Theory]
    [InlineData("150", "AGL", 102, 105.5)]
    [InlineData("1400", "AMSL", 400, 400)]
    public void A_failsafe_stays_under_the_lowest_point_of_a_floor(
        string floor,
        string datum,
        double leastM,
        double mostM
    )
    {
        var ground = scratch.Write(
            "ground.asc",
            TerrainFileTests.Grid.Replace("120 220 320\n100 200 300", "1100 1000 900\n1100 1000 900")
        );

        var air = Read(Ed269.Replace("\"0\"", floor).Replace("AGL", datum), $"terrain={ground}");

        Assert.Empty(air.NoFly);
        Assert.InRange(air.MaxReturnAltM!.Value, leastM, mostM);
    }

    [Fact]
    public void A_mask_over_the_world_leaves_its_hole_open()
    {
        var air = Read(
            """
            {"type": "Polygon", "coordinates": [[[-180, -90], [180, -90], [180, 90], [-180, 90]],
              [[29.999, -0.001], [30.001, -0.001], [30, 0.001]]]}
            """
        );

        Assert.True(new Area(air.NoFly, 0.01).Contains(InYard));
        Assert.False(new Area(air.NoFly, 0.01).Contains(default));
    }

    [Fact]
    public void An_area_marked_keep_out_is_kept_out_of_under_either_key() =>
        Assert.Contains(
            "name it in airspace.no_fly",
            Assert
                .Throws<InputException>(() =>
                    With(
                        "airspace.keep_in="
                            + scratch.Write("z", GeoJson.Replace("\"name\": \"yard\"", "\"keep_in\": false"))
                    )
                )
                .Message
        );

    [Fact]
    public void A_zip_of_two_zone_files_is_refused()
    {
        using (var zip = ZipFile.Open(scratch["zones.zip"], ZipArchiveMode.Create))
        {
            zip.CreateEntryFromFile(scratch.Write("a", Kml), "a.kml");
            zip.CreateEntryFromFile(scratch.Write("b", GeoJson), "b.geojson");
        }

        Assert.Contains(
            "a zip of 2 files",
            Assert.Throws<InputException>(() => With($"airspace.no_fly={scratch["zones.zip"]}")).Message
        );
    }

    [Fact]
    public void A_zone_above_sea_level_is_barred_when_the_ground_is_not_known() =>
        Assert.Single(Read(Ed269.Replace("\"0\"", "5000").Replace("\"AGL\"", "\"AMSL\"")).NoFly);

    [Fact]
    public void Only_zones_that_are_near_restrict_and_are_not_excepted_are_kept()
    {
        Assert.Empty(Read(GeoJson.Replace("30.00", "30.50")).NoFly);
        Assert.Empty(Read(GeoJson.Replace("30.00", "-150.00")).NoFly);
        Assert.Empty(Read(Ed269.Replace("PROHIBITED", "NO_RESTRICTION")).NoFly);
        Assert.Empty(With($$"""airspace.no_fly=[{"file": "{{scratch.Write("z", Kml)}}", "except": ["yard"]}]""").NoFly);
    }

    [Fact]
    public void A_zone_across_the_antimeridian_is_one_zone()
    {
        var air = Read(GeoJson.Replace("30.002", "179.999").Replace("30.004", "-179.999"), "origin.lon=179.997");

        Assert.True(new Area(air.NoFly, 0.01).Contains(InYard));
        Assert.InRange(air.NoFly[0].Max(at => at.X), 445, 446);
    }

    [Theory]
    [InlineData(GeoJson, "origin={\"lat\": 30, \"lon\": 0}", "would be with lat and lon swapped")]
    [InlineData(GeoJson, "origin=null", "needs an \"origin\"")]
    [InlineData(GeoJson, "base=[330, 165]", "line 2: the base is inside the zone \"yard\"")]
    [InlineData(
        "0 30\n0.001 30.002\n0.001 30.004\n0.002 30.004\n0.001 30.002",
        "name=x",
        "the base is not inside this keep-in fence"
    )]
    [InlineData("0 30\n0.001 30.002\n0.001 30.004\n0.002 30.004", "name=x", "line 4: does not close the ring")]
    [InlineData(
        "QGC WPL 110\n0 0 0 5002 4 0 0 0 0.001 30.002 0 0",
        "name=x",
        "line 2: opens a fence of 4 corners, and has 1"
    )]
    [InlineData(
        """{"type": "Polygon", "coordinates": [[[600000, 200000], [600100, 200000], [600000, 200100]]]}""",
        "name=x",
        "is not in degrees"
    )]
    [InlineData("""{"type": "Point", "coordinates": [30, 0]}""", "name=x", "holds no zones, only points")]
    [InlineData(
        """{"type": "Point", "coordinates": [30.1, 0], "extent": {"radius": "1,500"}}""",
        "name=x",
        "decimals or thousands"
    )]
    [InlineData(
        "<kml><Placemark><SimpleData name='radius'>1,500 m</SimpleData></Placemark></kml>",
        "name=x",
        "decimals or thousands"
    )]
    [InlineData(
        """{"type": "Point", "coordinates": [30.1, 0], "extent": {"radius": 0.5}}""",
        "name=x",
        "is it in metres?"
    )]
    [InlineData("<kml><NetworkLink/></kml>", "name=x", "is not fetched")]
    [InlineData("<!DOCTYPE kml [<!ENTITY a 'b'>]><kml>&a;</kml>", "name=x", "undeclared entity")]
    public void A_file_that_cannot_be_trusted_is_refused(string text, string change, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(text, change)).Message);

    private static Airspace With(params string[] changes) =>
        Sites.With(["""origin={"lat": 0, "lon": 30}""", .. changes]).Airspace;

    private Airspace Read(string text, params string[] changes) =>
        With([$"airspace.no_fly={scratch.Write("zones", text)}", .. changes]);
}
