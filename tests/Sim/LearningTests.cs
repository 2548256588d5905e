using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Sim;

namespace SwarmControl.Tests.Sim;

/// <summary>Radios that differ from their budgets, on flat ground with the relay as the only link.</summary>
public sealed class LearningTests
{
    private const string Interference = """
        events=[{"at_s": 300, "type": "interference", "loss_db": 10,
                 "area": [[300, -5000], [5000, -5000], [5000, 5000], [300, 5000]]}]
        """;

    /// <summary>With nothing in the way, the backbone reaches 1,230 m and a sensor is heard at 630 m.</summary>
    private static readonly string[] Site =
    [
        """
            radio={"backbone": {"frequency_mhz": 2440, "tx_power_dbm": 20, "sensitivity_dbm": -82},
                   "access": {"frequency_mhz": 868, "tx_power_dbm": 14, "sensitivity_dbm": -90, "exponent": 2.6}}
            """,
        "base=[0, 0, 10]",
        """relay={"carries_fixes": true, "carries_commands": true}""",
        """run={"duration_s": 800, "warmup_s": 150}""",
        "fleet.count=8",
        "sensors.0.track=[[0, 700, 0], [800, 1300, 200]]",
    ];

    [Fact]
    public void Interference_that_nobody_announces_is_learned_and_bridged()
    {
        var (learning, deaf) = (
            Flown.Valley([.. Site, Interference]),
            Flown.Valley([.. Site, Interference, "radio.learning=false"])
        );

        Assert.DoesNotContain(learning.Events, news => news is ReceptionMeasured);
        Assert.Equal([true, false, true, true], learning.ConnectedAt(299, 301, 500, 799));
        // Each reading has 1 dB of noise.
        Assert.Matches("about (9|10|11) dB weaker than their budget", string.Join('\n', learning.Log));
        Assert.InRange(learning.Summary.Connected!.Value - deaf.Summary.Connected!.Value, 0.3, 1);
    }

    [Fact]
    public void The_loss_is_taken_from_both_kinds_of_link_with_an_end_over_the_area()
    {
        var scenario = Sites.With([.. Site, Interference]);
        var (quiet, noisy) = (new Conditions(scenario, 299).TrueLinks(), new Conditions(scenario, 300).TrueLinks());
        double LossDb(Func<RadioLinks, ILinkModel> kind, double x) =>
            kind(quiet).MarginDb(new Vec3(0, 0, 90), new Vec3(x, 0, 9))
            - kind(noisy).MarginDb(new Vec3(0, 0, 90), new Vec3(x, 0, 9));

        Assert.Equal(10, LossDb(links => links.Backbone, 310), 1e-9);
        Assert.Equal(10, LossDb(links => links.Access, 310), 1e-9);
        Assert.Equal(0, LossDb(links => links.Access, 290));
    }

