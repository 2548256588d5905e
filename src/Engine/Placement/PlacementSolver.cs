using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Placement;

/// <param name="Covered">The sensors' indices.</param>
/// <param name="Priority">Their total priority, which is what is maximised.</param>
/// <param name="Bound">What no placement's priority can exceed, if that is proven.</param>
internal sealed record Deployed(
    Station[] Drones,
    int[] Covered,
    double Priority,
    double? Bound,
    (Vec3 From, Vec3 To)[] Links
)
{
    public bool IsOptimal => Bound is { } bound && Answer.Proves(-bound, -Priority);
}

/// <summary>From a scenario to a placement, by any method.</summary>
internal sealed class PlacementSolver(Scenario scenario)
{
    private const int GreedyPasses = 1000,
        RelaxedPasses = 30,
        MostLinks = 150_000;

    private readonly PlacementProblem problem = new(scenario);

    public static IReadOnlyList<string> Methods { get; } =
    ["search", "exact", "mtz", "subtour", "greedy", "greedy-random", "lp", "lp-random"];

    public int MostDrones => problem.Drones;

    /// <exception cref="InfeasibleException">A required sensor is left out.</exception>
    public Deployed Solve(string method, Budget budget) =>
        TrySolve(method, problem.Drones, budget)
        ?? throw new InfeasibleException(Explain(method, new Budget(20, stop: budget.Stop)));

    /// <summary>Each size of fleet that covers more than any smaller one.</summary>
    /// <param name="whole">The answer for the whole fleet.</param>
    public List<(int Drones, Deployed Placed)> Front(string method, Deployed whole, Budget budget)
    {
        List<(int Drones, Deployed Placed)> front = [];
        for (
            var drones = 1;
            drones <= MostDrones && !(front.Count > 0 && front[^1].Placed.Covered.Length == scenario.Sensors.Count);
            drones++
        )
        {
            var placed =
                drones == MostDrones ? whole : TrySolve(method, drones, budget.Share(1.0 / (MostDrones - drones)));
            if (placed is not null && (front.Count == 0 || placed.Priority > front[^1].Placed.Priority))
                front.Add((drones, placed));
        }
        return front;
    }

    /// <summary>Null when it leaves out a required sensor.</summary>
    private Deployed? TrySolve(string method, int drones, Budget budget)
    {
        if (problem.Gateways is [])
            throw new InfeasibleException("no position is in reach of the base");
        var (greedy, random) = (
            new GreedyMethod(problem, drones, budget),
            new SeededRandom(scenario.Run.Seed, "greedy")
        );
        var (stations, bound) = method switch
        {
            "search" => (Annealing.Search(problem, drones, scenario.Run.Seed, budget), null),
            "greedy" => (greedy.Grow(greedy.NewlyCovered), null),
            "greedy-random" => (greedy.Repeat(greedy.NewlyCovered, GreedyPasses, random), null),
            "lp" or "lp-random" => (
                ByRelaxation(greedy, drones, method == "lp" ? 0 : RelaxedPasses, random),
                (double?)null
            ),
            "mtz" or "subtour" => ByProgram(method, drones, greedy.Grow(greedy.NewlyCovered), budget),
            _ => ByProof(drones, budget),
        };
        if (Missed(stations) is not null)
            return null;
        if (scenario.Placement.ShortLinks)
            stations = Shorten(stations, budget);

        var groups = problem.Covered(stations).Select(g => problem.Groups[g]).ToList();
        var (priority, all) = (
            groups.Sum(group => group.Weight),
            problem.Groups.Where(group => group.Stations.Length >= problem.CoverBy).Sum(group => group.Weight)
        );
        // Whole weights make a whole optimum. Covering all that can be covered is its own proof.
        if (bound is { } loose && problem.Groups.All(group => double.IsInteger(group.Weight)))
            bound = Math.Floor(loose + 1e-6);
        return new Deployed(
            [.. stations.Order().Select(j => problem.Stations[j])],
            [.. groups.SelectMany(group => group.Sensors).Order()],
            priority,
            priority >= all - 1e-9 ? priority
                : bound is null ? null
                : Math.Clamp(bound.Value, priority, all),
            [
                .. problem
                    .Tree(stations)!
                    .Select(link =>
                        (
                            link.From < 0 ? problem.Base!.Value : problem.Stations[link.From].At,
                            problem.Stations[link.To].At
                        )
                    ),
            ]
        );
    }

    private CoverageProgram Program(string method, int drones, bool isInteger)
    {
        if (problem.Links.Sum(near => (long)near.Length) is > MostLinks and var links)
        {
            throw new InputException(
                $"--method {method}",
                $"would need a variable for each of {links} links, and the limit is {MostLinks}; use search, "
                    + "or a coarser grid"
            );
        }

        return new CoverageProgram(
            problem,
            drones,
            new Model(isInteger) { Settings = method == "exact" ? Model.BranchOnly : "" }
        );
    }

    private int[] ByRelaxation(GreedyMethod greedy, int drones, int passes, SeededRandom random)
    {
        using var program = Program("lp", drones, isInteger: false);
        program.OrderTheTree();
        return greedy.Repeat(stations => greedy.Relaxed(program.Model, program.Held, stations), passes, random);
    }

