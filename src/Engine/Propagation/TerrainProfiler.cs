using System.Runtime.CompilerServices;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Propagation;

/// <summary>
/// What the ground does to the path between two antennas, whose heights count from the origin. A call is thread-safe,
/// and gives the same bits at any vector width and whichever end comes first. Only <see cref="Profile"/> allocates. A
/// place that is not known is seen from nowhere, at an infinite loss.
/// </summary>
internal sealed class TerrainProfiler
{
    private static readonly ConditionalWeakTable<Terrain, TerrainProfiler> Profilers = [];

    private readonly FloatGrid floats;

    private TerrainProfiler(Terrain terrain)
    {
        Grid = new HeightGrid(terrain);
        floats = new FloatGrid(Grid);
    }

    public HeightGrid Grid { get; }

    /// <summary>The one profiler of a terrain. This is a table look-up, so keep the result for a loop.</summary>
    public static TerrainProfiler Of(Terrain terrain) => Profilers.GetValue(terrain, static key => new(key));

    /// <summary>
    /// Whether the straight line is nowhere below the ground at the profile's steps, on a flat Earth.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasLineOfSight(Vec3 a, Vec3 b) =>
        HeightGrid.HasVectors ? ProfileFilter.HasLineOfSight(floats, a, b) : ScalarProfile.HasLineOfSight(Grid, a, b);

    /// <summary>The <see cref="Bullington"/> loss on an Earth of the effective radius.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DiffractionDb(Vec3 a, Vec3 b, double frequencyMhz) =>
        HeightGrid.HasVectors
            ? VectorProfile.DiffractionDb(Grid, a, b, frequencyMhz)
            : ScalarProfile.DiffractionDb(Grid, a, b, frequencyMhz);

    /// <summary>
    /// Whether <see cref="DiffractionDb"/> is at most allowedDb. It stops as soon as that is certain.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool DiffractionIsWithin(Vec3 a, Vec3 b, double frequencyMhz, double allowedDb) =>
        HeightGrid.HasVectors
            ? ProfileFilter.DiffractionIsWithin(floats, a, b, frequencyMhz, allowedDb)
            : ScalarProfile.DiffractionIsWithin(Grid, a, b, frequencyMhz, allowedDb);

    /// <summary>
    /// The least height of the straight line above the ground at the profile's inner steps, on a flat Earth. It is
    /// negative exactly where there is no line of sight.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ClearanceM(Vec3 a, Vec3 b) =>
        HeightGrid.HasVectors ? VectorProfile.ClearanceM(Grid, a, b) : ScalarProfile.ClearanceM(Grid, a, b);

    /// <summary>
    /// The ground from a to b at the profile's steps, both ends included, for drawing. It is empty where an end is not
    /// known.
    /// </summary>
    public (double DistanceM, double GroundM)[] Profile(Vec3 a, Vec3 b)
    {
        var path = new ProfilePath(Grid, a, b);
        var points = new (double, double)[path.IsKnown ? (int)path.Steps + 1 : 0];
        var isReversed = ProfilePath.IsReversed(a, b);
        for (var i = 0; i < points.Length; i++)
            points[i] = (path.LengthM * (i / path.Steps), path.GroundM(Grid, isReversed ? path.Steps - i : i));
        return points;
    }
}
