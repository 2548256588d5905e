using System.Text.Json;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Coordinates;
using SwarmControl.Formats.Elevation;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Zones;

namespace SwarmControl.Formats.Scenarios;

internal static class TerrainSection
{
    /// <summary>A zone may be a whole country, so it widens the site by no more than this.</summary>
    private const double ZoneReachM = 3000;

    public static Scenario With(Scenario flat, Setting section, Setting airspace, Places places, Attachments files)
    {
        var terrain =
            section.Kind == JsonValueKind.Object ? Inline(section) : FromFiles(flat, section, airspace, places, files);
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

    private static Terrain FromFiles(Scenario flat, Setting section, Setting airspace, Places places, Attachments files)
    {
        var paths = section.Items.DefaultIfEmpty(section).Select(entry => files.PathOf(entry, entry.Text!)).ToList();
        var (home, reachM) = (flat.Bases[0].XY, ZoneSection.ReachM(flat.Fleet));
        var site = Extent.Of(
            flat.Sensors.SelectMany(sensor => sensor.Track.Points.Concat(sensor.Route?.Points ?? []))
                .Where(point => point.TimeS <= flat.Run.DurationS)
                .Select(point => point.At)
                .Concat(
                    flat.Sensors.SelectMany(sensor => new[] { sensor.Track.At(0), sensor.Track.At(flat.Run.DurationS) })
                )
                .Concat(flat.Bases.Concat(flat.Positions).Select(at => at.XY))
                .Select(at => at.Within(home, reachM))
        );
        var limit = site.Grown(ZoneReachM);
        var withZones = ZoneExtents(airspace, places, files, home, reachM)
            .Where(site.Grown(TerrainBuilder.MarginM).Overlaps)
            .Aggregate(site, (all, zone) => all.Union(new Extent(limit.Clamp(zone.Low), limit.Clamp(zone.High))));
        var (terrain, amslM) = new TerrainBuilder(paths, places.Origin, files.Notes).Build(
            site,
            withZones.Grown(TerrainBuilder.MarginM),
            new Extent(home, home).Grown(reachM)
        );
        places.SetOriginAltitude(amslM);
        return terrain;
    }

    /// <summary>Where the zones and rally points lie. Which of them count is decided later, over the terrain.</summary>
    private static IEnumerable<Extent> ZoneExtents(
        Setting airspace,
        Places places,
        Attachments files,
        Vec2 home,
        double reachM
    )
    {
        foreach (var key in (string[])["keep_in", "no_fly", "rally_points"])
        {
            if (airspace.Find(key) is not { } value)
                continue;
            foreach (var entry in value.Kind == JsonValueKind.Array && key != "keep_in" ? value.Items : [value])
            {
                if ((entry.Text ?? entry.Find("file")?.Text) is not { } name)
                {
                    yield return Extent.Of(key == "rally_points" ? [places.Read(entry).XY] : places.ReadRing(entry));
                }
                else if (places.Origin is { } origin)
                {
                    var (file, near) = (
                        ZoneFile.Read(files.PathOf(entry, name)),
                        new Neighbourhood(origin.Frame(), home, reachM)
                    );
                    foreach (
                        var shape in file
                            .Zones.Select(zone => near.Cut(zone, isKeepIn: false))
                            .Where(shape => !shape.IsEmpty)
                    )
                    {
                        yield return Extent.Of(shape.Coordinates.Select(at => new Vec2(at.X, at.Y)));
                    }

                    foreach (var point in file.RallyPoints)
                        yield return Extent.Of([places.Locate(point.Y, point.X, () => file.Path)]);
                }
            }
        }
    }
}
