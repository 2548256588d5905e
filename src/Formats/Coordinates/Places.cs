using System.Text.Json;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Json;

namespace SwarmControl.Formats.Coordinates;

/// <summary>
/// Converts positions to local metres. With no origin, the first one given in latitude and longitude becomes the
/// origin.
/// </summary>
internal sealed class Places(Origin? given)
{
    /// <summary>
    /// At this distance the flat local frame is 1 in 8,000 short, and a place is far more likely a mistake.
    /// </summary>
    public const double FurthestM = 100_000;

    private LocalFrame? frame;

    public Origin? Origin { get; private set; } = given;

    /// <summary>Gives the origin the altitude that terrain has shown it to have.</summary>
    public void SetOriginAltitude(double amslM) =>
        (Origin, frame) = (Origin is null ? null : Origin with { AmslM = amslM }, null);

    public AglVec3 Read(Setting place) =>
        place.Kind == JsonValueKind.Array
            ? new AglVec3(
                place.Items[0].Number,
                place.Items[1].Number,
                place.Items.Count > 2 ? place.Items[2].Number : 0
            )
            : Locate(place["lat"].Number, place["lon"].Number, () => place.Place)
                .AboveGround(place.Find("z_m")?.Number ?? 0);

    public Vec2[] ReadRing(Setting ring)
    {
        Vec2[] corners = [.. ring.Items.Select(corner => Read(corner).XY)];
        var furthest = corners.MaxBy(corner => corner.DistanceTo(corners[0]));
        var isFlat = corners.All(corner => Math.Abs((corner - corners[0]).Cross(furthest - corners[0])) < 1e-6);
        return isFlat ? throw ring.Error("encloses nothing: its corners are on one line") : corners;
    }

    /// <param name="where">Names the place in an error.</param>
    public Vec2 Locate(double latDeg, double lonDeg, Func<string> where)
    {
        if (Math.Abs(latDeg) > 90)
            throw new InputException(where(), $"latitude {latDeg} is out of range; are lat and lon swapped?");
        if (Math.Abs(lonDeg) > 180)
            throw new InputException(where(), $"longitude {lonDeg} is out of range");
        frame ??= (Origin ??= new Origin(latDeg, lonDeg, null)).Frame();
        var point = new GeoPoint(latDeg, lonDeg, 0);
        if (frame.DistanceM(point) <= FurthestM)
            return frame.ToLocal(point).XY;

        var hint =
            frame.DistanceM(new GeoPoint(lonDeg, latDeg, 0)) <= FurthestM
                ? "are lat and lon swapped?"
                : $"the limit is {FurthestM / 1000} km";
        throw new InputException(
            where(),
            $"{latDeg}, {lonDeg} is {frame.DistanceM(point) / 1000:0} km from the origin at {frame.Origin.LatDeg}, "
                + $"{frame.Origin.LonDeg}; {hint}"
        );
    }
}
