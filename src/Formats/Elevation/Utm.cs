using SwarmControl.Engine.Geometry;

namespace SwarmControl.Formats.Elevation;

/// <summary>
/// One zone of the Universal Transverse Mercator grid on WGS 84, by Krüger's series to the third order
/// (Karney 2011, "Transverse Mercator with an accuracy of a few nanometers", equations 7 to 11, 14 and 35).
/// </summary>
internal sealed record Utm(int Zone, bool IsSouth) : Projection
{
    private const double EquatorM = 6378137,
        Flattening = 1 / 298.257223563,
        N = Flattening / (2 - Flattening),
        CentralScale = 0.9996,
        RadiusM = CentralScale * EquatorM / (1 + N) * (1 + (N * N / 4)),
        FalseEastingM = 500_000,
        SouthernFalseNorthingM = 10_000_000;

    private static readonly double Eccentricity = Math.Sqrt(Flattening * (2 - Flattening));

    private static readonly double[] Alpha =
    [
        (N / 2) - (2 * N * N / 3) + (5 * N * N * N / 16),
        (13 * N * N / 48) - (3 * N * N * N / 5),
        61 * N * N * N / 240,
    ];

    public override Vec2 FromLocal(Vec2 at, LocalFrame? frame) => Project(frame!.ToGeo(at.AtHeight(0)));

    /// <returns>Easting and northing.</returns>
    public Vec2 Project(GeoPoint place)
    {
        var sinLat = Math.Sin(double.DegreesToRadians(place.LatDeg));
        var (sinLon, cosLon) = Math.SinCos(double.DegreesToRadians(place.LonDeg - ((6 * Zone) - 183)));
        var tanConformal = Math.Sinh(Math.Atanh(sinLat) - (Eccentricity * Math.Atanh(Eccentricity * sinLat)));
        var (xi, eta) = (Math.Atan2(tanConformal, cosLon), Math.Asinh(sinLon / double.Hypot(tanConformal, cosLon)));
        var sum = new Vec2(eta, xi);
        for (var j = 1; j <= Alpha.Length; j++)
        {
            var (sin, cos) = Math.SinCos(2 * j * xi);
            sum += new Vec2(cos * Math.Sinh(2 * j * eta), sin * Math.Cosh(2 * j * eta)) * Alpha[j - 1];
        }
        return (sum * RadiusM) + new Vec2(FalseEastingM, IsSouth ? SouthernFalseNorthingM : 0);
    }
}
