using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Elevation;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Tests.Formats;

/// <summary>
/// GDAL wrote the samples, by GeoTiffs/make.py. Each holds the same sloping plane, in cells of 100 m.
/// </summary>
public sealed class GeoTiffTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("degrees-int16", 0.6)]
    [InlineData("degrees-lzw-big-endian", 0.6)]
    [InlineData("utm-tiles", 0.1)]
    [InlineData("utm-bigtiff-point", 0.1)]
    [InlineData("utm-float64", 0.1)]
    [InlineData("utm-scaled", 0.15)]
    [InlineData("utm-south", 0.1, -33.5, -70.5)]
    [InlineData("utm-feet", 0.1, 39, -106)]
    public void Every_form_gives_the_same_ground(string name, double toleranceM, double lat = 46.5, double lon = 8) =>
        AssertIsThePlane(Read(Sample(name), lat, lon), toleranceM);

    [Fact]
    public void Two_tiles_join_without_a_seam()
    {
        Assert.Contains("does not cover the site", Refusal(Sample("west-half")));
        AssertIsThePlane(Read($"""["{Sample("west-half")}", "{Sample("east-half")}"]"""), 0.1);
    }

    [Fact]
    public void A_no_data_cell_is_filled_and_not_taken_for_a_height()
    {
        var file = Read(Sample("no-data"));

        Assert.InRange(file.Scenario.Terrain.HeightM(new Vec2(-680, 610)), -47.5, -27.5);
        Assert.Contains(file.FileNotes, note => note.Contains("is a void"));
    }

    [Theory]
    [InlineData("swiss-grid", "EPSG:2056 (CH1903+ / LV95)", "gdalwarp -t_srs EPSG:4326")]
    [InlineData("state-plane", "If its heights are in feet too", "gdalwarp -t_srs EPSG:4326 -novshift")]
    [InlineData("zstd", "compressed with ZSTD", "gdal_translate")]
    [InlineData("bigtiff-big-endian", "big-endian BigTIFF", "gdal_translate")]
    [InlineData("two-bands", "has 2 bands", "gdal_translate -b 1")]
    public void A_form_that_is_not_read_is_named_with_its_conversion(string name, string cause, string command)
    {
        var message = Refusal(Sample(name));

        Assert.Contains(cause, message);
        Assert.Contains($"convert it: {command}", message);
    }

    [Fact]
    public void A_file_that_is_cut_short_anywhere_says_so()
    {
        var whole = File.ReadAllBytes(Sample("no-data"));
        for (var length = 4; length < whole.Length; length++)
            Assert.Contains($"cut short after {length:N0} bytes", Refusal(Saved(whole[..length])));
    }

    [Fact]
    public void Damage_to_deflated_heights_is_found()
    {
        var whole = File.ReadAllBytes(Sample("utm-float64"));
        for (var back = 1; back <= 200; back++)
        {
            byte[] bytes = [.. whole];
            bytes[^back] ^= 0xFF;
            Assert.Contains("is a damaged or incomplete GeoTIFF", Refusal(Saved(bytes)));
        }
    }

    [Fact]
    public void Only_the_tiles_under_the_site_are_decoded()
    {
        // The last tile is the south-eastern one, from 470 m east and 640 m south of the origin.
        var path = Saved(File.ReadAllBytes(Sample("utm-tiles"))[..^20]);
        var frame = Read(Sample("utm-tiles")).Scenario.Origin!.Frame();

        var window = new ElevationFile(path, frame, new Extent(default, default).Grown(100), []).Read();

        Assert.Equal(1000, window.At(window.Projection.FromLocal(default, frame))!.Value, 0.01);
        Assert.Contains("cut short", Refusal(path));
    }

    internal static string Sample(string name) => Repository.File($"tests/Formats/GeoTiffs/{name}.tif");

    internal static ScenarioFile Read(string terrain, double lat = 46.5, double lon = 8) =>
        ScenarioReader.Parse(Sites.Valley, "v", $$"""origin={"lat": {{lat}}, "lon": {{lon}}}""", $"terrain={terrain}");

    private static string Refusal(string path) => Assert.Throws<InputException>(() => Read(path)).Message;

    private static void AssertIsThePlane(ScenarioFile file, double toleranceM)
    {
        var (ground, originM) = (file.Scenario.Terrain, file.Scenario.Origin!.AmslM!.Value);
        foreach (var at in new Extent(new Vec2(-900, -800), new Vec2(900, 800)).Lattice(37, 37))
            Assert.Equal(1000 + (0.1 * at.X) + (0.05 * at.Y), originM + ground.HeightM(at), toleranceM);
    }

    private string Saved(byte[] bytes)
    {
        File.WriteAllBytes(scratch["ground.tif"], bytes);
        return scratch["ground.tif"];
    }
}
