using System.Numerics;
using System.Runtime.CompilerServices;

namespace SwarmControl.Engine;

/// <summary>
/// The inner loops that use vector instructions. Each works lane by lane, with no fused multiply and no sum across
/// lanes, so it gives the same bits at any width as its scalar form, which also does its last few elements.
/// </summary>
internal static class Kernels
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SquaredDistances(
        ReadOnlySpan<double> xs,
        ReadOnlySpan<double> ys,
        double x,
        double y,
        Span<double> into
    )
    {
        var i = 0;
        for (; i <= xs.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var (dx, dy) = (
                new Vector<double>(xs[i..]) - new Vector<double>(x),
                new Vector<double>(ys[i..]) - new Vector<double>(y)
            );
            ((dx * dx) + (dy * dy)).CopyTo(into[i..]);
        }
        SquaredDistancesScalar(xs[i..], ys[i..], x, y, into[i..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SquaredDistancesScalar(
        ReadOnlySpan<double> xs,
        ReadOnlySpan<double> ys,
        double x,
        double y,
        Span<double> into
    )
    {
        for (var i = 0; i < xs.Length; i++)
            into[i] = ((xs[i] - x) * (xs[i] - x)) + ((ys[i] - y) * (ys[i] - y));
    }

    /// <summary>The first index from a start whose value is below a limit, or the length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int NextBelow(ReadOnlySpan<double> values, int start, double limit)
    {
        var (last, limits) = (values.Length - Vector<double>.Count, new Vector<double>(limit));
        while (start <= last && !Vector.LessThanAny(new Vector<double>(values[start..]), limits))
            start += Vector<double>.Count;
        return NextBelowScalar(values, start, limit);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int NextBelowScalar(ReadOnlySpan<double> values, int start, double limit)
    {
        while (start < values.Length && !(values[start] < limit))
            start++;
        return start;
    }

    /// <summary>
    /// Adds a footprint to the bit sets of the sensors that are covered at least once, and at least twice.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Cover(ReadOnlySpan<ulong> footprint, Span<ulong> once, Span<ulong> twice)
    {
        var i = 0;
        for (; i <= footprint.Length - Vector<ulong>.Count; i += Vector<ulong>.Count)
        {
            var (added, before) = (new Vector<ulong>(footprint[i..]), new Vector<ulong>(once[i..]));
            (new Vector<ulong>(twice[i..]) | (before & added)).CopyTo(twice[i..]);
            (before | added).CopyTo(once[i..]);
        }
        if (i < footprint.Length)
            CoverScalar(footprint[i..], once[i..], twice[i..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void CoverScalar(ReadOnlySpan<ulong> footprint, Span<ulong> once, Span<ulong> twice)
    {
        for (var i = 0; i < footprint.Length; i++)
            (twice[i], once[i]) = (twice[i] | (once[i] & footprint[i]), once[i] | footprint[i]);
    }
}
