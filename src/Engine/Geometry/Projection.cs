namespace SwarmControl.Engine.Geometry;

/// <summary>
/// The moves of alternating projection. Each goes a little past its bound, so that a set of bounds with any room in it
/// is met after a few turns and not only in the limit.
/// </summary>
internal static class Projection
{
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
