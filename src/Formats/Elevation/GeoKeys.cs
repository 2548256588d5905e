namespace SwarmControl.Formats.Elevation;

/// <summary>What a GeoTIFF's key directory says of its coordinates (OGC 19-008r4). Codes are EPSG's.</summary>
internal sealed class GeoKeys
{
    /// <summary>Without -novshift, GDAL turns feet into metres and still labels them as feet.</summary>
    public const string Warp = "gdalwarp -t_srs EPSG:4326 -novshift -r bilinear -dstnodata -32768";

    private const int DirectoryTag = 34735,
        TextTag = 34737,
        UserDefined = 32767,
        Metre = 9001,
        Foot = 9002,
        SurveyFoot = 9003;

    private readonly TiffImage image;
    private readonly Dictionary<Key, int> codes = [];
    private readonly Dictionary<Key, string> texts = [];

    public GeoKeys(TiffImage image)
    {
        this.image = image;
        var text = image.Text(TextTag);
        foreach (var entry in image.Shorts(DirectoryTag).Chunk(4).Skip(1))
        {
            if (entry is [var key, 0, 1, var code])
                codes[(Key)key] = code;
            else if (entry is [var name, TextTag, var length, var start] && start + length <= text.Length)
                texts[(Key)name] = text.Substring(start, length).Split('|')[0];
        }
    }

    private enum Key
    {
        ModelType = 1024,
        RasterType = 1025,
        Citation = 1026,
        Geographic = 2048,
        GeographicCitation = 2049,
        GeodeticDatum = 2050,
        Projected = 3072,
        ProjectedCitation = 3073,
        Conversion = 3074,
        LinearUnit = 3076,
        Vertical = 4096,
        VerticalUnit = 4099,
    }

    /// <summary>Whether the tie point is a sample's own place, and not the corner of its cell.</summary>
    public bool IsPixelPoint => Code(Key.RasterType) == 2;

    public bool HasVerticalSystem => (Code(Key.Vertical) ?? Code(Key.VerticalUnit)) is not null;

    public bool IsAboveEllipsoid => Code(Key.Vertical) is 4979 or 5030;

    /// <summary>The unit of the heights, in the words of GDAL's metadata, or null if the keys give none.</summary>
    public string? VerticalUnit =>
        (Code(Key.VerticalUnit), Code(Key.Vertical)) switch
        {
            (Metre, _) => "m",
            // NAVD 88, NGVD 29 and mean sea level have codes of their own in feet, which need no unit beside them.
            (Foot, _) or (null, 8228 or 8050) => "ft",
            (SurveyFoot, _) or (null, 6360 or 5702 or 8052) => "US survey foot",
            (null, _) => null,
            var (unit, _) => $"EPSG:{unit}",
        };

    /// <summary>WGS 84, NAD83, NAD83(2011) and ETRS89 lie within about 2 m of each other, and count as one.</summary>
    private bool IsWgs84 =>
        Code(Key.Geographic) is 4326 or 4269 or 6318 or 4258
        || (Code(Key.Geographic) is null or UserDefined && Code(Key.GeodeticDatum) is 6326 or 6269 or 1116 or 6258);

    private bool IsProjected => Code(Key.ModelType) == 1 || Code(Key.Projected) is not null;

    public Projection Projection()
    {
        if (!IsProjected && Code(Key.Geographic) is null && Code(Key.GeodeticDatum) is null)
            throw image.Convert("names no coordinate system", "gdal_translate -a_srs EPSG:<its code>");
        var feet =
            Code(Key.LinearUnit) is Foot or SurveyFoot && VerticalUnit is null
                ? ". If its heights are in feet too, first say so with gdal_edit.py -units ft"
                : "";
        return (
            IsProjected ? UtmZone()
            : IsWgs84 ? Elevation.Projection.Degrees
            : null
        )
            ?? throw image.Convert(
                $"is in {Name()}, and only degrees or UTM on WGS 84, NAD83 or ETRS89 are read{feet}",
                Warp
            );
    }

    private Utm? UtmZone() =>
        Code(Key.Projected) switch
        {
            _ when Code(Key.LinearUnit) is not (null or Metre) => null,
            >= 32601 and <= 32660 and var wgs84 => new Utm(wgs84 - 32600, IsSouth: false),
            >= 32701 and <= 32760 and var wgs84 => new Utm(wgs84 - 32700, IsSouth: true),
            >= 26901 and <= 26923 and var nad83 => new Utm(nad83 - 26900, IsSouth: false),
            >= 6330 and <= 6348 and var nad2011 => new Utm(nad2011 - 6329, IsSouth: false),
            >= 25828 and <= 25838 and var etrs89 => new Utm(etrs89 - 25800, IsSouth: false),
            >= 3040 and <= 3049 and var etrs89 => new Utm(etrs89 - 3012, IsSouth: false),
            null or UserDefined when IsWgs84 => Code(Key.Conversion) switch
            {
                >= 16001 and <= 16060 and var zone => new Utm(zone - 16000, IsSouth: false),
                >= 16101 and <= 16160 and var zone => new Utm(zone - 16100, IsSouth: true),
                _ => null,
            },
            _ => null,
        };

    private string Name()
    {
        var citation = texts.GetValueOrDefault(IsProjected ? Key.ProjectedCitation : Key.GeographicCitation)
            ?? texts.GetValueOrDefault(Key.Citation);
        var code = Code(IsProjected ? Key.Projected : Key.Geographic) is { } epsg and not UserDefined
            ? $"EPSG:{epsg}"
            : "a coordinate system of its own";
        return citation is null or "unknown" or "unnamed" ? code : $"{code} ({citation})";
    }

    private int? Code(Key key) => codes.TryGetValue(key, out var code) ? code : null;
}
