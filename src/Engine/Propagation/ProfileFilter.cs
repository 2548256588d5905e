using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Propagation;

/// <summary>
/// The yes-or-no answers of <see cref="ScalarProfile"/>, through a floating-point filter. Single-precision vectors
/// settle a question where their error cannot change the answer, and the scalar form settles the few that are left. So
/// the answers are the same at any vector width, with or without a fused multiply.
/// </summary>
internal static class ProfileFilter
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool HasLineOfSight(FloatGrid grid, in Vec3 a, in Vec3 b)
    {
        var path = new FloatPath(grid, a, b);
        if (path.IsUsable(grid))
        {
            var (errorM, highestM) = (new Vector<float>(path.ErrorM), new Vector<float>(float.MinValue));
            var steps = path.FirstSteps();
            for (var vectors = path.Vectors; vectors > 0; vectors--, steps += Vector<float>.One)
            {
                var overRayM = path.OverRayM(grid, steps);
                if (Vector.GreaterThanAny(overRayM, errorM))
                    return false;
                highestM = Vector.MaxNative(highestM, overRayM);
            }
            if (!Vector.GreaterThanAny(highestM, -errorM))
                return true;
        }
        return ScalarProfile.HasLineOfSight(grid.Exact, a, b);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool DiffractionIsWithin(FloatGrid grid, in Vec3 a, in Vec3 b, double frequencyMhz, double allowedDb)
    {
        var path = new FloatPath(grid, a, b);
        if (path.IsUsable(grid) && path.LengthM >= Bullington.ShortestPathM && allowedDb >= 0)
        {
            var (within, beyond) = Bullington.Bracket(allowedDb, path.LengthM);
            var perScale = path.LengthM / (path.StepCount * path.StepCount * Bullington.TwiceWavesPerM(frequencyMhz));
            (within, beyond) = (within * perScale, beyond * perScale);
            var limit = new Vector<float>(Vector128.Narrow(Vector128.Create(beyond), default).ToScalar());
            var (edge, steps, errorM) = (new LeastEdge(), path.FirstSteps(), new Vector<float>(path.ErrorM));
            for (var vectors = path.Vectors; vectors > 0; vectors--, steps += Vector<float>.One)
            {
                var left = path.Steps - steps;
                var addedM = Vector.MultiplyAddEstimate(steps * left, path.BulgeM, -errorM);
                edge.Add(path.OverRayM(grid, steps) + addedM, steps, left);
                if (Vector.GreaterThanAny(edge.Nearest, limit))
                    return false;
            }
            var (least, most) = edge.Range(2 * path.ErrorM, path.StepCount);
            if (most <= within || least > beyond)
                return most <= within;
        }
        return ScalarProfile.DiffractionIsWithin(grid.Exact, a, b, frequencyMhz, allowedDb);
    }

    /// <summary>
    /// The maxima of <see cref="EquivalentEdge"/> in each lane, for the lowest that the ground may be.
    /// </summary>
    private struct LeastEdge
    {
        public Vector<float> Nearest;
        private Vector<float> fromFirst;
        private Vector<float> fromLast;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public LeastEdge() => fromFirst = fromLast = Nearest = new(float.MinValue);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector<float> overRayM, Vector<float> steps, Vector<float> left)
        {
            var ratio = overRayM * (Vector<float>.One / (steps * left));
            fromFirst = Vector.MaxNative(fromFirst, ratio * left);
            fromLast = Vector.MaxNative(fromLast, ratio * steps);
            Nearest = Vector.MaxNative(Nearest, ratio * Vector.Abs(overRayM));
        }

        /// <summary>Bounds on <see cref="EquivalentEdge.Value"/>, where the ground may be up to riseM higher.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly (double Least, double Most) Range(double riseM, double steps)
        {
            var (first, last, nearest) = (Greatest(fromFirst), Greatest(fromLast), Greatest(Nearest));
            if (double.MinNative(first, last) + riseM > 0)
                return (nearest > 0 ? first * last : nearest, (first + riseM) * (last + riseM));

            // The ray is clear. A rise takes most from the root of -nearest at the step next to an end.
            return (nearest, double.MinNative(0, nearest + (2 * riseM * Math.Sqrt(-nearest / (steps - 1)))));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static double Greatest(Vector<float> lanes)
        {
            var four = lanes.AsVector128();
            if (HeightGrid.HasAvx)
                four = Vector128.MaxNative(four, lanes.AsVector256().GetUpper());
            var two = Vector128.MaxNative(four, Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1)));
            return Vector128.MaxNative(two, Vector128.Shuffle(two, Vector128.Create(1, 0, 3, 2))).ToScalar();
        }
    }
}
