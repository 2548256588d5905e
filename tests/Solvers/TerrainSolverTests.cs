using SwarmControl.Engine;
using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Placement;
using SwarmControl.Engine.Relay;
using SwarmControl.Engine.Solving;
using SwarmControl.Engine.Topology;

namespace SwarmControl.Tests.Solvers;

public class TerrainSolverTests
{
    private const string Steps = """relay={"steps": 2, "step_s": 300}""",
        NearBase = """sensors=[{"at": [50, 0]}]""",
        Crossing = """sensors=[{"track": [[0, 50, 0], [300, 1300, 0]]}]""",
        Listed = "positions=[[100, 0, 90], [700, 0, 90], [1100, 0, 90]]";

    private static readonly string[] Probes =
    [
        "charging={}",
        "airspace.min_alt_m=2",
        "airspace.separation_m=3",
        "fleet.count=2",
        """
            sensors=[{"at": [500, 0], "needs_j": 0.01, "relay": false},
              {"at": [540, 30], "needs_j": 0.01, "relay": false}]
            """,
    ];

    [Fact]
    public void Chosen_positions_let_one_drone_on_the_crest_serve_the_far_side()
    {
        var scenario = RidgeSite.With(RidgeSite.Budget, Steps, Crossing, "fleet.count=1");

        var layouts = new TopologySolver(scenario).Solve("cg-opt", new Budget(20));

        Assert.Empty(layouts.Steps[0]);
        var (station, links) = (Assert.Single(layouts.Steps[1]), scenario.BelievedLinks());
        Assert.True(links.Backbone.IsUp(scenario.Antennas[0], station) && links.Hears(station, new Vec2(1300, 0)));
        Assert.Equal(97, scenario.Terrain.ToAgl(station).Z, 1e-6);
    }

    [Theory]
    [InlineData(NearBase, 0)]
    [InlineData(Crossing, 2)]
    public void No_method_flies_a_drone_at_a_step_when_the_base_hears_every_sensor(string sensors, int later)
    {
        var scenario = RidgeSite.With(RidgeSite.Budget, Steps, sensors, Listed, "fleet.count=2");

        Assert.All(TopologySolver.Methods, method =>
            Assert.Equal(
                [0, later],
                new TopologySolver(scenario).Solve(method, new Budget(20)).Steps.Select(step => step.Length)
            )
        );
        Assert.All(RelaySolver.Methods, method =>
        {
            var paths = new RelaySolver(scenario).Solve(new RelayOptions(method), new Budget(20)).Paths;
            Assert.Equal(later, paths.Length);
            Assert.All(paths, path => Assert.Null(path[0]));
        });
        Assert.All(PlacementSolver.Methods, method =>
            Assert.Single(new PlacementSolver(scenario).Solve(method, new Budget(20)).Covered)
        );
    }

    [Theory]
    [InlineData(NearBase)]
    [InlineData(Crossing)]
    public void A_plan_over_terrain_is_flown_within_the_rules_of_a_run(string sensors)
    {
        using var scratch = new Scratch();
        string[] site =
        [
            RidgeSite.File,
            .. new[] { RidgeSite.Budget, Steps, sensors, Listed }.SelectMany(change => (string[])["--set", change]),
        ];

        Invocation.Of(["plan", .. site, "--out", scratch["plan.json"], "--plot", scratch["plan.svg"]]).Succeeds();
        Invocation.Of(["run", .. site, "--plan", scratch["plan.json"], "--out", scratch["run"]]).Succeeds();

        var recording = new SwarmControl.Formats.Recordings.Recording(scratch["run/recording.msgpack"]);
        var frames = recording.Events().OfType<SwarmControl.Engine.Results.Frame>().ToList();
        Assert.Empty(Rules.Broken(recording.Scenario, frames).Take(3));
        Assert.True(frames[(int)recording.Scenario.Run.DurationS].Connected(recording.Scenario)[0]);
    }

    [Fact]
    public void A_study_over_terrain_varies_the_fade_margin()
    {
        using var scratch = new Scratch();

        Invocation
            .Of(
                "study",
                RidgeSite.File,
                "--set",
                RidgeSite.Budget,
                "--set",
                "run.duration_s=260",
                "--set",
                "fleet.count=2",
                "--runs",
                "1",
                "--vary",
                "radio.fade_margin_db=0,6",
                "--out",
                scratch["study"]
            )
            .Succeeds();

        var rows = File.ReadAllLines(scratch["study/runs.csv"]).Select(line => line.Split(',')).ToList();
        var column = Array.IndexOf(rows[0], "radio.fade_margin_db");
        Assert.Equal(["0", "6"], rows.Skip(1).Select(row => row[column]));
    }

    [Fact]
    public void A_schedule_on_a_slope_hovers_in_the_band_that_a_run_uses()
    {
        var scenario = RidgeSite.With(Probes);

        var schedule = ChargeSolver.Solve(scenario, "joint", new Budget(20));

        Assert.Equal(2, schedule.Bookings.DistinctBy(booking => booking.Task.At).Count());
        Assert.All(schedule.Bookings, booking => Assert.Equal(5, scenario.Terrain.ToAgl(booking.Task.At).Z, 1e-6));
        Assert.All(schedule.Bookings, booking => Assert.InRange(booking.Task.At.Z, 30, 200));
    }

    [Fact]
    public void A_run_charges_sensors_on_a_slope_within_the_rules()
    {
        var flown = new Flown(RidgeSite.With([.. Probes, "run.duration_s=400"]) with { Radio = null }).KeepsTheRules();

        var charging = flown.Frames.SelectMany(frame => frame.Drones).Where(drone => drone.IsCharging).ToList();
        Assert.Equal([500, 540], charging.Select(drone => Math.Round(drone.At.X, 0)).Distinct().Order());
        Assert.All(charging, drone => Assert.Equal(5, flown.Scenario.Terrain.ToAgl(drone.At).Z, 0.5));
    }

    [Fact]
    public void A_bank_blocks_a_charger_and_lifts_the_hover_beside_it()
    {
        // A bank 6 m high, from 2 to 6 m east of the sensor.
        double[] row = [0, 0, 0, 0, 6, 0, 0, 0];
        var scenario = Sites.With(
            "charging={}",
            """sensors=[{"at": [0, 0], "needs_j": 0.01}]""",
            "airspace.min_alt_m=2"
        ) with
        {
            Terrain = new Terrain(new Vec2(-4, -100), 2, [.. Enumerable.Repeat(row, 100)]),
        };

        var field = new SensorField(scenario, 5, 30, new Area([], 0));

        Assert.Single(field.Harvest.From(new Vec3(-7, 0, 5)));
        Assert.Empty(field.Harvest.From(new Vec3(7, 0, 5)));
        Assert.Equal(8, Assert.Single(field.Spots).At.Z, 1e-6);
    }

    [Fact]
    public void A_charger_that_the_narrowed_band_puts_out_of_range_is_explained()
    {
        var scenario = RidgeSite.With([.. Probes, "charging.range_m=4"]);

        var error = Assert.Throws<InfeasibleException>(() => ChargeSolver.Solve(scenario, "joint", new Budget(20)));

        Assert.Contains("over terrain a drone hovers at least 5 m above the ground", error.Message);
    }
}
