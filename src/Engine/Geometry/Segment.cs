namespace SwarmControl.Engine.Geometry;

/// <summary>A horizontal line segment. The ends may coincide.</summary>
internal readonly record struct Segment(Vec2 From, Vec2 To)
{
    public Vec2 NearestTo(Vec2 point)
    {
        var along = To - From;
        var square = along.LengthSquared;
        return square == 0 ? From : From + (along * Math.Clamp((point - From).Dot(along) / square, 0, 1));
    }

    /// <summary>
    /// Whether the two cross. A shared end point of neighbouring edges counts for exactly one of them.
    /// </summary>
    public bool Crosses(Segment other) =>
        IsLeft(other.From) != IsLeft(other.To) && other.IsLeft(From) != other.IsLeft(To);

    public double DistanceSquaredTo(Segment other) =>
        Crosses(other)
            ? 0
            : Math.Min(
                Math.Min(DistanceSquaredTo(other.From), DistanceSquaredTo(other.To)),
                Math.Min(other.DistanceSquaredTo(From), other.DistanceSquaredTo(To))
            );

    public double DistanceSquaredTo(Vec2 point) => (point - NearestTo(point)).LengthSquared;

    // The tolerance keeps rounding from making two segments of one line appear to cross.
    private bool IsLeft(Vec2 point) => (To - From).Cross(point - From) > 1e-9;
}