    private (int[] Stations, double? Bound) ByProgram(string method, int drones, int[] best, Budget budget)
    {
        using var program = Program(method, drones, isInteger: true);
        if (method == "mtz")
            program.OrderTheTree();
        else
            program.ChooseEdges();
        program.Model.Hint(program.Held.Select((held, j) => (held, best.Contains(j) ? 1.0 : 0)));

        double? bound = null;
        while (program.Model.Solve(budget) is Outcome.Optimal or Outcome.Feasible)
        {
            (best, bound) = (Better(best, program), Math.Min(bound ?? double.MaxValue, -program.Model.Bound));
            budget.Report($"best {Priority(best):0.##}, bound {bound:0.##}");
            if (method == "mtz" || !program.ForbidCycles())
                break;
        }
        return (best, bound);
    }

    /// <summary>
    /// Annealing nearly always finds the optimum, so the program is only asked whether anything beats it.
    /// </summary>
    private (int[] Stations, double? Bound) ByProof(int drones, Budget budget)
    {
        var best = Annealing.Search(problem, drones, scenario.Run.Seed, budget.Share(0.2), 0.5);
        using var program = Program("exact", drones, isInteger: true);
        program.EnterEachCover();
        program.FeedEachDrone();
        if (Missed(best) is null)
        {
            program.CoverAtLeast(
                Priority(best) + (problem.Groups.All(group => double.IsInteger(group.Weight)) ? 0.99 : 1e-4)
            );
        }

        budget.Report($"best {Priority(best):0.##}; looking for better");
        return program.Model.Solve(budget) switch
        {
            Outcome.Infeasible => (best, Priority(best)),
            Outcome.Unknown => (best, RelaxedBound(drones, budget.Stop)),
            _ => (Better(best, program), -program.Model.Bound),
        };
    }

    /// <summary>
    /// A solver that has found nothing gives no bound. That of plain maximum coverage costs next to nothing.
    /// </summary>
    private double? RelaxedBound(int drones, CancellationToken stop)
    {
        using var program = new CoverageProgram(problem, drones, new Model(isInteger: false));
        return program.Model.Solve(new Budget(1, stop: stop)) == Outcome.Optimal ? -program.Model.Value : null;
    }

    private double Priority(int[] stations) => problem.Covered(stations).Sum(g => problem.Groups[g].Weight);

    private int[] Better(int[] best, CoverageProgram solved) =>
        solved.Held.Values().Chosen() is var stations
        && problem.Tree(stations) is not null
        && problem.Score(stations) > problem.Score(best)
            ? stations
            : best;

    private SensorGroup? Missed(int[] stations) =>
        problem
            .Groups.Except(problem.Covered(stations).Select(g => problem.Groups[g]))
            .FirstOrDefault(group => group.IsRequired);

    /// <summary>
    /// Drops or moves one drone at a time while that shortens the tree of links and loses no coverage.
    /// </summary>
    private int[] Shorten(int[] stations, Budget budget)
    {
        double Metres(int[] set) =>
            set.Length == 0
                ? double.PositiveInfinity
                : problem.Tree(set)?.Sum(link => link.Metres) ?? double.PositiveInfinity;
        var least = problem.Score(stations) - 1e-9;
        while (true)
        {
            var others = stations.Select(moved => stations.Where(j => j != moved).ToArray());
            var better = others
                .SelectMany(rest => problem.Frontier(rest).Select(j => (int[])[.. rest, j]).Prepend(rest))
                .Where(set => problem.Score(set) >= least)
                .MinBy(Metres);
            if (better is null || Metres(better) > Metres(stations) - 1e-6)
                return stations;
            stations = better;
            if (budget.IsSpent)
                return stations;
        }
    }

    private string Explain(string method, Budget budget)
    {
        string Name(SensorGroup group) => scenario.Sensors[group.Sensors.First(s => scenario.Sensors[s].IsRequired)].Id;
        if (
            problem.Groups.FirstOrDefault(group =>
                group.IsRequired
                && group.Stations.DistinctBy(j => problem.Stations[j].Position).Count() < problem.CoverBy
            ) is
            { } hidden
        )
        {
            return $"{Name(hidden)} is required, and "
                + $"{(hidden.Stations.Length == 0 ? "no position covers" : "too few positions cover")} it";
        }

        var missed = Missed(Annealing.Search(problem, problem.Drones, 1, budget, 0.25));
        if (missed is null)
            return $"{method} leaves out a required sensor, though search covers them all";
        var enough = Enumerable
            .Range(problem.Drones + 1, 3 * problem.Drones + 10)
            .TakeWhile(_ => !budget.IsSpent)
            .FirstOrDefault(drones => Missed(Annealing.Search(problem, drones, 1, budget, 0.05)) is null);
        return $"no placement of {problem.Drones} drones was found that covers {Name(missed)} with the other "
            + $"required sensors{(enough > 0 ? $"; a fleet of {enough} would do" : "")}";
    }
}
