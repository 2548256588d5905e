using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Estimation;

namespace SwarmControl.Tests.Engine;

/// <summary>A base, a drone to its east that hears a sensor, and a drone to its west, over flat ground.</summary>
public sealed class LinkEstimatorTests
{
    private static readonly KnownRadio Home = new(new RadioId(RadioKind.Base, 0), new Vec3(0, 0, 10)),
        East = new(new RadioId(RadioKind.Drone, 0), new Vec3(700, 0, 100)),
        West = new(new RadioId(RadioKind.Drone, 1), new Vec3(-700, 0, 100)),
        Sensor = new(new RadioId(RadioKind.Sensor, 0), new Vec3(900, 0, 2));

    private static readonly LinkBudget Backbone = new(2440, 20, -85, 4),
        Access = new(868, 14, -100, 0, 2.6);

    [Fact]
    public void A_loss_is_put_at_the_end_that_has_no_good_link()
    {
        var region = Measure(Radio(), eastDb: 8, accessDb: 8).At(10).Backbone.Region;

        Assert.Equal(8, region.At(East.At.XY), 0.01);
        Assert.Equal((0, 0), (region.At(Home.At.XY), region.At(West.At.XY)));
    }

    [Fact]
    public void A_loss_fades_once_nothing_is_measured() =>
        Assert.Equal(0, Measure(Radio(), eastDb: 8, accessDb: 8).At(400).Backbone.Region.At(East.At.XY));

    [Fact]
    public void A_wrong_access_budget_leaves_the_backbone_alone()
    {
        var learned = Measure(Radio(), eastDb: 0, accessDb: 8).At(10);

        Assert.Equal(8, learned.Access.RegionDb(East.At, Sensor.At), 0.01);
        Assert.Equal(0, learned.Backbone.RegionDb(Home.At, East.At));
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void A_link_that_is_not_listed_counts_as_down_only_if_the_list_is_whole(bool isWhole, bool isUp)
    {
        var radio = Radio(shadowingDb: 5);
        var estimator = new LinkEstimator(radio, Terrain.Flat);

        estimator.Add(new LinksMeasured(1, [], isWhole ? [Home.Id] : [], []), [Home, East]);

        Assert.Equal(isUp, estimator.At(1).Apply(radio.Belief(Terrain.Flat)).Backbone.IsUp(Home.At, East.At));
    }

    [Fact]
    public void A_fade_is_held_against_the_measured_link_and_not_against_one_a_station_away()
    {
        var radio = Radio(shadowingDb: 5);
        var links = Measure(radio, eastDb: 11, accessDb: 0).At(10).Apply(radio.Belief(Terrain.Flat)).Backbone;

        Assert.False(links.IsUp(Home.At, East.At));
        Assert.True(links.IsUp(Home.At, East.At + new Vec3(0, 120, 0)));
    }

    [Fact]
    public void A_measured_link_needs_less_of_the_fade_margin()
    {
        var radio = Radio(shadowingDb: 5);
        var believed = radio.Belief(Terrain.Flat);

        var learned = Measure(radio, eastDb: 0, accessDb: 0).At(10).Apply(believed);

        Assert.InRange(
            learned.Backbone.MarginDb(Home.At, East.At) - believed.Backbone.MarginDb(Home.At, East.At),
            3,
            3.5
        );
    }

    private static BudgetRadio Radio(double shadowingDb = 0) =>
        new(Backbone with { ShadowingDb = shadowingDb }, Access with { ShadowingDb = shadowingDb });

    private static LinkEstimator Measure(BudgetRadio radio, double eastDb, double accessDb)
    {
        var (estimator, expected) = (new LinkEstimator(radio, Terrain.Flat), radio.Expected(Terrain.Flat));
        LinkReading Read(ILinkModel link, KnownRadio a, KnownRadio b, double lossDb) =>
            new(a.Id, b.Id, link.MarginDb(a.At, b.At) - lossDb);
        LinkReading[] readings =
        [
            Read(expected.Backbone, Home, East, eastDb),
            Read(expected.Backbone, Home, West, 0),
            Read(expected.Access, East, Sensor, accessDb),
        ];
        // The western drone first flies out, which shows how little the links scatter.
        for (var x = -100; x > -2000 && radio.KeptDb == default; x -= 100)
        {
            var (drone, walker) = (West with { At = new Vec3(x, 0, 100) }, Sensor with { At = new Vec3(-500, 0, 2) });
            LinkReading[] quiet = [Read(expected.Backbone, Home, drone, 0), Read(expected.Access, drone, walker, 0)];
            estimator.Add(new LinksMeasured(0, quiet, [], []), [Home, drone, walker]);
        }
        for (var timeS = 1; timeS <= 10; timeS++)
            estimator.Add(new LinksMeasured(timeS, readings, [], []), [Home, East, West, Sensor]);
        return estimator;
    }
}
