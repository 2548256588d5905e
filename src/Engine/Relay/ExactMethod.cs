using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Relay;

/// <summary>
/// Proves an optimum of <see cref="FleetFlow"/> under <see cref="Separators"/>. The relaxation prices its moves in. Its
/// reduced costs then rule out nearly all of them: no drone of a better plan flies a path whose reduced cost is more
/// than the gap.
/// </summary>
internal sealed class ExactMethod(TrajectoryProblem problem, Budget budget)
{
    private const int FirstMoves = 6,
        PathsPerRound = 1000;
    private const double FirstGap = 0.0005,
        Tolerance = 1e-6;

    private const string Settings =
        "separating/maxroundsroot = 3\nseparating/maxrounds = 0\npresolving/maxrestarts = 0";

    private readonly Separators separators = new(problem.Graph, problem.Graph.Needs);
    private int[][]? best;
    private double cost = double.PositiveInfinity,
        bound = double.NegativeInfinity;

    /// <param name="known">A plan to beat.</param>
    public Answer Solve(int[][]? known)
    {
        Offer(known);
        if (Relax() is var (paths, reduced))
        {
            var relaxed = bound;
            for (
                var gap = FirstGap * Math.Max(1, relaxed);
                !Answer.Proves(bound, cost) && !budget.IsSpent;
                gap = Math.Min(3 * gap, cost - relaxed)
            )
            {
                var within = Math.Min(gap, cost - relaxed);
                var isAll = within > 1e3 * Math.Max(1, relaxed);
                var restricted = Restrict(paths, reduced, isAll ? double.MaxValue : within + Tolerance);
                bound = Math.Max(bound, isAll ? restricted : Math.Min(restricted, relaxed + within));
                budget.Report($"best {cost:0.##}, bound {bound:0.##}");
                if (double.IsPositiveInfinity(bound))
                    break;
            }
        }
        return new Answer(best, Math.Min(bound, cost));
    }

    private void Offer(int[][]? occupied)
    {
        if (problem.Cost(occupied) is var offered && offered < cost)
            (best, cost) = (occupied, offered);
    }

    private (CheapestPaths Paths, Func<int, int, int, double> Reduced)? Relax()
    {
        using var flow = new FleetFlow(problem, new Model(isInteger: false), (_, _) => true);
        var nearM = Array.ConvertAll(problem.Legs, legs => legs.Order().ElementAt(Math.Min(FirstMoves, problem.Base)));
        bool IsLikely(int t, int from, int to) =>
            best is null ? problem.Legs[from][to] <= nearM[from] : best[t - 1].Contains(from) && best[t].Contains(to);
        flow.Allow(
            (t, from, to) => t == 0 || from == to || from == problem.Base || to == problem.Base || IsLikely(t, from, to)
        );
        separators.Impose(flow.Model, flow.Occupied);
        while (true)
        {
            var outcome = flow.Model.Solve(budget);
            if (outcome == Outcome.Infeasible && flow.Allow((_, _, _) => true))
                continue;
            if (outcome == Outcome.Infeasible)
                bound = double.PositiveInfinity;
            if (outcome != Outcome.Optimal)
                return null;

            var (value, load, reduced) = (flow.Model.Value, flow.Load(), flow.ReducedCosts());
            var tolls = Array.ConvertAll(flow.Occupied, step =>
                Array.ConvertAll(step, held => Math.Max(0, held!.ReducedCost()))
            );
            var paths = new CheapestPaths(problem, reduced, tolls);
            // No drone can save more than the cheapest path does, so there is a bound before the pricing ends.
            var isPriced = !Price(flow, paths, out var least);
            bound = Math.Max(bound, isPriced ? value : value + (problem.Drones * least));
            budget.Report($"best {cost:0.##}, relaxation {value:0.##}, {separators.Count} cuts");
            if (separators.Tighten(flow.Model, flow.Occupied, load) || !isPriced)
                continue;

            if (load.All(step => step.All(share => share is < Tolerance or > 1 - Tolerance)))
                Offer(Array.ConvertAll(load, step => step.Chosen()));
            return (paths, reduced);
        }
    }

    /// <summary>
    /// Adds the moves of the paths that cost least, and says whether any was new. Taking every move of negative reduced
    /// cost would take most of them, because the duals of positions that nobody holds are arbitrary.
    /// </summary>
    private bool Price(FleetFlow flow, CheapestPaths paths, out double least)
    {
        var cheap = Enumerable
            .Range(0, problem.Steps)
            .SelectMany(t =>
                Enumerable.Range(0, problem.Nodes).Select(node => (Cost: paths.Through(t, node), Step: t, Node: node))
            )
            .Where(via => via.Cost < -Tolerance)
            .Order()
            .ToList();
        (least, var isNew) = (cheap.FirstOrDefault().Cost, false);
        foreach (var via in cheap.TakeWhile((_, i) => i < PathsPerRound || !isNew))
        {
            var (origin, path) = paths.PathThrough(via.Step, via.Node);
            for (var t = 0; t < problem.Steps; t++)
                isNew |= flow.Allow(t, t == 0 ? origin : path[t - 1], path[t]);
        }
        return isNew;
    }

    /// <summary>Solves with only the paths within a gap, and returns the bound on such plans.</summary>
    private double Restrict(CheapestPaths paths, Func<int, int, int, double> reduced, double gap)
    {
        using var flow = new FleetFlow(problem, new Model(isInteger: true) { Settings = Settings }, (t, p) =>
            paths.Through(t, p) <= gap
        );
        flow.Allow((t, from, to) => paths.Reach(t - 1, from) + reduced(t, from, to) + paths.Onward(t, to) <= gap);
        var occupied = Array.ConvertAll(flow.Occupied, step => step[..^1]);
        separators.Impose(flow.Model, occupied);
        if (best is { } known && known.Index().All(step => step.Item.All(p => occupied[step.Index][p] is not null)))
        {
            flow.Model.Hint(
                occupied.SelectMany(
                    (step, t) =>
                        step.Index()
                            .Where(held => held.Item is not null)
                            .Select(held => (held.Item!, known[t].Contains(held.Index) ? 1.0 : 0))
                )
            );
        }

        var (load, proven) = separators.Solve(flow.Model, occupied, budget);
        Offer(load?.Select(step => step.Chosen()).ToArray());
        return proven;
    }
}
