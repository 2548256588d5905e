using System.Numerics;
using SwarmControl.Engine;

namespace SwarmControl.Benchmarks;

/// <summary>
/// Each vector kernel beside its scalar form, at the size that a fleet of 1,000, or 1,000 sensors, gives it.
/// </summary>
internal static class VectorKernels
{
    private const int Calls = 2_000_000;

    public static void Measure()
    {
        var random = new SeededRandom(1, "kernels");
        double[] Numbers() => [.. Enumerable.Range(0, 1000).Select(_ => random.Next())];
        var (xs, ys, into) = (Numbers(), Numbers(), Numbers());
        var (footprint, once, twice) = (
            Array.ConvertAll(xs[..16], BitConverter.DoubleToUInt64Bits),
            new ulong[16],
            new ulong[16]
        );

        Console.WriteLine($"| Kernel | Scalar | {Vector<byte>.Count * 8}-bit vectors |\n|---|---|---|");
        Report(
            "Distances to 1,000 points",
            () => Kernels.SquaredDistancesScalar(xs, ys, 0.3, 0.4, into),
            () => Kernels.SquaredDistances(xs, ys, 0.3, 0.4, into)
        );
        Report(
            "Scan of 1,000 for a nearer one",
            () => Kernels.NextBelowScalar(xs, 0, 0),
            () => Kernels.NextBelow(xs, 0, 0)
        );
        Report(
            "Coverage of 1,024 sensors",
            () => Kernels.CoverScalar(footprint, once, twice),
            () => Kernels.Cover(footprint, once, twice)
        );
    }

    private static void Report(string name, Action scalar, Action vector) =>
        Console.WriteLine(
            $"| {name} | {Passes.Time(Calls, scalar).Seconds * 1e9:0} ns | {Passes.Time(Calls, vector).Seconds * 1e9:0} ns |"
        );
}
