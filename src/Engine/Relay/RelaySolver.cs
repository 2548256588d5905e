using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;
using SwarmControl.Engine.Topology;

namespace SwarmControl.Engine.Relay;

/// <param name="Paths">For each drone that flies, its place at each step, or null at the base.</param>
/// <param name="Meetings">
/// The steps into which some straight legs still come too near, so that guidance must swerve.
/// </param>
internal sealed record RelayPlan(
    double Alpha,
    double Objective,
    double? LowerBound,
    double DistanceM,
    double EnergyJ,
    Vec3?[][] Paths,
    double? RelaxedBound,
    int[] Meetings
)
{
    public bool IsOptimal => LowerBound is { } bound && Answer.Proves(bound, Objective);
}

/// <param name="Columns">For <c>cgsp</c>, the most paths to add a round.</param>
/// <param name="Window">For <c>rolling</c>, the steps to look at.</param>
internal sealed record RelayOptions(string Method, int Columns = 20, int Window = 3);

/// <summary>From a scenario to a plan of trajectories, by any method.</summary>
internal sealed class RelaySolver
{
    private const int MostPositions = 1500;

    private readonly Scenario scenario;
    private readonly LegCosts costs;
    private readonly TrajectoryProblem problem;

    /// <summary>Whether some given positions were left out, so that no bound holds for them all.</summary>
    private bool isThinned;

    /// <exception cref="InfeasibleException">No number of drones connects some sensor.</exception>
    public RelaySolver(Scenario scenario)
    {
        (this.scenario, costs) = (scenario, new LegCosts(scenario));
        var graph = RelayGraph.Of(scenario, scenario.Fleet.Motion == Motion.Flyable ? Flyable : null);
        if (graph.Count > MostPositions)
        {
            throw new InputException(
                "positions",
                $"there are {graph.Count}, and plan takes at most {MostPositions}; use a coarser grid"
            );
        }

        double[] home =
        [
            .. graph.Positions.Select(at => costs.Objective(at.DistanceTo(scenario.Antennas[0]), touchesBase: true)),
            0,
        ];
        double[] between =
        [
            .. graph.Positions.Select(
                (at, p) =>
                    scenario.Fleet.Motion == Motion.Ideal || costs.FromPadS(at) <= scenario.Relay.StepS
                        ? home[p]
                        : double.PositiveInfinity
            ),
            0,
        ];
        double[][] legs =
        [
            .. graph.Positions.Select(
                (from, p) =>
                    graph
                        .Positions.Select(to =>
                            costs.Fits(from, to)
                                ? costs.Objective(from.DistanceTo(to), touchesBase: false)
                                : double.PositiveInfinity
                        )
                        .Append(between[p])
                        .ToArray()
            ),
            between,
        ];
        // Deployment before the first step, and the flight home after the last, take as long as they need.
        problem = new TrajectoryProblem(
            graph,
            Math.Min(scenario.Fleet.Drones.Count, 2 * graph.Count),
            legs,
            [.. legs[..^1], home],
            home,
            []
        );
    }

    public static IReadOnlyList<string> Methods { get; } = ["exact", "milp", "cglp", "cgsp", "rolling"];

    public TrajectoryProblem Problem => problem;

    /// <exception cref="InfeasibleException">There is no plan, or none was found in time.</exception>
    public RelayPlan Solve(RelayOptions options, Budget budget) =>
        TrySolve(options, budget)
        ?? throw new InfeasibleException(Explain(options.Method, new Budget(20, stop: budget.Stop)));

    private RelayPlan? TrySolve(RelayOptions options, Budget budget)
    {
        var known =
            RollingMethod.Greedy(problem) is var greedy && double.IsFinite(problem.Cost(greedy)) ? greedy : null;
        var answer = options.Method switch
        {
            "milp" => CompactMethod.Solve(problem, known, budget),
            "cglp" or "cgsp" => new ColumnMethod(
                problem,
                budget,
                options.Columns,
                pricesByProgram: options.Method == "cglp"
            ).Solve(known),
            "rolling" => RollingMethod.Solve(problem, options.Window, budget),
            _ => new ExactMethod(problem, budget).Solve(known),
        };
        return (problem.Cost(known) < problem.Cost(answer.Occupied) ? known : answer.Occupied) is { } occupied
            ? Describe(occupied, answer)
            : null;
    }

    /// <summary>The plans that no other of eleven alphas beats in both distance and energy, shortest first.</summary>
    public static List<RelayPlan> Front(Scenario scenario, RelayOptions options, Budget budget)
    {
        var plans = Enumerable
            .Range(0, 11)
            .Select(i =>
                new RelaySolver(scenario with { Relay = scenario.Relay with { Alpha = i / 10.0 } }).TrySolve(
                    options,
                    budget.Share(1.0 / (11 - i))
                )
            )
            .OfType<RelayPlan>()
            .OrderBy(plan => Math.Round(plan.DistanceM, 6))
            .ThenBy(plan => plan.EnergyJ)
            .ToList();
        return [.. plans.Where((plan, i) => plans.Take(i).All(shorter => shorter.EnergyJ > plan.EnergyJ + 1e-6))];
    }

