using System.Text.Json;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Json;

namespace SwarmControl.Formats.Zones;

/// <summary>
/// Reads GeoJSON, and EUROCAE's ED-269 and ED-318. A zone holds at all times, whatever its timetable.
/// </summary>
internal static class JsonZones
{
    private const double MetresPerFoot = 0.3048;

    public static void Read(Setting root, ZoneFile file)
    {
        var list = root.Kind == JsonValueKind.Array ? root : root.Any("UASZoneList", "features");
        if (
            root.Any("UASZoneList") is not null
            || (list?.Items is [var first, ..] && first.Any("geometry")?.Kind == JsonValueKind.Array)
        )
        {
            foreach (var zone in list!.AsList())
                ReadEd269(zone, file);
            return;
        }
        foreach (var (name, geometry, properties) in GeoJson.Geometries(root))
        {
            var layer = geometry.Any("layer");
            var zone = new Zone(geometry.Place, name, [])
            {
                Floor = Limit(layer, "lower", "lowerReference", "uom"),
                Ceiling = Limit(layer, "upper", "upperReference", "uom"),
                IsKeepIn = IsKeepIn(properties.Any("keep_in")) ?? (layer is null ? null : false),
            };
            if (properties.Word("type", "restriction") == "NO_RESTRICTION")
                file.Unrestricted++;
            else
                Add(file, zone, geometry, RadiusM(geometry, properties));
        }
    }

    private static bool? IsKeepIn(Setting? mark) =>
        mark?.Kind switch
        {
            null or JsonValueKind.Null => null,
            JsonValueKind.True or JsonValueKind.False => mark.Kind == JsonValueKind.True,
            _ => bool.TryParse(mark.Text, out var isKeepIn) ? isKeepIn : throw mark.Error("must be true or false"),
        };

    private static double? RadiusM(Setting geometry, Setting? properties)
    {
        if ((geometry.Any("extent").Any("radius") ?? properties.Any("radius_m")) is { } metres)
            return metres.AsLength();
        if (properties.Any("radius") is not { Kind: not JsonValueKind.Null } radius)
            return null;
        return radius.AsLength()
            * properties.Word("radius_units", "radius_unit", "radiusUnits", "units", "unit") switch
            {
                "" or "M" or "METRES" or "METERS" => 1,
                "KM" or "KILOMETRES" or "KILOMETERS" => 1000,
                "FT" or "FEET" => MetresPerFoot,
                "NM" => 1852,
                var unit => throw radius.Error($"is in \"{unit}\"; give it in m, km, ft or NM"),
            };
    }

    private static void ReadEd269(Setting entry, ZoneFile file)
    {
        if (entry.Word("restriction") == "NO_RESTRICTION")
        {
            file.Unrestricted++;
            return;
        }
        foreach (var volume in entry.Need("geometry").AsList())
        {
            var outline = volume.Need("horizontalProjection");
            var zone = new Zone(outline.Place, entry.Any("name", "identifier")?.Text ?? "", [])
            {
                Floor = Limit(volume, "lowerLimit", "lowerVerticalReference", "uomDimensions"),
                Ceiling = Limit(volume, "upperLimit", "upperVerticalReference", "uomDimensions"),
                IsKeepIn = false,
            };
            if (outline.Word("type") == "CIRCLE")
            {
                file.Add(
                    zone with
                    {
                        Rings =
                        [
                            [outline.Need("center").AsPair()],
                        ],
                        RadiusM = outline.Need("radius").AsLength() * Unit(volume, "uomDimensions"),
                    }
                );
            }
            else if (outline.Word("type") is "POLYGON" or "MULTIPOLYGON")
            {
                Add(file, zone, outline, null);
            }
            else
            {
                throw outline.Error("must be a Polygon or a Circle");
            }
        }
    }

    private static void Add(ZoneFile file, Zone zone, Setting geometry, double? radiusM)
    {
        var (type, coordinates) = (geometry.Word("type"), geometry.Need("coordinates"));
        foreach (var part in type.StartsWith("MULTI", StringComparison.Ordinal) ? coordinates.AsList() : [coordinates])
        {
            if (type is "POLYGON" or "MULTIPOLYGON")
            {
                file.Add(zone with { Rings = [.. part.AsList().Select(Ring)] });
            }
            else if (type is "POINT" or "MULTIPOINT" && radiusM is not null)
            {
                file.Add(
                    zone with
                    {
                        Rings =
                        [
                            [part.AsPair()],
                        ],
                        RadiusM = radiusM,
                    }
                );
            }
            else if (
                type is "LINESTRING" or "MULTILINESTRING"
                && Ring(part) is { Length: > 3 } line
                && line[0] == line[^1]
            )
            {
                file.Add(zone with { Rings = [line] });
            }
            else
            {
                file.Marks++;
            }
        }

        static Vec2[] Ring(Setting ring) => [.. ring.AsList().Select(GeoJson.AsPair)];
    }

    private static HeightLimit? Limit(Setting? layer, string key, string datumKey, string unitKey) =>
        layer.Any(key) is not { } limit
            ? null
            : new HeightLimit(
                limit.AsLength() * Unit(layer!, unitKey),
                layer.Word(datumKey) switch
                {
                    "AGL" or "SFC" => Datum.Ground,
                    "AMSL" => Datum.SeaLevel,
                    "WGS84" => Datum.Ellipsoid,
                    _ => throw layer!.Error($"needs \"{datumKey}\" to be AGL, AMSL or WGS84"),
                }
            );

    /// <summary>ED-318 leaves the unit out for metres.</summary>
    private static double Unit(Setting layer, string key) =>
        layer.Word(key) switch
        {
            "M" => 1,
            "" when key == "uom" => 1,
            "FT" => MetresPerFoot,
            _ => throw layer.Error($"needs \"{key}\" to be M or FT"),
        };
}
