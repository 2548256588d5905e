using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;

namespace SwarmControl.Tests.Engine;

public sealed class ShadowFieldTests
{
    [Fact]
    public void It_is_normal_with_the_given_deviation()
    {
        var lossesDb = Links().Select(link => link.Field.LossDb(link.A, link.B)).ToList();

        Assert.Equal(0, lossesDb.Average(), 0.15);
        Assert.Equal(5, Math.Sqrt(lossesDb.Average(lossDb => lossDb * lossDb)), 0.15);
        Assert.Equal(0.0228, lossesDb.Count(lossDb => lossDb > 10) / (double)lossesDb.Count, 0.004);
    }

    [Fact]
    public void It_is_the_same_in_both_directions() =>
        Assert.All(Links().Take(500), link =>
            Assert.Equal(link.Field.LossDb(link.A, link.B), link.Field.LossDb(link.B, link.A))
        );

    [Theory]
    [InlineData(5, 0, 0.99)]
    [InlineData(50, 0, 0.37)]
    [InlineData(0, 50, 0.37)]
    [InlineData(150, 0, 0)]
    public void It_decorrelates_as_one_end_moves_50_m(double eastM, double upM, double correlation)
    {
        var products = Links()
            .Select(link =>
                link.Field.LossDb(link.A, link.B) * link.Field.LossDb(link.A, link.B + new Vec3(eastM, 0, upM))
            );

        Assert.Equal(correlation, products.Average() / 25, 0.05);
    }

    private static IEnumerable<(ShadowField Field, Vec3 A, Vec3 B)> Links()
    {
        var random = new SeededRandom(1, "links");
        Vec3 Place() => new(random.Between(-3000, 3000), random.Between(-3000, 3000), random.Between(0, 500));
        return Enumerable
            .Range(0, 40)
            .Select(seed => new ShadowField(5, new SeededRandom(seed, "field")))
            .SelectMany(field => Enumerable.Range(0, 500).Select(_ => (field, Place(), Place())));
    }
}
