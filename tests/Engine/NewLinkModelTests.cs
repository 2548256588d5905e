using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Placement;
using SwarmControl.Engine.Relay;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Tests.Engine;

/// <summary>A link model that the engine has never seen, written in this one file.</summary>
public sealed class NewLinkModelTests
{
    private static readonly Segment Wall = new(new Vec2(300, -2000), new Vec2(300, 150));
    private static readonly Vec2 Sensor = new(600, 0);

    [Fact]
    public void A_run_relays_round_a_wall_that_only_the_model_knows()
    {
        var flown = Run(new WallRadio(IsBelieved: true));

        Assert.Equal(1, flown.Summary.Connected);
        Assert.True(GoesRound(flown.Frames[300].Airborne().OfType<Vec3>()));
    }

    [Fact]
    public void The_score_goes_by_the_truth_and_not_by_what_the_planner_believes() =>
        Assert.Equal(0, Run(new WallRadio(IsBelieved: false)).Summary.Connected);

    [Fact]
    public void Plan_goes_round_the_wall()
    {
        var plan = new RelaySolver(Offline()).Solve(new RelayOptions("exact"), new Budget(30));

        Assert.True(GoesRound(plan.Paths.Select(path => path[0]).OfType<Vec3>()));
    }

    [Fact]
    public void Place_goes_round_the_wall()
    {
        var placed = new PlacementSolver(Offline()).Solve("search", new Budget(30));

        Assert.Single(placed.Covered);
        Assert.True(GoesRound(placed.Drones.Select(post => post.At)));
    }

    private static Scenario Site(params string[] changes) =>
        Sites.With([$$"""sensors=[{"id": "s", "at": [{{Sensor.X}}, {{Sensor.Y}}]}]""", "run.warmup_s=150", .. changes]);

    private static Flown Run(WallRadio radio) => new(Site() with { Radio = radio });

    private static Scenario Offline() =>
        Site(
            "relay.steps=1",
            "fleet.count=3",
            "placement.short_links=true",
            """positions={"area": [[0, -300], [600, 300]], "spacing_m": 100, "heights_m": [60]}"""
        ) with
        {
            Radio = new WallRadio(IsBelieved: true),
        };

    /// <summary>Whether some drones join the base to the sensor, with no hop too long or through the wall.</summary>
    private static bool GoesRound(IEnumerable<Vec3> drones)
    {
        List<Vec3> linked = [default];
        for (var i = 0; i < linked.Count; i++)
            linked.AddRange([.. drones.Except(linked).Where(at => Holds(linked[i], at, 450))]);
        return linked.Skip(1).Any(at => Holds(at, Sensor.AtHeight(2), 250));

        static bool Holds(Vec3 a, Vec3 b, double rangeM) =>
            a.DistanceTo(b) <= rangeM && !Wall.Crosses(new Segment(a.XY, b.XY));
    }

    private sealed record WallRadio(bool IsBelieved) : Radio
    {
        public override RadioLinks Belief(Terrain terrain) =>
            IsBelieved ? Truth(terrain) : new DiscRadio(450, null, 250).Belief(terrain);

        public override RadioLinks Truth(Terrain terrain, long seed = 0) =>
            new(new WallLink(450), new WallLink(250), terrain);
    }

    private sealed class WallLink(double rangeM) : ILinkModel
    {
        public double MaxRangeM => rangeM;

        public double RangeM(double riseM) => Math.Sqrt(Math.Max(0, (rangeM * rangeM) - (riseM * riseM)));

        public double MarginDb(Vec3 a, Vec3 b) =>
            (20 * Math.Log10(rangeM / a.DistanceTo(b))) - (Wall.Crosses(new Segment(a.XY, b.XY)) ? 60 : 0);
    }
}
