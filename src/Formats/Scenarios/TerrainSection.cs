using System.Text.Json;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Elevation;

namespace SwarmControl.Formats.Scenarios;

internal static class TerrainSection
{
    public static Scenario With(Scenario flat, Setting section, Places places, Attachments files)
    {
        var terrain = section.Kind == JsonValueKind.Object ? Inline(section) : Surveyed(flat, section, places, files);
        if (flat.Bases.Any(at => at.Z < Terrain.AntennaM))
            files.Notes.Add($"over terrain, a base's antenna is at least {Terrain.AntennaM} m up");
        return flat with
        {
            Terrain = terrain,
            Origin = places.Origin,
            Bases = [.. flat.Bases.Select(at => at with { Z = Math.Max(at.Z, Terrain.AntennaM) })],
        };
    }

    private static Terrain Inline(Setting grid)
    {
        var lines = grid["heights_m"].Items;
        foreach (var line in lines.Where(line => line.Items.Count != lines[0].Items.Count))
            throw line.Error($"has {line.Items.Count} heights, and the first row has {lines[0].Items.Count}");
        var corner = grid["south_west"].Items;
        return new Terrain(
            new Vec2(corner[0].Number, corner[1].Number),
            grid["step_m"].Number,
            [.. lines.Select(line => line.Items.Select(height => height.Number).ToArray())]
        );
    }

    private static Terrain Surveyed(Scenario flat, Setting section, Places places, Attachments files)
    {
        var paths = section.Items.DefaultIfEmpty(section).Select(entry => files.PathOf(entry, entry.Text!)).ToList();
        var (home, reachM) = (flat.Bases[0].XY, ZoneSection.ReachM(flat.Fleet));
        var used = flat
            .Sensors.SelectMany(sensor => sensor.Track.Points.Concat(sensor.Route?.Points ?? []))
            .Where(point => point.TimeS <= flat.Run.DurationS)
            .Select(point => point.At)
            .Concat(
                flat.Sensors.SelectMany(sensor => new[] { sensor.Track.At(0), sensor.Track.At(flat.Run.DurationS) })
            )
            .Concat(flat.Bases.Concat(flat.Positions).Select(at => at.XY))
            .Select(at => at.Within(home, reachM))
            .ToList();
        var (low, high) = Vec2.Bounds(used);
        var (terrain, amslM) = new Survey(
            paths.ConvertAll(HeightGrid.Read),
            places.Origin,
            string.Join(", ", paths),
            files.Notes
        ).Of(low, high, home, reachM);
        places.Raise(amslM);
        return terrain;
    }
}