    /// <summary>
    /// Keeps positions that can be reached, and that are far enough apart for any two to be held at once.
    /// </summary>
    private Vec3[] Flyable(Vec3[] positions)
    {
        var air = scenario.Airspace;
        if (
            positions
                .Select(scenario.Terrain.ToAgl)
                .Where(at => at.Z < air.MinAltM - 1e-6 || at.Z > air.MaxAltM + 1e-6)
                .Select(at => (AglVec3?)at)
                .FirstOrDefault() is
            { } outside
        )
        {
            throw new InputException(
                "positions",
                $"{outside} is outside the band of {air.MinAltM} to {air.MaxAltM} m; move it, "
                    + "or set airspace.min_alt_m and max_alt_m"
            );
        }

        List<Vec3> kept = [];
        foreach (
            var at in positions.Where(at => !costs.Router.Buffer.Contains(at.XY) && double.IsFinite(costs.FromPadS(at)))
        )
        {
            if (kept.TrueForAll(other => other.DistanceTo(at) >= 1.5 * air.SeparationM))
                kept.Add(at);
        }
        isThinned = scenario.Positions.Count > 0 && kept.Count < positions.Length;
        return [.. kept];
    }

    private RelayPlan Describe(int[][] occupied, Answer answer)
    {
        var deconfliction =
            scenario.Fleet.Motion == Motion.Flyable
                ? new Deconfliction(WithoutHandovers(), scenario.Airspace.SeparationM)
                : null;
        var nodes = problem.Paths(occupied, deconfliction is null ? null : deconfliction.Match)!;
        int[] meetings =
        [
            .. Enumerable
                .Range(1, problem.Steps - 1)
                .Where(t =>
                    deconfliction?.Meeting([.. nodes.Select(path => path[t - 1])], [.. nodes.Select(path => path[t])])
                        is not null
                ),
        ];
        Vec3?[][] paths =
        [
            .. nodes
                .Where(path => path.Any(node => node != problem.Base))
                .Select(path =>
                    Array.ConvertAll(path, node => node == problem.Base ? null : (Vec3?)problem.Graph.Positions[node])
                ),
        ];
        var legs = paths
            .SelectMany(path => path.Prepend(null).Zip(path.Append(null)))
            .Select(leg =>
                (
                    Metres: (leg.First ?? scenario.Antennas[0]).DistanceTo(leg.Second ?? scenario.Antennas[0]),
                    TouchesBase: leg.First is null || leg.Second is null
                )
            )
            .ToList();
        var (metres, joules) = (
            legs.Sum(leg => leg.Metres),
            legs.Sum(leg => costs.EnergyJ(leg.Metres, leg.TouchesBase))
        );
        var objective = costs.Objective(metres, joules);
        return new RelayPlan(
            scenario.Relay.Alpha,
            objective,
            answer.Bound > 0 && !isThinned ? Math.Min(answer.Bound, objective) : null,
            metres,
            joules,
            paths,
            isThinned ? null : answer.RelaxedBound,
            meetings
        );
    }

    /// <summary>
    /// By the papers' accounts it can be cheaper to land one drone and launch another than to hover, which leaves the
    /// position empty for most of a step. Charging each such leg half a step's hover stops that.
    /// </summary>
    private TrajectoryProblem WithoutHandovers()
    {
        var toll = costs.Objective(0, touchesBase: false) / 2;
        return problem with
        {
            Legs =
            [
                .. problem.Legs.Select(
                    (legs, from) =>
                        legs.Select((leg, to) => (from == problem.Base) == (to == problem.Base) ? leg : leg + toll)
                            .ToArray()
                ),
            ],
        };
    }

    private string Explain(string method, Budget budget)
    {
        var count = scenario.Fleet.Drones.Count;
        var shortage = CheapestTree.Shortage(problem.Graph, count, scenario.Relay.StepS, budget.Share(0.5));
        if (scenario.Fleet.Motion == Motion.Ideal)
        {
            return shortage
                ?? $"{method} found no plan in time, though none is proven impossible; try exact, "
                    + "or a longer --time-limit";
        }

        // Drones that cannot move fast enough are made up for by more that wait.
        for (var drones = count; drones <= problem.Base && !budget.IsSpent; drones++)
        {
            if (new ExactMethod(problem with { Drones = drones }, budget.Share(0.5)).Solve(null).Occupied is null)
                continue;
            var why = shortage?.Split(';')[0]
                ?? $"{count} drones cannot move fast enough for steps of {scenario.Relay.StepS} s";
            return drones == count
                ? $"{method} found no plan, though exact does"
                : $"{why}; a fleet of {drones} would do";
        }
        return shortage
            ?? $"{method} found no plan in time; try more drones, a longer relay.step_s, or a longer --time-limit";
    }
}
