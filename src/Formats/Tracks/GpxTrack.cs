using SwarmControl.Engine;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Tracks;

/// <summary>
/// Reads the tracks, routes and waypoints of GPX. It goes by element names, because the GPX library refuses version
/// 1.0.
/// </summary>
internal static class GpxTrack
{
    public static List<FileTrack> Read(string text, string path)
    {
        List<Recorded> found = [];
        Xml.Walk(text, path, "gpx", xml =>
        {
            switch (xml.Inside)
            {
                case ["trk" or "rte"] when xml.Text is null:
                    found.Add(new Recorded(IsPlace: false));
                    break;
                case ["wpt"] when xml.Text is null:
                    found.Add(new Recorded(IsPlace: true) { Points = { At(xml) } });
                    break;
                case ["trk", "trkseg", "trkpt"] or ["trk", "trkpt"] or ["rte", "rtept"] when xml.Text is null:
                    found[^1].Points.Add(At(xml));
                    break;
                case ["trk" or "rte" or "wpt", "name"] when xml.Text is { } name:
                    found[^1].Name = name;
                    break;
                case ["trk", "trkseg", "trkpt", "time"]
                or ["trk", "trkpt", "time"]
                or ["rte", "rtept", "time"] when xml.Text is { } time:
                    found[^1].Points[^1] = found[^1].Points[^1] with { Time = time };
                    break;
            }
        });
        return
        [
            .. found.Select(each => new FileTrack(
                each.Name,
                fixes => Fill(fixes, each.Points, path),
                each.IsPlace,
                each.Points.Count == 0
            )),
        ];
    }

    private static Point At(Xml xml) => new(xml.Line, xml.Attribute("lat"), xml.Attribute("lon"), null);

    private static void Fill(FixList fixes, List<Point> points, string path)
    {
        foreach (var (line, lat, lon, time) in points)
        {
            fixes.AddDated(line, time, fixes.Locate(line, Degrees(lat, "lat"), Degrees(lon, "lon")));

            double Degrees(string? text, string name) =>
                Table.Number(text ?? "")
                ?? throw new InputException(
                    $"{path} line {line}",
                    text is null ? $"this point has no {name}" : $"{name} \"{text}\" is not a number of degrees"
                );
        }
    }

    private readonly record struct Point(int Line, string? Lat, string? Lon, string? Time);

    private sealed record Recorded(bool IsPlace)
    {
        public string Name { get; set; } = "";

        public List<Point> Points { get; } = [];
    }
}
