using System.Text.Json;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Tracks;

/// <summary>
/// Reads tracks from GeoJSON: lines with a list of times, or points that each have a time. Other points are places.
/// </summary>
internal static class GeoJsonTrack
{
    public static List<FileTrack> Read(string text, string path)
    {
        List<FileTrack> tracks = [];
        List<(string Name, Setting At, Setting Time, Setting Properties)> timed = [];
        foreach (var (name, geometry, properties) in GeoJson.Geometries(SettingParser.Parse(text, path, "the file")))
        {
            var (type, coordinates) = (geometry.Word("type"), geometry.Need("coordinates"));
            var times = properties.Any("coordinateProperties").Any("times")
                ?? properties.Any("coordTimes", "times", "timestamps", "time", "timestamp", "datetime", "t_s");
            if (type == "POINT" && times is not null)
            {
                timed.Add((name, coordinates, times, properties!));
            }
            else if (type == "POINT" || (type == "MULTIPOINT" && times?.Kind != JsonValueKind.Array))
            {
                tracks.AddRange((type == "POINT" ? [coordinates] : coordinates.AsList()).Select(at => Place(name, at)));
            }
            else if (!type.EndsWith("POLYGON", StringComparison.Ordinal))
            {
                List<Setting> line =
                [
                    .. type == "MULTILINESTRING"
                        ? coordinates.AsList().SelectMany(part => part.AsList())
                        : coordinates.AsList(),
                ];
                List<Setting> clock = [.. times?.Items.SelectMany(item => item.Items.DefaultIfEmpty(item)) ?? []];
                if (clock.Count > 0 && clock.Count != line.Count)
                    throw times!.Error($"has {clock.Count} times for {line.Count} positions");
                tracks.Add(new FileTrack(name, fixes => Fill(fixes, line, clock)));
            }
        }

        // Timed points that all have names of their own are either one track's fixes, or places.
        var groups = TrackColumns
            .IdNames.Select(key => timed.GroupBy(point => Member(point.Properties, key)).ToList())
            .FirstOrDefault(named => named.Count < timed.Count && named.TrueForAll(own => own.Key != ""))
            ?? [.. timed.GroupBy(point => point.Name)];
        if (groups.Count == timed.Count && timed.Count > 1)
        {
            tracks.AddRange(timed.Select(point => Place(point.Name, point.At)));
            groups = [.. timed.GroupBy(_ => "")];
        }
        tracks.AddRange(
            groups.Select(own => new FileTrack(own.Key, fixes =>
                Fill(fixes, [.. own.Select(p => p.At)], [.. own.Select(p => p.Time)])
            ))
        );
        return tracks;
    }

    private static string Member(Setting properties, string heading) =>
        properties.Members.FirstOrDefault(member => Table.Heading(member.Key) == heading).Value
            is { Kind: JsonValueKind.String or JsonValueKind.Number } value
            ? value.Label
            : "";

    private static FileTrack Place(string name, Setting at) => new(name, fixes => Fill(fixes, [at], []), IsPlace: true);

    private static void Fill(FixList fixes, List<Setting> line, List<Setting> clock)
    {
        var times =
            clock.Count == 0 || fixes.Request.PaceMps is not null
                ? null
                : TimeColumn.Read(
                    [.. clock.Select(time => time.Kind == JsonValueKind.Number ? time.Label : time.Text ?? "")],
                    fixes.Request,
                    i => clock[i].Place
                );
        fixes.Start = times?.Start;
        foreach (var (i, position) in line.Index())
        {
            var (lon, lat) = position.AsPair();
            fixes.Add(position.Line, times?.Seconds[i], fixes.Locate(position.Line, lat, lon));
        }
    }
}
