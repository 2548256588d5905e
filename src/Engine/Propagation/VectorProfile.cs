using System.Numerics;
using System.Runtime.CompilerServices;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Propagation;

/// <summary>
/// The numbers of <see cref="ScalarProfile"/>, a vector of steps at a time. Each lane does the scalar form's operations
/// in the same order, and only maxima cross lanes, so the bits are the same.
/// </summary>
internal static class VectorProfile
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double ClearanceM(HeightGrid grid, in Vec3 a, in Vec3 b)
    {
        var path = new ProfilePath(grid, a, b);
        if (!path.IsKnown)
            return double.NegativeInfinity;
        var highestM = new Vector<double>(double.MinValue);
        for (var first = 1.0; first < path.Steps; first += Vector<double>.Count)
            highestM = Vector.MaxNative(highestM, path.OverRayM(grid, path.StepsFrom(first)));
        return 0 - Greatest(highestM);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double DiffractionDb(HeightGrid grid, in Vec3 a, in Vec3 b, double frequencyMhz)
    {
        var path = new ProfilePath(grid, a, b);
        if (!path.IsKnown || path.LengthM < Bullington.ShortestPathM)
            return path.IsKnown ? 0 : double.PositiveInfinity;
        var fromFirst = new Vector<double>(double.MinValue);
        var (fromLast, nearest) = (fromFirst, fromFirst);
        for (var first = 1.0; first < path.Steps; first += Vector<double>.Count)
        {
            var step = path.StepsFrom(first);
            var left = new Vector<double>(path.Steps) - step;
            var overRayM = path.OverRayM(grid, step) + (step * left * path.BulgeM);
            var ratio = overRayM / (step * left);
            fromFirst = Vector.MaxNative(fromFirst, ratio * left);
            fromLast = Vector.MaxNative(fromLast, ratio * step);
            nearest = Vector.MaxNative(nearest, ratio * Vector.Abs(overRayM));
        }
        var edge = Greatest(nearest) is var most && most > 0 ? Greatest(fromFirst) * Greatest(fromLast) : most;
        return Bullington.EdgeLossDb(edge * path.EdgeScale(frequencyMhz), path.LengthM);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Greatest(Vector<double> lanes)
    {
        var most = double.MaxNative(lanes[0], lanes[1]);
        return Vector<double>.Count == 2 ? most : double.MaxNative(most, double.MaxNative(lanes[2], lanes[3]));
    }
}
