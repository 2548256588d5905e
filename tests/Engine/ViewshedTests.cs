using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Propagation;

namespace SwarmControl.Tests.Engine;

public class ViewshedTests
{
    public static TheoryData<int, int, double> Grids =>
        new()
        {
            { 90, 70, 60 },
            { 120, 160, 10 },
            { 3, 200, 30 },
            { 2, 2, 900 },
        };

    /// <summary>On a fine grid the sweep meets bumps that fall between the profile's steps.</summary>
    [Theory]
    [InlineData(90, 70, 60, 0.01)]
    [InlineData(100, 130, 30, 0.01)]
    [InlineData(120, 160, 10, 0.02)]
    public void The_sweep_seldom_differs_from_the_profile_test(int columns, int rows, double stepM, double share)
    {
        var site = new Mountains(columns, rows, stepM);
        var profiler = TerrainProfiler.Of(site.Terrain);
        var (seen, different, all) = (0, 0, 0);
        foreach (var antenna in Enumerable.Range(0, 20).Select(_ => site.Antenna()))
        {
            var swept = Viewshed.LineOfSight(site.Terrain, antenna, 2).Covered.ToArray();
            var exact = Viewshed
                .Where(site.Terrain, 2, target => profiler.HasLineOfSight(antenna, target))
                .Covered.ToArray();
            seen += exact.Count(isSeen => isSeen);
            different += swept.Zip(exact).Count(pair => pair.First != pair.Second);
            all += exact.Length;
        }

        Assert.InRange((double)seen / all, 0.1, 0.9);
        Assert.InRange((double)different / all, 0, share);
    }

    [Fact]
    public void A_wall_casts_the_shadow_of_similar_triangles()
    {
        double[] row = [.. Enumerable.Range(0, 60).Select(column => column == 20 ? 50.0 : 0)];
        var terrain = new Terrain(default, 30, [.. Enumerable.Repeat(row, 31)]);

        // The ray from 100 m over the wall's 50 m comes down to 6 m at column 37.6.
        var map = Viewshed.LineOfSight(terrain, new(0, 450, 100), 6);

        Assert.All(Enumerable.Range(0, map.Rows), y =>
            Assert.Equal(Enumerable.Range(21, 17), Enumerable.Range(0, map.Columns).Where(x => !map[x, y]))
        );
    }

    [Theory]
    [MemberData(nameof(Grids))]
    public void A_high_antenna_sees_every_point_from_anywhere(int columns, int rows, double stepM)
    {
        var site = new Mountains(columns, rows, stepM);
        Assert.All(Places(site), place =>
            Assert.DoesNotContain(false, Viewshed.LineOfSight(site.Terrain, place.AtHeight(1e5), 2).Covered.ToArray())
        );
    }

    [Theory]
    [MemberData(nameof(Grids))]
    public void No_two_quarters_write_one_point_so_threads_cannot_change_the_map(int columns, int rows, double stepM)
    {
        var site = new Mountains(columns, rows, stepM);
        var grid = TerrainProfiler.Of(site.Terrain).Grid;
        Assert.All(Places(site), place =>
        {
            var writes = new int[columns * rows];
            for (var quarter = 0; quarter < 4; quarter++)
            {
                var seen = new bool[writes.Length];
                new HorizonSweep(grid, place.AtHeight(1e5), quarter < 2, quarter % 2 == 0 ? 1 : -1).Fill(2, seen);
                writes = [.. writes.Zip(seen, (count, isSeen) => count + (isSeen ? 1 : 0))];
            }
            Assert.Equal(1, writes.Max());
        });
    }

    [Fact]
    public void A_test_is_given_each_point_at_its_height_above_the_origin()
    {
        var terrain = new Terrain(
            new(-10, 20),
            5,
            [
                [1, 2, 3],
                [4, 5, 6],
            ]
        );

        Assert.Equal(
            [false, false, false, false, true, false],
            Viewshed.Where(terrain, 2, target => target == new Vec3(-5, 25, 7)).Covered.ToArray()
        );
    }

    [Fact]
    public void An_antenna_at_an_unknown_place_covers_nothing() =>
        Assert.DoesNotContain(
            true,
            Viewshed.LineOfSight(new Mountains(9, 9, 60).Terrain, Vec2.Unknown.AtHeight(500), 2).Covered.ToArray()
        );

    [Fact]
    public void Flat_ground_is_refused() =>
        Assert.Throws<ArgumentException>(() => Viewshed.LineOfSight(Terrain.Flat, new(0, 0, 50), 2));

    /// <summary>Corners, edges, points of the grid and places between them.</summary>
    private static IEnumerable<Vec2> Places(Mountains site)
    {
        var (low, span) = (site.Terrain.SouthWest, site.Terrain.NorthEast - site.Terrain.SouthWest);
        double[] shares = [0, 0.013, 0.5, 0.77, 1];
        return shares
            .SelectMany(east => shares.Select(north => low + new Vec2(span.X * east, span.Y * north)))
            .Append(low + new Vec2(site.Terrain.StepM, site.Terrain.StepM));
    }
}
