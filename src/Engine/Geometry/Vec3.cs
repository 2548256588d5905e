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

    /// <summary>The same direction at length one, or zero for a zero vector.</summary>
    public Vec3 Unit => Length is > 1e-12 and var length ? this * (1 / length) : default;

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

    public Vec3 Cross(Vec3 other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    public Vec3 Lerp(Vec3 other, double share) => this + ((other - this) * share);

    /// <summary>How far along a straight leg, from 0 to 1, its nearest point to this place lies.</summary>
    public double ShareAlong(Vec3 from, Vec3 to) =>
        (to - from).LengthSquared is > 0 and var square ? Math.Clamp((this - from).Dot(to - from) / square, 0, 1) : 0;

    public override string ToString() => $"({X:0.###}, {Y:0.###}, {Z:0.###})";

    public double DistanceTo(Vec3 other) => (this - other).Length;
}
