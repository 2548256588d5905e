using System.Text.Json;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Json;

/// <summary>
/// What tracks and zones share of GeoJSON (RFC 7946), with keys in any letter case. The GeoJSON library drops the
/// members that hold ED-318's heights, and cannot name a line.
/// </summary>
internal static class GeoJson
{
    /// <summary>The first of some members that is there.</summary>
    public static Setting? Any(this Setting? section, params string[] keys) =>
        keys.Select(key =>
                section
                    ?.Members.FirstOrDefault(member => member.Key.Equals(key, StringComparison.OrdinalIgnoreCase))
                    .Value
            )
            .FirstOrDefault(member => member is not null);

    /// <summary>A member's text in upper case, or nothing.</summary>
    public static string Word(this Setting? section, params string[] keys) =>
        section.Any(keys)?.Text?.Trim().ToUpperInvariant() ?? "";

    public static Setting Need(this Setting section, string key) =>
        section.Any(key) ?? throw section.Error($"needs \"{key}\"");

    public static IReadOnlyList<Setting> AsList(this Setting value) =>
        value.Kind == JsonValueKind.Array ? value.Items : throw value.Error("must be a list in [ ]");

    /// <summary>A number, which may have been written in quotes.</summary>
    public static double AsNumber(this Setting value) =>
        (
            value.Kind == JsonValueKind.Number && double.IsFinite(value.Number)
                ? value.Number
                : Table.Number(value.Text ?? "")
        ) ?? throw value.Error("must be a number");

    /// <summary>A radius or a height, which unlike a coordinate may run to thousands.</summary>
    public static double AsLength(this Setting value) =>
        Table.MayBeThousands().IsMatch(value.Text ?? "")
            ? throw value.Error(Table.DoubtfulComma(value.Text!))
            : value.AsNumber();

    /// <summary>Two numbers, in the order in which they stand.</summary>
    public static Vec2 AsPair(this Setting value) =>
        value.Items is [var first, var second, ..]
            ? new Vec2(first.AsNumber(), second.AsNumber())
            : throw value.Error("must be a position of two numbers in [ ]");

    /// <summary>Each geometry that is not a collection, with its feature's name and properties.</summary>
    public static IEnumerable<(string Name, Setting Geometry, Setting? Properties)> Geometries(Setting root)
    {
        if (
            root.Any("crs").Any("properties").Word("name") is { Length: > 0 } crs
            && !crs.EndsWith("CRS84", StringComparison.Ordinal)
            && !crs.EndsWith(":4326", StringComparison.Ordinal)
        )
        {
            throw root.Error($"is in {crs}; save it in WGS 84 (EPSG:4326)");
        }

        if (root.Word("type") == "")
            throw root.Error("is JSON but not GeoJSON: it has no \"type\"");
        foreach (var feature in root.Word("type") == "FEATURECOLLECTION" ? root.Need("features").AsList() : [root])
        {
            var properties = feature.Any("properties");
            var name = properties.Any("id", "name", "identifier", "title") ?? feature.Any("id");
            name = name?.Items is [var translation, ..] ? translation.Any("text") : name;
            var geometry = feature == root && root.Word("type") != "FEATURE" ? root : feature.Any("geometry");
            if (geometry is null && feature.Word("type") != "FEATURE")
                throw feature.Error("must be a Feature");
            foreach (var part in Parts(geometry))
            {
                yield return (
                    name?.Kind is JsonValueKind.String or JsonValueKind.Number ? name.Label : "",
                    part,
                    properties
                );
            }
        }
    }

    private static IEnumerable<Setting> Parts(Setting? geometry) =>
        geometry is null
            ? []
            : geometry.Word("type") switch
            {
                "GEOMETRYCOLLECTION" => geometry.Need("geometries").AsList().SelectMany(Parts),
                "POINT" or "MULTIPOINT" or "LINESTRING" or "MULTILINESTRING" or "POLYGON" or "MULTIPOLYGON" =>
                [
                    geometry,
                ],
                _ => throw geometry.Error("is not a GeoJSON geometry, such as a Point, a LineString or a Polygon"),
            };
}
