using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Tests.Engine;

public class GeometryTests
{
    private static readonly Vec2[] Square = [new(-10, -10), new(10, -10), new(10, 10), new(-10, 10)];

    [Fact]
    public void A_hundredth_of_a_degree_has_its_wgs84_length()
    {
        var frame = new LocalFrame(new GeoPoint(45, 7, 0));

        Assert.Equal(1111.32, frame.ToLocal(new GeoPoint(45.01, 7, 0)).Y, 0.01);
        Assert.Equal(788.47, frame.ToLocal(new GeoPoint(45, 7.01, 0)).X, 0.01);
    }

    [Theory]
    [InlineData(47.4, 8.5)]
    [InlineData(-35.4, 179.99)]
    [InlineData(78.2, -15.6)]
    public void A_place_comes_back_from_latitude_and_longitude_with_its_height(double lat, double lon)
    {
        var (frame, at) = (new LocalFrame(new GeoPoint(lat, lon, 900)), new Vec3(9000, -7000, 120));

        Assert.Equal(1020, frame.ToGeo(at).AmslM);
        Assert.InRange(frame.ToLocal(frame.ToGeo(at)).DistanceTo(at), 0, 0.001);
    }

    [Fact]
    public void A_route_turns_at_the_corners_of_a_zones_berth() =>
        Assert.Equal(
            30 + (2 * Math.Sqrt((85 * 85) + (15 * 15))),
            new Router([Square], 4, 5).LengthM(new Vec2(-100, 0), new Vec2(100, 0)),
            1e-6
        );

    [Fact]
    public void There_is_no_route_into_a_walled_yard()
    {
        Vec2[][] walls =
        [
            .. new Vec2[] { new(1, 0), new(0, 1), new(-1, 0), new(0, -1) }.Select(turn =>
                Square.Select(p => new Vec2(p.X + 100, p.Y * 11).Rotated(turn)).ToArray()
            ),
        ];

        Assert.Null(new Router(walls, 2, 8).Find(new Vec2(500, 0), default));
    }

    [Fact]
    public void The_grid_finds_what_a_full_search_finds()
    {
        var random = new SeededRandom(1, "grid");
        var points = Enumerable
            .Range(0, 400)
            .Select(_ => new Vec2(random.Between(-500, 500), random.Between(-500, 500)))
            .ToList();
        var (grid, found) = (new PointGrid(60, 300), new List<int>());
        for (var i = 0; i < 300; i++)
            grid.Add(i, points[i]);

        Assert.All(points[300..], at =>
        {
            grid.Near(at, 60, found);
            Assert.Equal(Enumerable.Range(0, 300).Where(i => points[i].DistanceTo(at) <= 60), found.Order());
            Assert.Equal(Enumerable.Range(0, 300).MinBy(i => points[i].DistanceTo(at)), grid.Nearest(at));
        });
    }
}
