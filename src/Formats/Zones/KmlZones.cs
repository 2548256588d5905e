using System.Text.RegularExpressions;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Zones;

/// <summary>
/// Reads KML's polygons, closed lines (which is how circles are drawn), and points with a radius in their data. KML's
/// altitudes only say where to draw, so each zone holds at every height.
/// </summary>
internal sealed partial class KmlZones(ZoneFile file)
{
    private readonly List<(string Place, string Kind, List<Vec2[]> Rings)> shapes = [];
    private string name = "",
        field = "";
    private double? radiusM;

    public static void Read(string text, ZoneFile file)
    {
        var reader = new KmlZones(file);
        Xml.Walk(text, file.Path, "kml", reader.Visit);
        reader.EndPlacemark();
    }

    private void Visit(Xml xml)
    {
        switch (xml.Inside)
        {
            case [.., "networklink"]:
                throw new InputException(
                    Place(xml),
                    "links to another file, which is not fetched; save the zones themselves as KML"
                );
            case [.., "placemark"] when xml.Text is null:
                EndPlacemark();
                break;
            case [.., "placemark", "name"] when xml.Text is { } text:
                name = text;
                break;
            case [.., "data" or "simpledata"] when xml.Text is null:
                field = Table.Heading(xml.Attribute("name") ?? "");
                break;
            case [.., "data", "value"]
            or [.., "simpledata"] when xml.Text is { } text && field is "radius" or "radiusm":
                if (Table.MayBeThousands().IsMatch(text.TrimEnd('m', 'M', ' ')))
                    throw new InputException(Place(xml), Table.DoubtfulComma(text));
                radiusM = Table.Number(text.TrimEnd('m', 'M'))
                    ?? throw new InputException(Place(xml), $"radius \"{text}\" is not a number of metres");
                break;
            case [.., "polygon" or "point" or "linestring"]
            or [.., "placemark" or "multigeometry", "linearring"] when xml.Text is null:
                shapes.Add((Place(xml), xml.Inside[^1], []));
                break;
            case [.., "polygon", "innerboundaryis", "linearring", "coordinates"] when xml.Text is not null:
                shapes[^1].Rings.Add(Corners(xml));
                break;
            case [.., "polygon", "outerboundaryis", "linearring", "coordinates"]
            or [.., "point" or "linestring", "coordinates"]
            or [.., "placemark" or "multigeometry", "linearring", "coordinates"]
                when xml.Text is not null && shapes.Count > 0:
                shapes[^1].Rings.Insert(0, Corners(xml));
                break;
        }
    }

    private void EndPlacemark()
    {
        foreach (var (place, kind, rings) in shapes)
        {
            var isClosed = rings is [{ Length: > 3 } line] && line[0].DistanceTo(line[^1]) < 1e-6;
            if (kind is "polygon" or "linearring" || isClosed)
                file.Add(new Zone(place, name, rings));
            else if (kind == "point" && radiusM is not null && rings is [[_]])
                file.Add(new Zone(place, name, rings, radiusM));
            else
                file.Marks++;
        }
        shapes.Clear();
        (name, radiusM) = ("", null);
    }

    private Vec2[] Corners(Xml xml) =>
        Array.ConvertAll(
            LooseComma().Replace(xml.Text!, ",").Split(default(char[]), StringSplitOptions.RemoveEmptyEntries),
            corner =>
                corner.Split(',') is { Length: 2 or 3 } parts
                && Table.Number(parts[0]) is { } lon
                && Table.Number(parts[1]) is { } lat
                    ? new Vec2(lon, lat)
                    : throw new InputException(
                        Place(xml),
                        $"\"{corner[..Math.Min(corner.Length, 60)]}\" is not longitude,latitude with decimal points"
                    )
        );

    private string Place(Xml xml) => $"{file.Path} line {xml.Line}";

    [GeneratedRegex(@"\s*,\s*", RegexOptions.NonBacktracking)]
    private static partial Regex LooseComma();
}
