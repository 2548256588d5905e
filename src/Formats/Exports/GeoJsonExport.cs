using System.Text.Json;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Formats.Exports;

internal static class GeoJsonExport
{
    /// <summary>
    /// One feature a line. A position has a third number, its altitude above sea level, only when the origin's is
    /// known.
    /// </summary>
    public static void Write(TextWriter output, Scenario scenario, RecordedTracks tracks, DateTimeOffset start)
    {
        var (frame, hasAltitude, comma) = (tracks.Origin.Frame(), tracks.Origin.AmslM is not null, "");
        output.Write("{\"type\":\"FeatureCollection\",\"features\":[");
        foreach (var (i, antenna) in scenario.Antennas.Index())
            Feature("Point", Position(antenna), new { name = $"base {i + 1}", kind = "base" });
        foreach (var (i, zone) in tracks.Zones.Index())
            Feature("Polygon", Polygon(zone), new { name = $"zone {i + 1}", kind = "no-fly" });
        if (scenario.Airspace.KeepIn is { } fence)
        {
            Feature(
                "Polygon",
                Polygon(fence),
                new
                {
                    name = "keep-in",
                    kind = "keep-in",
                    keep_in = true,
                }
            );
        }

        foreach (var (name, kind, all) in tracks.All)
        {
            var points = all is [var only] ? [only, only] : all;
            var coordinateProperties = new
            {
                times = points.Select(point => RecordedTracks.Date(start, point.TimeS)),
                heights_above_ground_m = points.Select(point => Math.Round(scenario.Terrain.ToAgl(point.At).Z, 2)),
            };
            Feature(
                "LineString",
                points.Select(point => Position(point.At)),
                new
                {
                    name,
                    kind,
                    coordinateProperties,
                }
            );
        }
        output.Write("\n]}\n");

        double[] Position(Vec3 at) =>
            frame.ToGeo(at) is var geo && hasAltitude
                ? [Math.Round(geo.LonDeg, 8), Math.Round(geo.LatDeg, 8), Math.Round(geo.AmslM, 2)]
                : [Math.Round(geo.LonDeg, 8), Math.Round(geo.LatDeg, 8)];

        object Polygon(IReadOnlyList<Vec2> ring) =>
            new[] { RecordedTracks.Closed(ring).Select(corner => Position(corner)[..2]) };

        void Feature(string type, object coordinates, object properties)
        {
            var feature = new
            {
                type = "Feature",
                properties,
                geometry = new { type, coordinates },
            };
            output.Write($"{comma}\n{JsonSerializer.Serialize(feature)}");
            comma = ",";
        }
    }
}
