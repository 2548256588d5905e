namespace SwarmControl.Engine.Geometry;

/// <summary>
/// The steps of the method of alternating projections. Each goes slightly inside its constraint, so that a feasible
/// region with an interior is reached in a few iterations and not only in the limit.
/// </summary>
internal static class Projection
{
    /// <summary>The share of a bound that a step aims for. Just below 1, so that it gives up little range.</summary>
    private const double Inset = 0.995;

    public static Vec2 IntoDisc(Vec2 at, Vec2 centre, double radiusM) =>
        (at - centre).LengthSquared <= radiusM * radiusM ? at : at.Within(centre, radiusM * Inset);

    /// <summary>Brings two ends within a length, sharing the move between those that are free.</summary>
    public static (Vec2 A, Vec2 B) Together(Vec2 a, bool aIsFree, Vec2 b, bool bIsFree, double lengthM)
    {
        var apart = b - a;
        if (apart.LengthSquared <= lengthM * lengthM)
            return (a, b);
        var move = (apart - apart.Capped(lengthM * Inset)) / (aIsFree && bIsFree ? 2 : 1);
        return (aIsFree ? a + move : a, bIsFree ? b - move : b);
    }
}
