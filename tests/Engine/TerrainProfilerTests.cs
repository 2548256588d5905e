using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Propagation;

namespace SwarmControl.Tests.Engine;

public class TerrainProfilerTests
{
    public static TheoryData<int, int, double> Grids =>
        new()
        {
            { 90, 70, 60 },
            { 301, 333, 10 },
            { 150, 200, 30 },
            { 2, 2, 900 },
        };

    [Theory]
    [MemberData(nameof(Grids))]
    public void Every_answer_follows_from_the_ground_at_equal_steps_of_30_m_or_less(int columns, int rows, double stepM)
    {
        var site = new Mountains(columns, rows, stepM);
        var profiler = TerrainProfiler.Of(site.Terrain);
        Assert.All(site.Paths(2000), path =>
        {
            var (a, b) = path;
            var lengthM = a.XY.DistanceTo(b.XY);
            var steps = Math.Max(2, (int)Math.Ceiling(lengthM / 30));
            Vec3[] ray = [.. Enumerable.Range(0, steps + 1).Select(k => a + ((b - a) * ((double)k / steps)))];
            var ground = Array.ConvertAll(ray, at =>
                (Km: a.XY.DistanceTo(at.XY) / 1000, M: site.Terrain.HeightM(at.XY))
            );
            var clearanceM = ray[1..^1].Min(at => site.Terrain.ToAgl(at).Z);

            Assert.Equal(clearanceM, profiler.ClearanceM(a, b), 1e-8);
            Assert.Equal(clearanceM >= 0, profiler.HasLineOfSight(a, b));
            Assert.Equal(Bullington.LossDb(ground, a.Z, b.Z, 868), profiler.DiffractionDb(a, b, 868), 1e-6);
            Assert.Equal(ground, profiler.Profile(a, b), (x, y) =>
                Math.Abs((x.Item1 * 1000) - y.Item1) + Math.Abs(x.Item2 - y.Item2) < 1e-8
            );
        });
    }

    [Theory]
    [MemberData(nameof(Grids))]
    public void Vector_answers_from_one_end_have_the_bits_of_scalar_ones_from_the_other(
        int columns,
        int rows,
        double stepM
    )
    {
        var site = new Mountains(columns, rows, stepM);
        var profiler = TerrainProfiler.Of(site.Terrain);
        Assert.All(site.Paths(10_000), path =>
        {
            var (a, b) = path;
            Assert.Equal(ScalarProfile.HasLineOfSight(profiler.Grid, b, a), profiler.HasLineOfSight(a, b));
            Assert.Equal(ScalarProfile.DiffractionDb(profiler.Grid, b, a, 2400), profiler.DiffractionDb(a, b, 2400));
            Assert.Equal(ScalarProfile.ClearanceM(profiler.Grid, b, a), profiler.ClearanceM(a, b));
        });
    }

    [Theory]
    [MemberData(nameof(Grids))]
    public void Leaving_early_never_changes_whether_a_loss_is_allowed(int columns, int rows, double stepM)
    {
        var site = new Mountains(columns, rows, stepM);
        var profiler = TerrainProfiler.Of(site.Terrain);
        Assert.All(site.Paths(3000), path =>
        {
            foreach (var mhz in (double[])[30, 433, 5800])
            {
                var lossDb = profiler.DiffractionDb(path.A, path.B, mhz);
                double[] limitsDb =
                [
                    -1,
                    0,
                    3,
                    12.4,
                    13,
                    30,
                    500,
                    double.PositiveInfinity,
                    lossDb,
                    Math.BitDecrement(lossDb),
                ];
                foreach (var limitDb in limitsDb)
                    Assert.Equal(lossDb <= limitDb, profiler.DiffractionIsWithin(path.A, path.B, mhz, limitDb));
            }
        });
    }

