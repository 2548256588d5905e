using System.Runtime.CompilerServices;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Propagation;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Benchmarks;

/// <summary>
/// Each question about a terrain profile beside its scalar form, which also stops as soon as its answer is certain.
/// Iterations are many and a few milliseconds long at most, so that the median is one that nothing else interrupted.
/// The warm-up outlasts the runtime's recompiling of hot methods.
/// </summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
[InvocationCount(1, 1), WarmupCount(600), IterationCount(300)]
public class Profiles
{
    /// <summary>Too many for the processor to learn their branches.</summary>
    private const int Paths = 65_536;

    private const int Batch = 4096;
    private const double FrequencyMhz = 868;
    private const double AllowedDb = 15;

    private static TerrainProfiler profiler = TerrainProfiler.Of(Terrain.Flat);
    private static (Vec3 A, Vec3 B)[] paths = [];

    private int next;

    private delegate double Question(in Vec3 a, in Vec3 b);

    public static void Measure(string scenario)
    {
        var terrain = ScenarioReader.Read(scenario).Scenario.Terrain;
        if (terrain.IsFlat || terrain.SouthWest.DistanceTo(terrain.NorthEast) < 3000)
            throw new InvalidOperationException($"{scenario} needs terrain that is 3 km across or more.");
        (profiler, paths) = (TerrainProfiler.Of(terrain), [.. PathsOver(terrain).Take(Paths)]);
        var blocked = paths.Count(path => !profiler.HasLineOfSight(path.A, path.B));
        Console.WriteLine($"{100.0 * blocked / Paths:0} % of the paths are blocked.");
        MicroBenchmark.Run<Profiles>();
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Batch), BenchmarkCategory("line of sight")]
    public double LineOfSightScalar() => Ask((in a, in b) => ScalarProfile.HasLineOfSight(profiler.Grid, a, b) ? 1 : 0);

    [Benchmark(OperationsPerInvoke = Batch), BenchmarkCategory("line of sight")]
    public double LineOfSightVector() => Ask((in a, in b) => profiler.HasLineOfSight(a, b) ? 1 : 0);

    [Benchmark(Baseline = true, OperationsPerInvoke = Batch), BenchmarkCategory("within")]
    public double WithinScalar() =>
        Ask((in a, in b) => ScalarProfile.DiffractionIsWithin(profiler.Grid, a, b, FrequencyMhz, AllowedDb) ? 1 : 0);

    [Benchmark(OperationsPerInvoke = Batch), BenchmarkCategory("within")]
    public double WithinVector() =>
        Ask((in a, in b) => profiler.DiffractionIsWithin(a, b, FrequencyMhz, AllowedDb) ? 1 : 0);

    [Benchmark(Baseline = true, OperationsPerInvoke = Batch), BenchmarkCategory("loss")]
    public double LossScalar() => Ask((in a, in b) => ScalarProfile.DiffractionDb(profiler.Grid, a, b, FrequencyMhz));

    [Benchmark(OperationsPerInvoke = Batch), BenchmarkCategory("loss")]
    public double LossVector() => Ask((in a, in b) => profiler.DiffractionDb(a, b, FrequencyMhz));

    [Benchmark(Baseline = true, OperationsPerInvoke = Batch), BenchmarkCategory("clearance")]
    public double ClearanceScalar() => Ask((in a, in b) => ScalarProfile.ClearanceM(profiler.Grid, a, b));

    [Benchmark(OperationsPerInvoke = Batch), BenchmarkCategory("clearance")]
    public double ClearanceVector() => Ask((in a, in b) => profiler.ClearanceM(a, b));

    /// <summary>
    /// Paths of 300 to 3,000 m. Half join two drones 2 to 120 m above the ground, and half a sensor and such a drone,
    /// with either end first.
    /// </summary>
    private static IEnumerable<(Vec3, Vec3)> PathsOver(Terrain terrain)
    {
        var (random, low, high) = (new SeededRandom(1, "paths"), terrain.SouthWest, terrain.NorthEast);
        while (true)
        {
            var from = new Vec2(random.Between(low.X, high.X), random.Between(low.Y, high.Y));
            var to = from + (Vec2.AtAngle(random.Between(0, Math.Tau)) * random.Between(300, 3000));
            var kind = random.Below(4);
            Vec3 End(Vec2 at, bool isSensor) => terrain.ToLocal(at.AboveGround(isSensor ? 2 : random.Between(2, 120)));
            if (to.X > low.X && to.X < high.X && to.Y > low.Y && to.Y < high.Y)
                yield return (End(from, kind == 0), End(to, kind == 1));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Ask(Question question)
    {
        var sum = 0.0;
        foreach (ref var path in paths.AsSpan(next, Batch))
            sum += question(path.A, path.B);
        next = (next + Batch) % Paths;
        return sum;
    }
}
