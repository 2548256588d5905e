using System.Buffers.Binary;
using System.IO.Compression;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Tests.Formats;

public sealed class TerrainFileTests : IDisposable
{
    internal const string Grid =
        "ncols 3\nnrows 2\nxllcorner -1500\nyllcorner -1000\ncellsize 1000\nNODATA_value -9999\n"
        + "120 220 320\n100 200 300\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("N43E007", 43.5, 7.5)]
    [InlineData("s34w071", -33.5, -70.5)]
    [InlineData("S01E179", -0.5, 179.5)]
    public void A_tile_is_placed_by_its_name_in_any_hemisphere(string name, double lat, double lon)
    {
        using (var zip = ZipFile.Open(scratch["download.zip"], ZipArchiveMode.Create))
        {
            zip.CreateEntryFromFile(
                Tile(name, (row, column) => 1200 - row + (2 * column)),
                $"{name}.hgt",
                CompressionLevel.Fastest
            );
        }

        var scenario = Sites.With(
            $$"""origin={"lat": {{lat}}, "lon": {{lon}}}""",
            $"terrain={scratch["download.zip"]}"
        );

        Assert.Equal(1800, scenario.Origin!.AmslM);
        Assert.Equal(10, scenario.Terrain.HeightM(new Vec2(0, 925)), 0.15);
        Assert.Equal(
            2 * 500 / (92.8 * Math.Cos(double.DegreesToRadians(lat))),
            scenario.Terrain.HeightM(new Vec2(500, 0)),
            0.15
        );
    }

    [Fact]
    public void A_void_is_filled_from_its_edges_and_said_to_be_a_guess()
    {
        var tile = Tile("N43E007", (row, column) =>
            row is > 597 and < 603 && column is > 603 and < 609 ? short.MinValue : 700
        );

        var file = ScenarioReader.Parse(Sites.Valley, "v", """origin={"lat": 43.5, "lon": 7.5}""", $"terrain={tile}");

        Assert.All(file.Scenario.Terrain.Rows.SelectMany(row => row), height => Assert.Equal(0, height));
        Assert.Contains(file.FileNotes, note => note.Contains("is a void"));
    }

    [Fact]
    public void A_peak_between_samples_raises_the_ground_round_it()
    {
        var rows = Enumerable
            .Range(0, 200)
            .Select(y => string.Join(' ', Enumerable.Range(0, 200).Select(x => (x, y) == (121, 88) ? 180 : 100)));
        var grid = scratch.Write(
            "g.asc",
            $"ncols 200\nnrows 200\nxllcenter -99.5\nyllcenter -99.5\ncellsize 1\n{string.Join('\n', rows)}"
        );

        var ground = Sites.With($"terrain={grid}", "sensors.0.track=[[0, 10, 10]]").Terrain;

        Assert.InRange(ground.HeightM(new Vec2(21.5, 11.5)), 79.9, 80.1);
    }

    [Fact]
    public void A_grid_in_metres_is_used_whole_on_its_own_lattice()
    {
        static double AmslM(int x, int y) => 1000 + (((x * 37) + (y * 91)) % 101 * 1.01);
        var rows = Enumerable
            .Range(0, 141)
            .Reverse()
            .Select(y => string.Join(' ', Enumerable.Range(0, 141).Select(x => AmslM(x, y))));
        var grid = scratch.Write(
            "g.asc",
            $"ncols 141\nnrows 141\nxllcenter -4220\nyllcenter -4200\ncellsize 60\n{string.Join('\n', rows)}"
        );

        var ground = Sites.With($"terrain={grid}").Terrain;

        Assert.Equal(
            (new Vec2(-4220, -4200), new Vec2(4180, 4200), 60),
            (ground.SouthWest, ground.NorthEast, ground.StepM)
        );
        var datumM = double.Lerp(AmslM(70, 70), AmslM(71, 70), 1 / 3.0);
        Assert.Equal(0, ground.HeightM(default), 1e-6);
        Assert.Equal(AmslM(3, 130) - datumM, ground.HeightM(new Vec2(-4040, 3600)), 1e-6);
    }

