using System.Xml;
using System.Xml.Linq;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Formats.Exports;

/// <summary>Writes KML whose tracks play on Google Earth's time slider.</summary>
internal sealed class KmlExport(Scenario scenario, RecordedTracks tracks, DateTimeOffset start)
{
    private static readonly XNamespace Kml = "http://www.opengis.net/kml/2.2",
        Gx = "http://www.google.com/kml/ext/2.2";

    private readonly LocalFrame frame = tracks.Origin.Frame();

    public void Write(TextWriter output)
    {
        using var writer = XmlWriter.Create(
            output,
            new XmlWriterSettings
            {
                Indent = true,
                IndentChars = "",
                NewLineChars = "\n",
            }
        );
        var document = new XStreamingElement(
            Kml + "Document",
            Name(scenario.Name),
            Style("drone", "ffb27200", "00000000"),
            Style("sensor", "ff009fe6", "00000000"),
            Style("no-fly", "ff005ed5", "50005ed5"),
            Style("keep-in", "ff739e00", "00000000"),
            scenario.Antennas.Select(
                (at, i) => Placemark($"base {i + 1}", "sensor", new XElement(Kml + "Point", Coordinates([at])))
            ),
            tracks.Zones.Select((zone, i) => Placemark($"zone {i + 1}", "no-fly", Polygon(zone))),
            scenario.Airspace.KeepIn is { } fence ? Placemark("keep-in", "keep-in", Polygon(fence)) : null,
            tracks.All.Select(track => Placemark(track.Id, track.Kind, Track(track)))
        );
        new XStreamingElement(Kml + "kml", new XAttribute(XNamespace.Xmlns + "gx", Gx), document).Save(writer);
    }

    private static XElement Name(string text) =>
        new(
            Kml + "name",
            string.Concat(text.Where(letter => XmlConvert.IsXmlChar(letter) || char.IsSurrogate(letter)))
        );

    private static XElement Placemark(string name, string style, XElement geometry) =>
        new(Kml + "Placemark", Name(name), new XElement(Kml + "styleUrl", $"#{style}"), geometry);

    private static XElement Style(string id, string line, string fill) =>
        new(
            Kml + "Style",
            new XAttribute("id", id),
            new XElement(Kml + "LineStyle", new XElement(Kml + "color", line), new XElement(Kml + "width", 2)),
            new XElement(Kml + "PolyStyle", new XElement(Kml + "color", fill))
        );

    private XElement Coordinates(IEnumerable<Vec3> places) =>
        new(
            Kml + "coordinates",
            string.Join(' ', places.Select(frame.ToGeo).Select(at => $"{at.LonDeg:F8},{at.LatDeg:F8}"))
        );

    private XElement Polygon(IReadOnlyList<Vec2> ring) =>
        new(
            Kml + "Polygon",
            new XElement(
                Kml + "outerBoundaryIs",
                new XElement(Kml + "LinearRing", Coordinates(RecordedTracks.Closed(ring)))
            )
        );

    /// <summary>
    /// Altitudes are above sea level only where the scenario knows the ground; otherwise they ride on the viewer's.
    /// </summary>
    private XElement Track(RecordedTrack track)
    {
        var isAbsolute = track.Kind == "drone" && !scenario.Terrain.IsFlat && tracks.Origin.AmslM is not null;
        return new XElement(
            Gx + "Track",
            new XElement(
                Kml + "altitudeMode",
                isAbsolute ? "absolute"
                    : track.Kind == "drone" ? "relativeToGround"
                    : "clampToGround"
            ),
            track.Points.Select(point => new XElement(Kml + "when", RecordedTracks.Date(start, point.TimeS))),
            track.Points.Select(point => new XElement(Gx + "coord", Coordinate(point.At)))
        );

        string Coordinate(Vec3 at)
        {
            var geo = frame.ToGeo(at);
            return $"{geo.LonDeg:F8} {geo.LatDeg:F8} {(isAbsolute ? geo.AmslM : scenario.Terrain.ToAgl(at).Z):F2}";
        }
    }
}
