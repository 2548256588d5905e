namespace SwarmControl.Engine.Geometry;

/// <summary>A horizontal position or displacement: metres east and north of the origin.</summary>
internal readonly record struct Vec2(double X, double Y)
{
    /// <summary>Stands for a place that is not known. It is within no distance of anything.</summary>
    public static Vec2 Unknown => new(double.NaN, double.NaN);

    public bool IsKnown => !double.IsNaN(X);

    public double LengthSquared => (X * X) + (Y * Y);

    public double Length => Math.Sqrt(LengthSquared);

    /// <summary>The same direction at length one, or zero for a zero vector.</summary>
    public Vec2 Unit => Length is > 1e-12 and var length ? this / length : default;

    public static Vec2 operator +(Vec2 a, Vec2 b) => new(a.X + b.X, a.Y + b.Y);

    public static Vec2 operator -(Vec2 a, Vec2 b) => new(a.X - b.X, a.Y - b.Y);

    public static Vec2 operator *(Vec2 a, double factor) => new(a.X * factor, a.Y * factor);

    public static Vec2 operator /(Vec2 a, double divisor) => new(a.X / divisor, a.Y / divisor);

    /// <summary>The south-west and north-east corners of the least box round some places.</summary>
    public static (Vec2 Low, Vec2 High) Bounds(IReadOnlyList<Vec2> places) =>
        (new(places.Min(at => at.X), places.Min(at => at.Y)), new(places.Max(at => at.X), places.Max(at => at.Y)));

    /// <summary>The unit vector at an angle counted anticlockwise from east.</summary>
    public static Vec2 AtAngle(double radians) => new(Math.Cos(radians), Math.Sin(radians));

    /// <summary>The unit vector at an angle counted clockwise from north.</summary>
    public static Vec2 OnBearing(double degrees) => AtAngle(double.DegreesToRadians(90 - degrees));

    public double Dot(Vec2 other) => (X * other.X) + (Y * other.Y);

    /// <summary>Positive when <paramref name="other"/> points to the left of this vector.</summary>
    public double Cross(Vec2 other) => (X * other.Y) - (Y * other.X);

    public double DistanceTo(Vec2 other) => (this - other).Length;

    public Vec2 Lerp(Vec2 other, double share) => this + ((other - this) * share);

    /// <summary>Turned by the angle of the unit vector <paramref name="turn"/>.</summary>
    public Vec2 Rotated(Vec2 turn) => new((X * turn.X) - (Y * turn.Y), (X * turn.Y) + (Y * turn.X));

    public Vec2 Capped(double maxLength) => LengthSquared > maxLength * maxLength ? this * (maxLength / Length) : this;

    /// <summary>The nearest point of a disc: this one, when it is inside.</summary>
    public Vec2 Within(Vec2 centre, double radius) => centre + (this - centre).Capped(radius);

    public override string ToString() => $"({X:0.###}, {Y:0.###})";

    /// <summary>This place at a height above the origin.</summary>
    public Vec3 AtHeight(double z) => new(X, Y, z);

    /// <summary>This place at a height above the ground.</summary>
    public AglVec3 AboveGround(double z) => new(X, Y, z);
}
