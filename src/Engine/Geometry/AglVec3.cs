namespace SwarmControl.Engine.Geometry;

/// <summary>
/// A place whose height is above the ground below it (AGL), or a velocity whose climb is relative to that ground.
/// Scenarios, snapshots and plans use it. Only <see cref="Terrain"/> converts it to and from <see cref="Vec3"/>, whose
/// height is above the origin.
/// </summary>
internal readonly record struct AglVec3(double X, double Y, double Z)
{
    public Vec2 XY => new(X, Y);

    public static AglVec3 operator +(AglVec3 a, AglVec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static AglVec3 operator -(AglVec3 a, AglVec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static AglVec3 operator *(AglVec3 a, double factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    /// <summary>
    /// The distance as if the ground were flat. It measures how far a drone is from its goal, and never a radio link
    /// over terrain.
    /// </summary>
    public double DistanceTo(AglVec3 other)
    {
        var (x, y, z) = this - other;
        return Math.Sqrt((x * x) + (y * y) + (z * z));
    }

    public override string ToString() => $"({X:0.###}, {Y:0.###}, {Z:0.###})";
}
