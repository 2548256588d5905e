using System.Runtime.CompilerServices;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Propagation;

/// <summary>
/// What the ground does to the path between two antennas, whose heights count from the origin. A call is thread-safe,
/// allocates nothing, and gives the same bits at any vector width and whichever end comes first. A place that is not
/// known is seen from nowhere, at an infinite loss.
/// </summary>
internal sealed class TerrainProfiler
{
    private static readonly ConditionalWeakTable<Terrain, TerrainProfiler> Profilers = [];

    private readonly HeightGrid grid;

    private TerrainProfiler(Terrain terrain) => grid = new HeightGrid(terrain);

    /// <summary>The one profiler of a terrain. This is a table look-up, so keep the result for a loop.</summary>
    public static TerrainProfiler Of(Terrain terrain) => Profilers.GetValue(terrain, static key => new(key));

    /// <summary>
    /// Whether the straight line is nowhere below the ground at the profile's steps, on a flat Earth.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool HasLineOfSight(Vec3 a, Vec3 b)
    {
        var path = new ProfilePath(grid, a, b);
        return path.IsKnown
            && (HeightGrid.HasVectors ? VectorProfile.IsClear(grid, path) : ScalarProfile.IsClear(grid, path));
    }

    /// <summary>The <see cref="Bullington"/> loss on an Earth of the effective radius.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double DiffractionDb(Vec3 a, Vec3 b, double frequencyMhz)
    {
        var path = new ProfilePath(grid, a, b);
        if (!path.IsKnown || path.LengthM < Bullington.ShortestPathM)
            return path.IsKnown ? 0 : double.PositiveInfinity;
        var edge = HeightGrid.HasVectors
            ? VectorProfile.Edge(grid, path, double.PositiveInfinity)
            : ScalarProfile.Edge(grid, path);
        return Bullington.EdgeLossDb(edge * path.EdgeScale(frequencyMhz), path.LengthM);
    }

    /// <summary>
    /// Whether <see cref="DiffractionDb"/> is at most allowedDb. It stops as soon as that is certain.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool DiffractionIsWithin(Vec3 a, Vec3 b, double frequencyMhz, double allowedDb)
    {
        var path = new ProfilePath(grid, a, b);
        if (!(HeightGrid.HasVectors && path.IsKnown && path.LengthM >= Bullington.ShortestPathM && allowedDb >= 0))
            return allowedDb >= 0 && DiffractionDb(a, b, frequencyMhz) <= allowedDb;
        var (within, beyond) = Bullington.Bracket(allowedDb, path.LengthM);
        var scale = path.EdgeScale(frequencyMhz);
        var edge = VectorProfile.Edge(grid, path, beyond / scale) * scale;
        return edge <= within || (edge <= beyond && Bullington.EdgeLossDb(edge, path.LengthM) <= allowedDb);
    }

    /// <summary>
    /// The least height of the straight line above the ground at the profile's inner steps, on a flat Earth. It is
    /// negative exactly where there is no line of sight.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ClearanceM(Vec3 a, Vec3 b)
    {
        var path = new ProfilePath(grid, a, b);
        if (!path.IsKnown)
            return double.NegativeInfinity;
        return 0 - (HeightGrid.HasVectors ? VectorProfile.HighestM(grid, path) : ScalarProfile.HighestM(grid, path));
    }

    /// <summary>
    /// The ground from a to b at the profile's steps, both ends included, for drawing. It is empty where an end is not
    /// known.
    /// </summary>
    public (double DistanceM, double GroundM)[] Profile(Vec3 a, Vec3 b)
    {
        var path = new ProfilePath(grid, a, b);
        var points = new (double, double)[path.IsKnown ? (int)path.Steps + 1 : 0];
        var isReversed = ProfilePath.IsReversed(a, b);
        for (var i = 0; i < points.Length; i++)
            points[i] = (path.LengthM * (i / path.Steps), path.GroundM(grid, isReversed ? path.Steps - i : i));
        return points;
    }

    /// <summary>The reference for <see cref="HasLineOfSight"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool HasLineOfSightScalar(Vec3 a, Vec3 b)
    {
        var path = new ProfilePath(grid, a, b);
        return path.IsKnown && ScalarProfile.IsClear(grid, path);
    }

    /// <summary>The reference for <see cref="DiffractionDb"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double DiffractionDbScalar(Vec3 a, Vec3 b, double frequencyMhz)
    {
        var path = new ProfilePath(grid, a, b);
        if (!path.IsKnown || path.LengthM < Bullington.ShortestPathM)
            return path.IsKnown ? 0 : double.PositiveInfinity;
        return Bullington.EdgeLossDb(ScalarProfile.Edge(grid, path) * path.EdgeScale(frequencyMhz), path.LengthM);
    }
}
