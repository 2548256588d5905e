namespace SwarmControl.Engine.Geometry;

/// <summary>The ground under straight lines.</summary>
internal static class TerrainLines
{
    /// <summary>Whether the ground at a place is known.</summary>
    public static bool Covers(this Terrain terrain, Vec2 at) =>
        terrain.IsFlat
        || (
            at.X >= terrain.SouthWest.X
            && at.Y >= terrain.SouthWest.Y
            && at.X <= terrain.NorthEast.X
            && at.Y <= terrain.NorthEast.Y
        );

    /// <summary>The ground's height at both ends of a line, and at equal steps no longer than some length.</summary>
    public static IEnumerable<double> HeightsAlong(this Terrain terrain, Vec2 from, Vec2 to, double stepM) =>
        Shares(from, to, stepM).Select(share => terrain.HeightM(from.Lerp(to, share)));

    /// <summary>
    /// The same places on a line that is straight in three dimensions, with their heights over the ground.
    /// </summary>
    public static IEnumerable<AglVec3> PlacesAlong(this Terrain terrain, Vec3 from, Vec3 to, double stepM) =>
        Shares(from.XY, to.XY, stepM).Select(share => terrain.ToAgl(from + ((to - from) * share)));

    private static IEnumerable<double> Shares(Vec2 from, Vec2 to, double stepM)
    {
        var steps = 1 + (int)(from.DistanceTo(to) / stepM);
        return Enumerable.Range(0, steps + 1).Select(i => (double)i / steps);
    }
}
