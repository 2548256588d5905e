using System.Globalization;
using System.Xml;
using SwarmControl.Engine;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Formats.Tracks;

/// <summary>Reads a track from GPX. It goes by element names alone, because the GPX library refuses version 1.0.</summary>
internal static class GpxTrack
{
    public static TrackSource Read(string xml, TrackRequest request, Places places)
    {
        var fixes = new FixList();
        foreach (var point in Choose(Parse(xml, request.Path), request))
        {
            var at = places.Locate(Degrees(point.Lat, "lat"), Degrees(point.Lon, "lon"), Where);
            if (point.Time is null)
                throw new InputException(Where(), "this track point has no <time>, so the pace is not known");
            if (
                !DateTimeOffset.TryParse(point.Time, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
                || !point.Time.Contains('-')
            )
            {
                throw new InputException(Where(), $"\"{point.Time}\" is not a time such as 2026-05-17T09:30:00Z");
            }

            if (time.Year < 1970)
            {
                throw new InputException(
                    Where(),
                    $"{point.Time} is before there was GPS: the device had no clock, so the pace is not known"
                );
            }

            fixes.Add(time, at, Where);

            string Where() => $"{request.Path} line {point.Line}";
            double Degrees(string? text, string name) =>
                double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var degrees) && double.IsFinite(degrees)
                    ? degrees
                    : throw new InputException(
                        Where(),
                        text is null ? $"this track point has no {name}" : $"{name} \"{text}\" is not a number of degrees"
                    );
        }
        return fixes.ToSource(request.Path);
    }

    private static List<Point> Choose(List<Recorded> tracks, TrackRequest request)
    {
        var usable = tracks.Where(track => track.Points.Count > 0).ToList();
        if (usable.Count == 0)
            throw new InputException(request.Path, "has no track points (<trkpt>); routes and waypoints give no pace");
        var wanted = request.Select ?? request.SensorId;
        var chosen = usable.Find(track => track.Name == wanted) ?? usable.Find(track => $"{track.Number}" == request.Select);
        if (chosen is not null || (usable.Count == 1 && request.Select is null))
            return (chosen ?? usable[0]).Points;
        var choices = string.Join(", ", usable.Select(track => $"{track.Number} \"{track.Name}\""));
        throw new InputException(
            request.Path,
            $"holds the tracks {choices}; pick one with \"track\": {{\"file\": ..., \"select\": \"{usable[0].Number}\"}}"
        );
    }

    private static List<Recorded> Parse(string xml, string path)
    {
        List<Recorded> tracks = [];
        var trimmed = xml.TrimStart();
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Ignore,
            IgnoreWhitespace = true,
            LineNumberOffset = xml.AsSpan(0, xml.Length - trimmed.Length).Count('\n'),
        };
        try
        {
            using var reader = XmlReader.Create(new StringReader(trimmed), settings);
            reader.MoveToContent();
            if (reader.LocalName != "gpx")
                throw new InputException(path, $"is XML but not GPX: it starts with <{reader.LocalName}>");
            var open = new string[6];
            while (reader.Read())
            {
                if (reader.Depth >= open.Length)
                    continue;
                if (reader.NodeType == XmlNodeType.Element)
                    open[reader.Depth] = reader.LocalName;
                var isText = reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA;
                if (!isText && reader.NodeType != XmlNodeType.Element)
                    continue;
                switch (isText, open.AsSpan(1, isText ? reader.Depth - 1 : reader.Depth).ToArray())
                {
                    case (false, ["trk"]):
                        tracks.Add(new Recorded(tracks.Count + 1));
                        break;
                    case (true, ["trk", "name"]):
                        tracks[^1].Name = reader.Value.Trim();
                        break;
                    case (false, ["trk", "trkseg", "trkpt"]):
                        tracks[^1]
                            .Points.Add(
                                new Point(((IXmlLineInfo)reader).LineNumber, reader.GetAttribute("lat"), reader.GetAttribute("lon"), null)
                            );
                        break;
                    case (true, ["trk", "trkseg", "trkpt", "time"]):
                        tracks[^1].Points[^1] = tracks[^1].Points[^1] with { Time = reader.Value.Trim() };
                        break;
                }
            }
        }
        catch (XmlException fault)
        {
            throw new InputException(
                $"{path} line {Math.Max(1, fault.LineNumber)}",
                $"this is not valid XML: {fault.Message.Split(" Line ")[0]}"
            );
        }
        return tracks;
    }

    private readonly record struct Point(int Line, string? Lat, string? Lon, string? Time);

    private sealed record Recorded(int Number)
    {
        public string Name { get; set; } = "";

        public List<Point> Points { get; } = [];
    }
}