    [Theory]
    [MemberData(nameof(Grids))]
    public void A_line_within_rounding_of_the_ground_gets_the_exact_answer(int columns, int rows, double stepM)
    {
        var site = new Mountains(columns, rows, stepM);
        var profiler = TerrainProfiler.Of(site.Terrain);
        Assert.All(site.Paths(3000), path =>
        {
            foreach (var clearanceM in (double[])[-1e-2, -1e-4, -1e-7, 1e-7, 1e-4, 1e-2])
            {
                var lift = new Vec3(0, 0, clearanceM - profiler.ClearanceM(path.A, path.B));
                var (a, b) = (path.A + lift, path.B + lift);
                Assert.Equal(clearanceM > 0, profiler.HasLineOfSight(a, b));
                Assert.True(profiler.DiffractionIsWithin(a, b, 868, profiler.DiffractionDb(a, b, 868)));
            }
        });
    }

    [Fact]
    public void A_spike_blocks_a_path_of_any_length_at_any_step()
    {
        for (var spike = 1; spike < 40; spike++)
        {
            double[] row = [.. Enumerable.Range(0, 41).Select(column => column == spike ? 100.0 : 0)];
            var profiler = TerrainProfiler.Of(new Terrain(default, 30, [row, row]));
            for (var steps = 2; steps <= 40; steps++)
            {
                var (a, b) = (new Vec3(0, 0, 50), new Vec3(30 * steps, 0, 50));
                Assert.Equal(steps <= spike, profiler.HasLineOfSight(a, b));
                Assert.Equal(steps <= spike, profiler.DiffractionIsWithin(b, a, 2400, 10));
            }
        }
    }

    [Fact]
    public void A_line_that_touches_a_ridge_is_clear_and_one_just_below_it_is_not()
    {
        double[] ridge = [.. Enumerable.Range(0, 65).Select(column => column == 30 ? 100.0 : 0)];
        var profiler = TerrainProfiler.Of(new Terrain(default, 32, [ridge, ridge]));

        Assert.True(profiler.HasLineOfSight(new(0, 0, 100), new(1920, 0, 100)));
        Assert.False(profiler.HasLineOfSight(new(0, 0, 100), new(1920, 0, 100 - 1e-9)));
    }

    [Fact]
    public void Flat_ground_hides_nothing_but_costs_low_antennas_a_loss()
    {
        var profiler = TerrainProfiler.Of(Terrain.Flat);

        Assert.True(profiler.HasLineOfSight(new(0, 0, 2), new(3000, 0, 2)));
        Assert.InRange(profiler.DiffractionDb(new(0, 0, 2), new(3000, 0, 2), 868), 9, 12);
        Assert.Equal(0, profiler.DiffractionDb(new(0, 0, 100), new(3000, 0, 100), 868));
        Assert.Equal(0, profiler.DiffractionDb(new(0, 0, 2), new(0, 0, 100), 868));
    }

    [Theory]
    [InlineData(double.NaN, 0, 0)]
    [InlineData(0, double.PositiveInfinity, 0)]
    [InlineData(0, 0, double.NaN)]
    [InlineData(-1e300, 0, 0)]
    public void A_place_that_is_not_known_is_seen_from_nowhere(double x, double y, double z)
    {
        var profiler = TerrainProfiler.Of(new Mountains(9, 9, 60).Terrain);
        var (known, unknown) = (new Vec3(0, 0, 500), new Vec3(x, y, z));

        Assert.False(profiler.HasLineOfSight(known, unknown));
        Assert.False(profiler.DiffractionIsWithin(unknown, known, 868, 1000));
        Assert.Equal(double.PositiveInfinity, profiler.DiffractionDb(known, unknown, 868));
        Assert.Equal(double.NegativeInfinity, profiler.ClearanceM(known, unknown));
        Assert.Empty(profiler.Profile(known, unknown));
    }

    [Fact]
    public void Threads_share_one_profiler_of_a_terrain()
    {
        var terrain = new Mountains(50, 50, 60).Terrain;

        Assert.Single(ParallelEnumerable.Range(0, 16).Select(_ => TerrainProfiler.Of(terrain)).Distinct());
    }
}