    [Theory]
    [InlineData(1000, 15)]
    [InlineData(15_000, 30)]
    [InlineData(20_000, 37)]
    public void The_ground_reaches_2_km_round_the_site_and_a_step_over_30_m_is_noted(int halfM, int stepM)
    {
        var file = ScenarioReader.Parse(
            Sites.Valley,
            "v",
            """origin={"lat": 43.5, "lon": 7.5}""",
            $"terrain={Tile("N43E007", (_, _) => 700)}",
            "fleet.battery_wh=400",
            $"sensors.0.track=[[0, -{halfM}, -{halfM}], [400, {halfM}, {halfM}]]"
        );

        var ground = file.Scenario.Terrain;
        Assert.All([-ground.SouthWest.X, -ground.SouthWest.Y, ground.NorthEast.X, ground.NorthEast.Y], edgeM =>
            Assert.InRange(edgeM - halfM, 2000, 2100)
        );
        Assert.Equal(stepM, ground.StepM);
        Assert.Equal(stepM > 30, file.FileNotes.Any(note => note.Contains($"sampled only every {stepM} m")));
    }

    [Fact]
    public void A_scenario_may_have_both_terrain_and_charging()
    {
        var scenario = Sites.With(
            $"terrain={scratch.Write("g.asc", Grid)}",
            """charging={"p0_w": 0.01, "range_m": 10}"""
        );

        Assert.False(scenario.Terrain.IsFlat);
        Assert.NotNull(scenario.Charging);
    }

    [Fact]
    public void A_site_on_the_edge_of_a_tile_needs_its_neighbour()
    {
        var (origin, west) = ("""origin={"lat": 43.5, "lon": 7.995}""", Tile("N43E007", (_, _) => 700));

        Assert.Contains(
            "such as N43E008.hgt",
            Assert.Throws<InputException>(() => Sites.With(origin, $"terrain={west}")).Message
        );
        Assert.Equal(
            50,
            Sites
                .With(origin, $"""terrain=["{west}", "{Tile("N43E008", (_, _) => 750)}"]""")
                .Terrain.HeightM(new Vec2(700, 0))
        );
    }

    [Theory]
    [InlineData(Grid)]
    [InlineData(
        "NCOLS 3\r\nNROWS 2\r\nXLLCENTER 29,991017\r\nYLLCENTER -0,0045\r\nDX 0,008983\r\nDY 0,009\r\n"
            + "120 220 320 100\r\n200 300"
    )]
    public void An_ascii_grid_is_read_in_metres_or_degrees_and_no_drone_leaves_it(string text)
    {
        var scenario = Sites.With("""origin={"lat": 0, "lon": 30}""", $"terrain={scratch.Write("ground.asc", text)}");

        Assert.Equal(210, scenario.Origin!.AmslM!.Value, 0.1);
        Assert.Equal(50 + 4, scenario.Terrain.HeightM(new Vec2(500, 200)), 0.2);
        Assert.Equal(scenario.Terrain.NorthEast.X, scenario.Airspace.KeepIn!.Max(at => at.X));
    }

    [Theory]
    [InlineData("100 200 300", "100 200", "name=x", "has 5 values, and its header says 3 by 2")]
    [InlineData("100 200", "100 -32768", "name=x", "line 8: \"-32768\" is neither an altitude")]
    [InlineData("-1500", "420000", "name=x", "save one in UTM or a national grid in WGS 84")]
    [InlineData("ncols 3", "ncols 90000000", "name=x", "more than the limit")]
    [InlineData(
        "ncols",
        "ncols",
        """origin={"lat": 0, "lon": 0, "alt_m": 689}""",
        "puts the origin 210 m above sea level"
    )]
    public void Ground_that_cannot_be_trusted_is_refused(string from, string to, string change, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<InputException>(() =>
                    Sites.With(change, $"terrain={scratch.Write("g.asc", Grid.Replace(from, to))}")
                )
                .Message
        );

    [Fact]
    public void A_written_scenario_holds_its_terrain_and_zones()
    {
        var written = ScenarioWriter.Write(ScenarioReader.Read(Repository.File("scenarios/ridge.json")).Scenario);

        Assert.Contains("\"heights_m\"", written);
        Assert.Equal(written, ScenarioWriter.Write(ScenarioReader.Parse(written, "again").Scenario));
    }

    private string Tile(string name, Func<int, int, int> height)
    {
        var bytes = new byte[2 * 1201 * 1201];
        for (var i = 0; i < 1201 * 1201; i++)
            BinaryPrimitives.WriteInt16BigEndian(bytes.AsSpan(2 * i), (short)height(i / 1201, i % 1201));
        File.WriteAllBytes(scratch[$"{name}.hgt"], bytes);
        return scratch[$"{name}.hgt"];
    }
}
