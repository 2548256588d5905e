using System.Numerics;
using System.Runtime.CompilerServices;

namespace SwarmControl.Engine.Propagation;

/// <summary>The loops of <see cref="ScalarProfile"/>, a vector of steps at a time.</summary>
internal static class VectorProfile
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsClear(HeightGrid grid, in ProfilePath path)
    {
        for (var first = 1.0; first < path.Steps; first += Vector<double>.Count)
        {
            var step = Vector.MinNative(new Vector<double>(first) + Vector<double>.Indices, new(path.Steps - 1));
            if (Vector.GreaterThanAny(path.OverRayM(grid, step), Vector<double>.Zero))
                return false;
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double HighestM(HeightGrid grid, in ProfilePath path)
    {
        var most = new Vector<double>(double.MinValue);
        for (var first = 1.0; first < path.Steps; first += Vector<double>.Count)
        {
            var step = Vector.MinNative(new Vector<double>(first) + Vector<double>.Indices, new(path.Steps - 1));
            most = Vector.MaxNative(most, path.OverRayM(grid, step));
        }
        return Greatest(most);
    }

    /// <summary>The equivalent edge, or infinity as soon as it is known to be above a limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Edge(HeightGrid grid, in ProfilePath path, double limit)
    {
        var fromFirst = new Vector<double>(double.MinValue);
        var (fromLast, nearest) = (fromFirst, fromFirst);
        for (var first = 1.0; first < path.Steps; first += Vector<double>.Count)
        {
            var step = Vector.MinNative(new Vector<double>(first) + Vector<double>.Indices, new(path.Steps - 1));
            var left = new Vector<double>(path.Steps) - step;
            var overRayM = path.OverRayM(grid, step) + (step * left * path.BulgeM);
            var ratio = overRayM / (step * left);
            fromFirst = Vector.MaxNative(fromFirst, ratio * left);
            fromLast = Vector.MaxNative(fromLast, ratio * step);
            nearest = Vector.MaxNative(nearest, ratio * Vector.Abs(overRayM));
            if (Vector.GreaterThanAny(nearest, new(limit)))
                return double.PositiveInfinity;
        }
        return Greatest(nearest) is var most && most > 0 ? Greatest(fromFirst) * Greatest(fromLast) : most;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Greatest(Vector<double> lanes)
    {
        var most = double.MaxNative(lanes[0], lanes[1]);
        return Vector<double>.Count == 2 ? most : double.MaxNative(most, double.MaxNative(lanes[2], lanes[3]));
    }
}
