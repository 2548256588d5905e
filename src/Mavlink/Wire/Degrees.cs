using SwarmControl.Engine.Geometry;

namespace SwarmControl.Mavlink.Wire;

/// <summary>
/// Between the wire's scaled integers and north-east-down, and our degrees, metres and east-north-up.
/// </summary>
internal static class Degrees
{
    public static int ToWire(double degrees) => (int)Math.Round(degrees * 1e7);

    public static double FromWire(int scaled) => scaled / 1e7;

    /// <summary>Null for 0, 0, which is what a vehicle with no fix reports.</summary>
    public static GeoPoint? Place(int lat, int lon, double amslM) =>
        (lat == 0 && lon == 0) || Math.Abs(FromWire(lat)) > 90 || Math.Abs(FromWire(lon)) > 180
            ? null
            : new GeoPoint(FromWire(lat), FromWire(lon), amslM);

    public static GeoPoint? Place(this GlobalPositionInt report) => Place(report.Lat, report.Lon, report.Alt / 1000.0);

    public static GeoPoint? Place(this HomePosition home) =>
        Place(home.Latitude, home.Longitude, home.Altitude / 1000.0);

    public static Vec3 Velocity(this GlobalPositionInt report) => new Vec3(report.Vy, report.Vx, -report.Vz) * 0.01;
}
