using System.Globalization;
using System.Text.RegularExpressions;
using BitMiracle.LibTiff.Classic;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Formats.Elevation;

/// <summary>A GeoTIFF of heights, with the no-data value, scale and unit that GDAL adds to one.</summary>
internal static partial class GeoTiff
{
    private const int PixelScaleTag = 33550,
        TiePointTag = 33922,
        TransformationTag = 34264,
        MetadataTag = 42112,
        NoDataTag = 42113;

    private const double FootM = 0.3048,
        SurveyFootM = 1200.0 / 3937;

    public static HeightGrid Read(Stream stream, ElevationFile source)
    {
        using var image = new TiffImage(stream, source);
        if (image.Columns <= 0 || image.Rows <= 0)
            throw image.Damaged("it has no size");
        if (
            image.Number(TiffTag.PHOTOMETRIC)
            is (int)Photometric.RGB
                or (int)Photometric.PALETTE
                or (int)Photometric.YCBCR
        )
        {
            throw source.Error("is a colour picture, not heights; download the elevation model (DEM) itself");
        }

        if (image.Number(TiffTag.SAMPLESPERPIXEL) is > 1 and var bands)
            throw image.Convert($"has {bands} bands, and must have only the heights", "gdal_translate -b 1");

        var keys = new GeoKeys(image);
        var (corner, step) = Placement(image);
        var northWest = keys.IsPixelPoint ? corner : corner + (new Vec2(step.X, -step.Y) / 2);
        var window = source.Window(keys.Projection(), northWest, step, image.Columns, image.Rows);
        image.Fill(window, Altitudes(image, keys, source));
        if (image.Bits == 8)
            source.Note("has only 256 levels, as a shaded picture has; make sure that it holds heights");
        if (keys.IsAboveEllipsoid)
            source.Note("has heights above the ellipsoid, which may be 100 m from those above sea level");
        return window.ToGrid();
    }

    /// <summary>Where the raster starts, and its steps to the east and to the south.</summary>
    private static (Vec2 Corner, Vec2 Step) Placement(TiffImage image)
    {
        var (corner, step) = (
            image.Doubles(PixelScaleTag),
            image.Doubles(TiePointTag),
            image.Doubles(TransformationTag)
        ) switch
        {
            ([var dx, var dy, ..], [var column, var row, _, var x, var y, ..], _) => (
                new Vec2(x - (column * dx), y + (row * dy)),
                new Vec2(dx, dy)
            ),
            (_, _, [var dx, 0, _, var x, 0, var dy, _, var y, ..]) => (new Vec2(x, y), new Vec2(dx, -dy)),
            (_, [], []) => throw image.Convert(
                "is a TIFF that does not say where it lies, and no world file is read",
                "gdal_translate -a_srs EPSG:<its code>"
            ),
            _ => throw image.Convert("is rotated, or placed by control points", GeoKeys.Warp),
        };
        if (!double.IsFinite(corner.Length + step.Length) || step.X == 0 || step.Y == 0)
            throw image.Damaged("its place or its cell size is not a number");
        return step is { X: > 0, Y: > 0 }
            ? (corner, step)
            : throw image.Convert("is not stored north up", GeoKeys.Warp);
    }

    /// <summary>Turns a stored value into metres, or into not a number where there is no data.</summary>
    private static Func<double, double> Altitudes(TiffImage image, GeoKeys keys, ElevationFile source)
    {
        Dictionary<string, string> metadata = [];
        foreach (Match item in MetadataItem().Matches(image.Text(MetadataTag)))
            metadata[item.Groups["role"].Value] = item.Groups["value"].Value.Trim();
        // With a vertical system, the scale and offset are the z of the tags that place the raster.
        var (scale, offset) =
            keys.HasVerticalSystem
            && (image.Doubles(PixelScaleTag), image.Doubles(TiePointTag))
                is ([_, _, not 0 and var dz], [_, _, var k, _, _, var z])
                ? (dz, z - (k * dz))
                : (1, 0);
        scale = Number(metadata.GetValueOrDefault("scale")) ?? scale;
        offset = Number(metadata.GetValueOrDefault("offset")) ?? offset;
        var unitM = UnitM(metadata.GetValueOrDefault("unittype") ?? keys.VerticalUnit ?? "m", source);
        var noData = Number(image.Text(NoDataTag)) ?? double.NaN;
        if (image is { IsFloat: true, Bits: 32 })
            noData = (float)noData;

        return stored =>
            (((stored * scale) + offset) * unitM) switch
            {
                _ when stored == noData => double.NaN,
                >= HeightGrid.LowestM and <= HeightGrid.HighestM and var amslM => amslM,
                > HeightGrid.HighestM and < short.MaxValue and var amslM => throw source.Error(
                    $"has a height of {amslM:0} m, above any mountain; "
                        + $"if it is in feet, say so: gdal_edit.py -units ft \"{source.Path}\""
                ),
                // Files mark voids with values such as -9999 and 32767, and do not always declare them.
                _ => double.NaN,
            };
    }

    private static double UnitM(string unit, ElevationFile source) =>
        unit.ToLowerInvariant() switch
        {
            "" or "m" or "metre" or "metres" or "meter" or "meters" => 1,
            "ft" or "foot" or "feet" or "international foot" => FootM,
            "us survey foot" or "us survey feet" or "ftus" or "us-ft" or "foot_us" => SurveyFootM,
            _ => throw source.Error($"has heights in \"{unit}\", and only metres and feet are read"),
        };

    private static double? Number(string? text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out var value) ? value : null;

    [GeneratedRegex("""<Item [^<>]*role="(?<role>\w+)"[^<>]*>(?<value>[^<]*)<""")]
    private static partial Regex MetadataItem();
}
