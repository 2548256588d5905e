using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Placement;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Tests.Solvers;

public class PlacementTests
{
    private static readonly string[] Radios =
    [
        "positions=[[100, 0, 10], [300, 0, 10]]",
        "base=[0, 0]",
        "fleet.count=2",
        """placement={"base_radios": [{"type": "uhf", "range_m": 150}], "payload_kg": 2, "power_w": 20}""",
        """
            placement.relays=[{"type": "uhf", "range_m": 120, "weight_kg": 1},
              {"type": "mesh", "range_m": 250, "weight_kg": 1, "power_w": 10},
              {"type": "lte", "range_m": 99, "weight_kg": 1, "power_w": 10}]
            """,
        """
            sensors=[{"at": [350, 0], "radios": [{"type": "lte", "range_m": 60}]},
              {"at": [100, 50], "radios": [{"type": "uhf", "range_m": 99}]},
              {"at": [90, 0], "radios": [{"type": "lte", "range_m": 60}], "priority": 0.5}]
            """,
    ];

    [Theory]
    [InlineData(1, "name=plain")]
    [InlineData(2, "name=plain")]
    [InlineData(3, "base=[0, -60, 0]")]
    [InlineData(4, "base=[300, 0, 0]")]
    [InlineData(5, "placement.cover_by=2")]
    [InlineData(6, "sensors.0.required=true")]
    public void The_programs_and_the_search_reach_the_enumerated_optimum_and_no_greedy_method_passes_it(
        int seed,
        string change
    )
    {
        var scenario = SmallCase.Placement(seed, change);
        var most = SmallCase.Subsets(scenario).Max(set => Priority(scenario, set));

        // The relaxation can lead its greedy method away from a required sensor, which is then an error and not an
        // answer.
        Assert.All(PlacementSolver.Methods.Where(method => method != "lp" || !scenario.Sensors[0].IsRequired), method =>
        {
            var placed = new PlacementSolver(scenario).Solve(method, SmallCase.Ample);
            Assert.Equal(placed.Priority, Priority(scenario, [.. placed.Drones.Select(post => post.At)]));
            Assert.InRange(
                placed.Priority,
                method.StartsWith("greedy", StringComparison.Ordinal)
                || method.StartsWith("lp", StringComparison.Ordinal)
                    ? 0
                    : most,
                most
            );
            Assert.Equal(method is "exact" or "mtz" or "subtour", placed.IsOptimal);
        });
    }

    [Fact]
    public void Short_links_keep_the_coverage_and_drop_a_drone_that_adds_nothing()
    {
        string[] changes = ["""sensors=[{"at": [0, 0]}, {"at": [140, 0]}]""", "placement.short_links=true"];

        var placed = new PlacementSolver(SmallCase.Placement(1, changes)).Solve("greedy", SmallCase.Ample);

        Assert.Equal(
            (2, 2, 100),
            (placed.Covered.Length, placed.Drones.Length, placed.Links.Sum(link => link.From.DistanceTo(link.To)))
        );
    }

    [Fact]
    public void The_front_rises_with_the_fleet()
    {
        var solver = new PlacementSolver(SmallCase.Placement(2));

        var front = solver.Front("exact", solver.Solve("exact", SmallCase.Ample), SmallCase.Ample);

        Assert.Equal([1, 2, 3], front.Select(point => point.Drones));
        Assert.Equal(
            front.Select(point => point.Placed.Priority).Order(),
            front.Select(point => point.Placed.Priority)
        );
    }

    [Theory]
    [InlineData("search")]
    [InlineData("exact")]
    [InlineData("mtz")]
    public void Each_drone_carries_the_relays_that_its_place_needs_within_its_payload(string method)
    {
        var placed = new PlacementSolver(SmallCase.Placement(1, Radios)).Solve(method, SmallCase.Ample);

        Assert.Equal(
            ["uhf+mesh", "mesh+lte"],
            placed.Drones.Select(post => string.Join('+', post.Relays.Select(kit => kit.Name)))
        );
        Assert.Equal([0, 1], placed.Covered);
    }

    [Fact]
    public void A_power_limit_rules_a_load_out() =>
        Assert.Equal(
            [1, 2],
            new PlacementSolver(SmallCase.Placement(1, [.. Radios, "placement.power_w=15"]))
                .Solve("exact", SmallCase.Ample)
                .Covered
        );

    [Theory]
    [InlineData("""[{"id": "far", "at": [900, 0], "required": true}]""", "far is required, and no position covers it")]
    [InlineData(
        """[{"at": [-30, -30], "required": true}, {"at": [330, 230], "required": true}]""",
        "a fleet of 6 would do"
    )]
    public void Required_sensors_that_cannot_be_covered_are_explained(string sensors, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<InfeasibleException>(() =>
                    new PlacementSolver(SmallCase.Placement(1, $"sensors={sensors}")).Solve("search", SmallCase.Ample)
                )
                .Message
        );

    /// <summary>Negative when the set is not connected, or leaves out a required sensor.</summary>
    private static double Priority(Scenario scenario, Vec3[] set)
    {
        if (
            new Network(
                scenario.TrueLinks(),
                scenario.BaseIsGiven ? scenario.Antennas : [set[0]],
                [.. set.Select(at => (Vec3?)at)]
            ).Uplink.Contains(Network.None)
        )
        {
            return -1;
        }

        var covered = scenario
            .Sensors.Where(sensor =>
                set.Count(at => at.DistanceTo(sensor.Track.At(0).AtHeight(0)) <= 100) >= scenario.Placement.CoverBy
            )
            .ToList();
        return scenario.Sensors.Except(covered).Any(sensor => sensor.IsRequired)
            ? -1
            : covered.Sum(sensor => sensor.Priority);
    }
}
