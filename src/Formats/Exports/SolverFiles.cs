using System.Text.Json;
using System.Text.Json.Nodes;
using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Placement;
using SwarmControl.Engine.Relay;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Topology;

namespace SwarmControl.Formats.Exports;

/// <summary>The result files of the offline solvers. A bound is null unless it is proven.</summary>
internal static class SolverFiles
{
    public const int Format = 1;

    /// <summary>One key to a line, and one line to each item of a list of lists or objects.</summary>
    public static string Write(string method, bool isOptimal, double solveS, object body)
    {
        var head = JsonSerializer
            .SerializeToNode(
                new
                {
                    format = Format,
                    method,
                    status = isOptimal ? "optimal" : "feasible",
                    solve_s = Math.Round(solveS, 3),
                }
            )!
            .AsObject();
        static string Value(JsonNode? node) =>
            node is JsonArray { Count: > 0 } list && list[0] is not JsonValue
                ? $"[\n    {string.Join(",\n    ", list.Select(item => item!.ToJsonString()))}\n  ]"
                : node?.ToJsonString() ?? "null";
        var lines = head.Concat(JsonSerializer.SerializeToNode(body)!.AsObject())
            .Select(key => $"  \"{key.Key}\": {Value(key.Value)}");
        return $"{{\n{string.Join(",\n", lines)}\n}}\n";
    }

    /// <param name="flown">The figures of the plan's simulation, if it can be flown.</param>
    public static object Plan(Scenario scenario, RelayPlan plan, Summary? flown, IEnumerable<RelayPlan>? front) =>
        new
        {
            motion = scenario.Fleet.Motion == Motion.Ideal ? "ideal" : "flyable",
            step_s = scenario.Relay.StepS,
            alpha = plan.Alpha,
            objective = plan.Objective,
            lower_bound = plan.LowerBound,
            relaxed_bound = plan.RelaxedBound,
            distance_m = plan.DistanceM,
            energy_j = plan.EnergyJ,
            flown = flown is null
                ? null
                : new
                {
                    connected = flown.Connected,
                    energy_j = flown.EnergyJ,
                    min_separation_m = flown.MinSeparationM,
                    lowest_battery = flown.LowestBattery,
                },
            drones = Drones(scenario, plan),
            pareto = front?.Select(point => new
            {
                alpha = point.Alpha,
                status = point.IsOptimal ? "optimal" : "feasible",
                distance_m = point.DistanceM,
                energy_j = point.EnergyJ,
                drones = Drones(scenario, point),
            }),
        };

    public static object Topology(Layouts layouts) =>
        new
        {
            objective = layouts.Objective,
            lower_bound = layouts.LowerBound,
            steps = layouts.Steps.Select(step => step.Select(Place)),
        };

    public static object Placement(
        Scenario scenario,
        Deployed placed,
        IEnumerable<(int Drones, Deployed Placed)>? front
    )
    {
        // With priorities the bound is on their sum, and says nothing of the count.
        var isCounted = scenario.Sensors.All(sensor => sensor.Priority == 1);
        return new
        {
            covered = placed.Covered.Length,
            upper_bound = isCounted ? placed.Bound : null,
            priority = placed.Priority,
            priority_bound = placed.Bound,
            links_m = placed.Links.Sum(link => link.From.DistanceTo(link.To)),
            drones = placed.Drones.Select(post => Place(post.At)),
            relays = scenario.Placement.Relays.Count == 0
                ? null
                : placed.Drones.Select(post => post.Relays.Select(kit => kit.Name)),
            uncovered = Enumerable
                .Range(0, scenario.Sensors.Count)
                .Except(placed.Covered)
                .Select(s => scenario.Sensors[s].Id),
            pareto = front?.Select(point => new
            {
                count = point.Drones,
                status = point.Placed.IsOptimal ? "optimal" : "feasible",
                covered = point.Placed.Covered.Length,
                priority = point.Placed.Priority,
                drones = point.Placed.Drones.Select(post => Place(post.At)),
            }),
        };
    }

    /// <param name="bookings">The schedule's, in the order to write them.</param>
    public static object Charging(Schedule schedule, IEnumerable<Booking> bookings) =>
        new
        {
            makespan_s = schedule.MakespanS,
            lower_bound_s = schedule.LowerBoundS,
            ignores_conflicts = schedule.HasConflicts,
            tasks = bookings.Select(b => new
            {
                drone = b.Drone,
                at = Place(b.Task.At),
                start_s = b.StartS,
                end_s = b.EndS,
                helper = b.Helper,
            }),
        };

    private static double[] Place(Vec3 at) => [at.X, at.Y, at.Z];

    private static IEnumerable<object> Drones(Scenario scenario, RelayPlan plan) =>
        plan.Paths.Select(
            (path, i) =>
                new
                {
                    id = scenario.Fleet.Drones[i].Id,
                    path = path.Select(at => at is { } place ? Place(place) : null),
                }
        );
}