    [Fact]
    public void Shadowing_is_ridden_out_and_not_mistaken_for_interference()
    {
        var runs = Enumerable
            .Range(1, 4)
            .Select(seed => Flown.Valley([.. Site, "radio.shadowing_db=5", $"run.seed={seed}"]))
            .ToList();

        Assert.InRange(runs.Average(flown => flown.Summary.Connected!.Value), 0.97, 1);
        Assert.DoesNotContain(runs.SelectMany(flown => flown.Log), line =>
            line.Contains("weaker than their budget", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Deep_fades_that_the_scenario_does_not_allow_for_do_not_ground_the_fleet()
    {
        var flown = Flown.Valley(
            """
            radio={"backbone": {"frequency_mhz": 2440, "tx_power_dbm": 10, "sensitivity_dbm": -83, "shadowing_db": 8},
                   "access": {"frequency_mhz": 2440, "tx_power_dbm": 4.5, "sensitivity_dbm": -83}, "fade_margin_db": 0}
            """,
            "run.seed=2"
        );

        Assert.InRange(flown.Summary.Connected!.Value, 0.5, 1);
    }

    [Fact]
    public void A_drone_leaves_a_station_whose_link_is_fading_before_it_fails()
    {
        var scenario = Sites.With([.. Site, "radio.fade_margin_db=6", "sensors.0.track=[[0, 900, 0]]"]);
        var station = new Flown(scenario).Frames[799].Airborne().OfType<Vec3>().Single();
        var sensor = scenario.BelievedLinks().SensorAntenna(new Vec2(900, 0));
        var fadeDb = scenario.TrueLinks().Access.MarginDb(station, sensor) - 1;

        var flown = new Flown(Changed(scenario, (a, _) => a.DistanceTo(station) < 40 ? fadeDb : 0));

        Assert.Equal(1, flown.Summary.Connected);
        Assert.All(flown.Frames[799].Airborne().OfType<Vec3>(), at => Assert.InRange(at.DistanceTo(station), 40, 1000));
    }

    [Fact]
    public void The_operator_is_told_when_links_scatter_more_than_the_fade_margin_allows()
    {
        var flown = Flown.Valley([
            .. Site,
            "radio.shadowing_db=6",
            "radio.fade_margin_db=0",
            "run.duration_s=1500",
            "sensors.0.track=[[0, 500, 0], [500, 500, 900], [1000, -500, 900], [1500, -500, 0]]",
        ]);

        Assert.Contains(flown.Log, line => line.Contains("fit shadowing_db with calibrate", StringComparison.Ordinal));
    }

    [Fact]
    public void Changing_the_hidden_field_where_no_link_has_been_measured_changes_no_command()
    {
        const double EdgeM = 1050;
        var scenario = Sites.With([.. Site, "radio.shadowing_db=5"]);
        var other = new ShadowField(8, new SeededRandom(7, "another field"));

        var (plain, changed) = (
            new Flown(scenario),
            new Flown(Changed(scenario, (a, b) => Math.Max(a.X, b.X) > EdgeM ? 4 + other.LossDb(a, b) : 0))
        );

        // The planner has long been looking at ground beyond the edge by the time that a radio gets there.
        var reachedS = plain
            .Frames.First(frame => frame.Sensors[0].X > EdgeM || frame.Airborne().Any(at => at?.X > EdgeM))
            .TimeS;
        static List<Order> Commands(Flown flown, double untilS) =>
            [.. flown.Events.OfType<Plan>().Where(plan => plan.TimeS < untilS).SelectMany(plan => plan.Orders)];
        Assert.InRange(reachedS, 200, 700);
        Assert.Equal(Commands(plain, reachedS), Commands(changed, reachedS));
        Assert.NotEqual(Commands(plain, 800), Commands(changed, 800));
    }

    [Fact]
    public void A_planner_is_given_neither_the_shadowing_nor_its_seed_nor_the_interference()
    {
        var told = new Site(
            Sites.With([.. Site, Interference, "radio.shadowing_db=5", "run.seed=9"]),
            SimulatedWorld.Margins
        ).Scenario;
        var (a, b) = (new Vec3(0, 0, 90), new Vec3(800, 0, 90));

        Assert.Equal(
            ((BudgetRadio)told.Radio!).Expected(told.Terrain).Backbone.MarginDb(a, b),
            new Conditions(told, 400).TrueLinks().Backbone.MarginDb(a, b)
        );
        Assert.Equal(0, told.Run.Seed);
    }

    private static Scenario Changed(Scenario scenario, Func<Vec3, Vec3, double> lossDb) =>
        scenario with
        {
            Radio = new ChangedRadio((BudgetRadio)scenario.Radio!, lossDb),
        };

    /// <summary>The same budgets, whose true links have a further loss.</summary>
    private sealed record ChangedRadio : BudgetRadio
    {
        private readonly Func<Vec3, Vec3, double> lossDb;

        public ChangedRadio(BudgetRadio plain, Func<Vec3, Vec3, double> lossDb)
            : base(plain) => this.lossDb = lossDb;

        public override RadioLinks Truth(Terrain terrain, long seed = 0)
        {
            var links = base.Truth(terrain, seed);
            return links with
            {
                Backbone = new AttenuatedLink(links.Backbone, lossDb),
                Access = new AttenuatedLink(links.Access, lossDb),
            };
        }
    }
}
