using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Tests.Engine;

public class HullTests
{
    [Fact]
    public void Distances_between_points_legs_and_solids_are_those_worked_by_hand()
    {
        var leg = new Hull(new Vec3(0, 0, 0), new Vec3(10, 0, 0));
        var solid = new Hull(new Vec3(0, 0, 0), new Vec3(9, 0, 0), new Vec3(0, 9, 0), new Vec3(0, 0, 9));

        Assert.Equal(5, leg.DistanceTo(new Hull(new Vec3(13, 4, 0))), 2);
        Assert.Equal(7, leg.DistanceTo(new Hull(new Vec3(5, -5, 7), new Vec3(5, 5, 7))), 2);
        Assert.Equal(3, leg.DistanceTo(new Hull(new Vec3(2, 3, 0), new Vec3(20, 3, 0))), 2);
        Assert.Equal(2 * Math.Sqrt(3), solid.DistanceTo(new Hull(new Vec3(5, 5, 5))), 2);
        Assert.Equal(0, solid.DistanceTo(new Hull(new Vec3(1, 1, 1))));
    }

    [Fact]
    public void No_two_places_in_two_hulls_are_nearer_than_their_distance_and_some_are_about_as_near()
    {
        var random = new SeededRandom(1, "hulls");
        Vec3 Place(double spanM) => new(random.Between(0, spanM), random.Between(0, spanM), random.Between(0, spanM));
        Vec3[] Corners(Vec3 from) => [.. Enumerable.Range(0, 1 + random.Below(5)).Select(_ => from + Place(30))];

        for (var pair = 0; pair < 300; pair++)
        {
            var (first, second) = (Corners(Place(50)), Corners(Place(50)));

            var metres = new Hull(first).DistanceTo(new Hull(second));

            var nearestM = ByConditionalGradient([.. first.SelectMany(a => second.Select(b => a - b))]);
            Assert.InRange(metres, nearestM - 0.5, nearestM + 1e-9);
        }
    }

    /// <summary>
    /// The length of a mixture of some offsets that is nearly the shortest, so never below the distance.
    /// </summary>
    private static double ByConditionalGradient(Vec3[] offsets)
    {
        var at = offsets[0];
        for (var step = 0; step < 1000; step++)
        {
            var corner = offsets.MinBy(offset => offset.Dot(at));
            at = at.Lerp(corner, default(Vec3).ShareAlong(at, corner));
        }
        return at.Length;
    }
}
