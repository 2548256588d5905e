using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Tests.Engine;

public class KernelTests
{
    private readonly SeededRandom random = new(1, "kernels");

    /// <summary>Every remainder of every vector width, and none.</summary>
    private static IEnumerable<int> Lengths => Enumerable.Range(0, 70);

    [Fact]
    public void Vector_distances_have_the_bits_of_scalar_ones() => Assert.All(Lengths, length =>
        {
            var (xs, ys, vector, scalar) = (Numbers(length), Numbers(length), new double[length], new double[length]);
            Kernels.SquaredDistances(xs, ys, 17.3, -0.1, vector);
            Kernels.SquaredDistancesScalar(xs, ys, 17.3, -0.1, scalar);
            Assert.Equal(scalar.Select(BitConverter.DoubleToInt64Bits), vector.Select(BitConverter.DoubleToInt64Bits));
        });

    [Fact]
    public void A_vector_scan_stops_where_a_scalar_one_does() => Assert.All(Lengths, length =>
        {
            double[] values = [.. Numbers(length), double.NaN, .. Numbers(3)];
            foreach (var limit in values.Append(double.PositiveInfinity))
            {
                var start = random.Below(values.Length + 1);
                Assert.Equal(Kernels.NextBelowScalar(values, start, limit), Kernels.NextBelow(values, start, limit));
            }
        });

    [Fact]
    public void Vector_coverage_is_scalar_coverage() => Assert.All(Lengths, length =>
        {
            var (footprint, once, twice) = (Bits(length), Bits(length), Bits(length));
            var (scalarOnce, scalarTwice) = (once.ToArray(), twice.ToArray());
            Kernels.Cover(footprint, once, twice);
            Kernels.CoverScalar(footprint, scalarOnce, scalarTwice);
            Assert.Equal([scalarOnce, scalarTwice], [once, twice]);
        });

    [Fact]
    public void A_cloud_finds_the_nearest_points_with_ties_in_their_order()
    {
        var cloud = new PointCloud();
        Assert.All(Lengths, length =>
        {
            Vec2[] points =
            [
                .. Enumerable.Range(0, 3 * length).Select(_ => new Vec2(random.Below(9), random.Below(9))),
            ];
            cloud.Clear();
            Array.ForEach(points, cloud.Add);
            Assert.Equal(
                Enumerable.Range(0, points.Length).OrderBy(i => (points[i] - new Vec2(3, 4)).LengthSquared).Take(10),
                cloud.Nearest(new Vec2(3, 4), new int[10]).ToArray()
            );
        });
    }

    private double[] Numbers(int length) => [.. Enumerable.Range(0, length).Select(_ => random.Between(-5000, 5000))];

    private ulong[] Bits(int length) => Array.ConvertAll(Numbers(length), BitConverter.DoubleToUInt64Bits);
}
