namespace SwarmControl.Engine.Geometry;

/// <summary>A place on the WGS 84 ellipsoid, with its altitude above mean sea level.</summary>
internal readonly record struct GeoPoint(double LatDeg, double LonDeg, double AmslM);

/// <summary>
/// Converts between WGS 84 and the local frame. x and y lie in the plane that touches the Earth at the origin.
/// z is the difference in altitude above sea level, so level flight keeps its z however far it goes.
/// </summary>
internal sealed class LocalFrame
{
    private const double EquatorM = 6378137;
    private const double EccentricitySquared = 6.69437999014e-3;

    private readonly Vec3 centre,
        east,
        north,
        up;

    public LocalFrame(GeoPoint origin)
    {
        Origin = origin;
        var (sinLat, cosLat) = Math.SinCos(double.DegreesToRadians(origin.LatDeg));
        var (sinLon, cosLon) = Math.SinCos(double.DegreesToRadians(origin.LonDeg));
        centre = EarthCentred(origin.LatDeg, origin.LonDeg);
        east = new Vec3(-sinLon, cosLon, 0);
        north = new Vec3(-sinLat * cosLon, -sinLat * sinLon, cosLat);
        up = new Vec3(cosLat * cosLon, cosLat * sinLon, sinLat);
    }

    public GeoPoint Origin { get; }

    public Vec3 ToLocal(GeoPoint point)
    {
        var offset = EarthCentred(point.LatDeg, point.LonDeg) - centre;
        return new Vec3(offset.Dot(east), offset.Dot(north), point.AmslM - Origin.AmslM);
    }

    /// <summary>
    /// The chord from the origin. Unlike <see cref="ToLocal"/>, it is not small for a place on the far side of the
    /// Earth.
    /// </summary>
    public double DistanceM(GeoPoint point) => EarthCentred(point.LatDeg, point.LonDeg).DistanceTo(centre);

    public GeoPoint ToGeo(Vec3 local)
    {
        // Drop from the tangent plane to the curved surface, then read off the normal there (Bowring's iteration).
        var point = centre + (east * local.X) + (north * local.Y) - (up * (local.XY.LengthSquared / (2 * EquatorM)));
        var fromAxis = point.XY.Length;
        var lat = double.DegreesToRadians(Origin.LatDeg);
        for (var i = 0; i < 4; i++)
            lat = Math.Atan2(point.Z + (EccentricitySquared * PrimeRadius(Math.Sin(lat)) * Math.Sin(lat)), fromAxis);
        return new GeoPoint(
            double.RadiansToDegrees(lat),
            double.RadiansToDegrees(Math.Atan2(point.Y, point.X)),
            Origin.AmslM + local.Z
        );
    }

    private static double PrimeRadius(double sinLat) =>
        EquatorM / Math.Sqrt(1 - (EccentricitySquared * sinLat * sinLat));

    private Vec3 EarthCentred(double latDeg, double lonDeg)
    {
        var (sinLat, cosLat) = Math.SinCos(double.DegreesToRadians(latDeg));
        var (sinLon, cosLon) = Math.SinCos(double.DegreesToRadians(lonDeg));
        var radius = PrimeRadius(sinLat);
        var fromAxis = (radius + Origin.AmslM) * cosLat;
        return new Vec3(
            fromAxis * cosLon,
            fromAxis * sinLon,
            ((radius * (1 - EccentricitySquared)) + Origin.AmslM) * sinLat
        );
    }
}
