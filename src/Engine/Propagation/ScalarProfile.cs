using System.Runtime.CompilerServices;

namespace SwarmControl.Engine.Propagation;

/// <summary>
/// The plain form of the profile loops, one step at a time. It is the reference that <see cref="VectorProfile"/> must
/// match bit for bit, and what runs on a machine with no vector instructions.
/// </summary>
internal static class ScalarProfile
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsClear(HeightGrid grid, in ProfilePath path)
    {
        for (var step = 1.0; step < path.Steps; step++)
        {
            if (path.OverRayM(grid, step) > 0)
                return false;
        }
        return true;
    }

    /// <summary>The most that the ground is above the ray.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double HighestM(HeightGrid grid, in ProfilePath path)
    {
        var most = double.MinValue;
        for (var step = 1.0; step < path.Steps; step++)
            most = double.MaxNative(most, path.OverRayM(grid, step));
        return most;
    }

    /// <summary>The equivalent edge of <see cref="Bullington"/>, with distances counted in steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Edge(HeightGrid grid, in ProfilePath path)
    {
        var (fromFirst, fromLast, nearest) = (double.MinValue, double.MinValue, double.MinValue);
        for (var step = 1.0; step < path.Steps; step++)
        {
            var left = path.Steps - step;
            var overRayM = path.OverRayM(grid, step) + (step * left * path.BulgeM);
            var ratio = overRayM / (step * left);
            fromFirst = double.MaxNative(fromFirst, ratio * left);
            fromLast = double.MaxNative(fromLast, ratio * step);
            nearest = double.MaxNative(nearest, ratio * Math.Abs(overRayM));
        }
        return nearest > 0 ? fromFirst * fromLast : nearest;
    }
}
