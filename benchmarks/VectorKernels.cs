using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using SwarmControl.Engine;

namespace SwarmControl.Benchmarks;

/// <summary>
/// Each vector kernel beside its scalar form, at the size that a fleet of 1,000, or 1,000 sensors, gives it.
/// </summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
public class VectorKernels
{
    private const int Points = 1000;

    /// <summary>One bit a sensor, for 1,024 sensors.</summary>
    private const int Words = 16;

    private readonly double[] xs = Numbers("x");
    private readonly double[] ys = Numbers("y");
    private readonly double[] distances = new double[Points];
    private readonly ulong[] footprint = Array.ConvertAll(Numbers("bits")[..Words], BitConverter.DoubleToUInt64Bits);
    private readonly ulong[] once = new ulong[Words];
    private readonly ulong[] twice = new ulong[Words];

    [Benchmark(Baseline = true), BenchmarkCategory("distances")]
    public void DistancesScalar() => Kernels.SquaredDistancesScalar(xs, ys, 0.3, 0.4, distances);

    [Benchmark, BenchmarkCategory("distances")]
    public void DistancesVector() => Kernels.SquaredDistances(xs, ys, 0.3, 0.4, distances);

    [Benchmark(Baseline = true), BenchmarkCategory("scan")]
    public int ScanScalar() => Kernels.NextBelowScalar(xs, 0, 0);

    [Benchmark, BenchmarkCategory("scan")]
    public int ScanVector() => Kernels.NextBelow(xs, 0, 0);

    [Benchmark(Baseline = true), BenchmarkCategory("coverage")]
    public void CoverageScalar() => Kernels.CoverScalar(footprint, once, twice);

    [Benchmark, BenchmarkCategory("coverage")]
    public void CoverageVector() => Kernels.Cover(footprint, once, twice);

    private static double[] Numbers(string stream)
    {
        var random = new SeededRandom(1, stream);
        return [.. Enumerable.Range(0, Points).Select(_ => random.Next())];
    }
}
