using System.Runtime.CompilerServices;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Propagation;

/// <summary>
/// The profile loops one step at a time, in double precision. They define the answers of
/// <see cref="TerrainProfiler"/>, and run where <see cref="ProfileFilter"/> cannot decide or there are no vectors.
/// </summary>
internal static class ScalarProfile
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool HasLineOfSight(HeightGrid grid, in Vec3 a, in Vec3 b)
    {
        var path = new ProfilePath(grid, a, b);
        if (!path.IsKnown)
            return false;
        for (var step = 1.0; step < path.Steps; step++)
        {
            if (path.OverRayM(grid, step) > 0)
                return false;
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double ClearanceM(HeightGrid grid, in Vec3 a, in Vec3 b)
    {
        var path = new ProfilePath(grid, a, b);
        if (!path.IsKnown)
            return double.NegativeInfinity;
        var highestM = double.MinValue;
        for (var step = 1.0; step < path.Steps; step++)
            highestM = double.MaxNative(highestM, path.OverRayM(grid, step));
        return 0 - highestM;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double DiffractionDb(HeightGrid grid, in Vec3 a, in Vec3 b, double frequencyMhz)
    {
        var path = new ProfilePath(grid, a, b);
        if (!path.IsKnown || path.LengthM < Bullington.ShortestPathM)
            return path.IsKnown ? 0 : double.PositiveInfinity;
        var edge = new EquivalentEdge();
        for (var step = 1.0; step < path.Steps; step++)
            edge.Add(grid, path, step);
        return Bullington.EdgeLossDb(edge.Value * path.EdgeScale(frequencyMhz), path.LengthM);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool DiffractionIsWithin(HeightGrid grid, in Vec3 a, in Vec3 b, double frequencyMhz, double allowedDb)
    {
        var path = new ProfilePath(grid, a, b);
        if (!(path.IsKnown && path.LengthM >= Bullington.ShortestPathM && allowedDb >= 0))
            return allowedDb >= 0 && DiffractionDb(grid, a, b, frequencyMhz) <= allowedDb;
        var (within, beyond) = Bullington.Bracket(allowedDb, path.LengthM);
        var scale = path.EdgeScale(frequencyMhz);
        var (edge, limit) = (new EquivalentEdge(), beyond / scale);
        for (var step = 1.0; step < path.Steps; step++)
        {
            edge.Add(grid, path, step);
            if (edge.Nearest > limit)
                return false;
        }
        var square = edge.Value * scale;
        return square <= within || (square <= beyond && Bullington.EdgeLossDb(square, path.LengthM) <= allowedDb);
    }
}
