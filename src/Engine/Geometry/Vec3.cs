namespace SwarmControl.Engine.Geometry;

/// <summary>
/// A place or displacement in the local frame: metres east, north and above the origin. Frames, telemetry, setpoints,
/// radio links and exports use it. A height above the ground is an <see cref="AglVec3"/>.
/// </summary>
internal readonly record struct Vec3(double X, double Y, double Z)
{
    public Vec2 XY => new(X, Y);

    public double LengthSquared => (X * X) + (Y * Y) + (Z * Z);

    public double Length => Math.Sqrt(LengthSquared);

    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vec3 operator *(Vec3 a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    /// <summary>
    /// The least length of a vector that changes steadily from one value to another: two movers' closest approach.
    /// </summary>
    public static double LeastLength(Vec3 from, Vec3 to)
    {
        var drift = to - from;
        return (
            from + (drift * (drift.LengthSquared == 0 ? 0 : Math.Clamp(-from.Dot(drift) / drift.LengthSquared, 0, 1)))
        ).Length;
    }

    public double Dot(Vec3 other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    public override string ToString() => $"({X:0.###}, {Y:0.###}, {Z:0.###})";

    public double DistanceTo(Vec3 other) => (this - other).Length;
}
