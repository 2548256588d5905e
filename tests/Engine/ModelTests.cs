using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Models;

namespace SwarmControl.Tests.Engine;

public class ModelTests
{
    private static readonly PowerModel Power = PowerModel.Default;

    [Fact]
    public void The_default_drone_draws_what_the_thesis_says()
    {
        Assert.Equal(168.5, Power.HoverW, 0.1);
        Assert.Equal(126.0, Power.Watts(10.2), 0.1);
        Assert.Equal((10.2, 18.3), (Power.EnduranceSpeedMps, Power.RangeSpeedMps));
    }

    [Fact]
    public void Climbing_costs_weight_times_rate_and_descending_gives_nothing_back() =>
        Assert.Equal((Power.HoverW + 60, Power.HoverW), (Power.Watts(0, 3), Power.Watts(0, -3)));

    [Theory]
    [InlineData(90.0, null, 100, 100)]
    [InlineData(90.0, 125.0, 100, 75)]
    [InlineData(null, 50.0, 100, -1)]
    public void A_footprint_is_the_lesser_of_beam_and_range(
        double? beamDeg,
        double? rangeM,
        double heightM,
        double radiusM
    ) => Assert.Equal(radiusM, new DiscRadio(400, beamDeg, rangeM).Belief(Terrain.Flat).FootprintM(heightM), 1e-9);

    [Fact]
    public void Only_a_drone_with_a_chain_to_the_base_serves()
    {
        var network = new Network(
            new DiscRadio(100, 90, null).Truth(Terrain.Flat),
            [default],
            [new Vec3(60, 0, 80), new Vec3(160, 0, 80), null, new Vec3(400, 0, 80)]
        );

        Assert.Equal([Network.Base, 0, Network.None, Network.None], network.Uplink);
        Assert.Equal((1, Network.None), (network.Server(new Vec2(239, 0)), network.Server(new Vec2(400, 0))));
    }
}
