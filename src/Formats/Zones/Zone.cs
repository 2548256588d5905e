using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Formats.Zones;

internal enum Datum
{
    Ground,
    SeaLevel,
    Ellipsoid,
}

internal readonly record struct HeightLimit(double Metres, Datum Above);

/// <summary>A zone as its file has it. Every place is longitude as x and latitude as y.</summary>
/// <param name="Place">Names it in an error.</param>
/// <param name="Rings">Its outline and then its holes, or for a circle only its centre.</param>
internal sealed record Zone(string Place, string Name, IReadOnlyList<Vec2[]> Rings, double? RadiusM = null)
{
    /// <summary>Whether drones stay inside it. Null when the file does not say.</summary>
    public bool? IsKeepIn { get; init; }

    public HeightLimit? Floor { get; init; }

    public HeightLimit? Ceiling { get; init; }

    public string Label => Name == "" ? $"the zone at {Place}" : $"the zone \"{Name}\"";

    public Zone Checked()
    {
        foreach (var corner in Rings.SelectMany(ring => ring))
            Check(corner, Place);
        if (RadiusM is not (null or (>= 1 and <= 1e6)))
        {
            throw new InputException(
                Place,
                $"a radius of {RadiusM} m is not between 1 m and 1000 km; is it in metres?"
            );
        }

        return Rings.Count == 0 || (RadiusM is null && Rings.Any(ring => ring.Distinct().Take(3).Count() < 3))
            ? throw new InputException(Place, "a zone's ring needs at least 3 different corners")
            : this;
    }

    private static void Check(Vec2 corner, string place)
    {
        if (Math.Abs(corner.X) > 180 || Math.Abs(corner.Y) > 180)
        {
            throw new InputException(
                place,
                $"{corner.X}, {corner.Y} is not in degrees; save the file in WGS 84 (EPSG:4326)"
            );
        }

        if (Math.Abs(corner.Y) > 90)
            throw new InputException(place, $"latitude {corner.Y} is out of range; are lat and lon swapped?");
    }
}
