using Google.OrTools.LinearSolver;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Topology;

/// <summary>
/// The cheapest connected set that covers one step's sensors, exactly: a Steiner tree with its costs on the positions.
/// </summary>
internal static class CheapestTree
{
    /// <param name="known">A set to beat, which is returned if none does and it is within the limit.</param>
    /// <param name="most">The most positions that a set may have.</param>
    public static Answer Solve(RelayGraph graph, int step, double[] cost, int most, int[] known, Budget budget)
    {
        var (separators, best) = (new Separators(graph, [graph.Needs[step]]), known.Length <= most ? known : null);
        double Cost(int[]? set) => set?.Sum(p => cost[p]) ?? double.PositiveInfinity;
        Answer Result(double bound) => new(best is null ? null : [best], Math.Min(bound, Cost(best)));
        Variable?[][] Build(Model model, Func<int, bool> mayHold)
        {
            Variable?[][] occupied =
            [
                [.. cost.Select((each, p) => mayHold(p) ? model.Binary(each) : null)],
            ];
            model.AtMost(most, occupied[0].Times(1));
            separators.Impose(model, occupied);
            return occupied;
        }

        using var relaxation = new Model(isInteger: false);
        var shares = Build(relaxation, _ => true);
        var (load, relaxed) = separators.Solve(relaxation, shares, budget);
        if (load is null || Answer.Proves(relaxed, Cost(best)))
            return Result(relaxed);

        // A position whose reduced cost is more than the gap is in no better set.
        var reduced = Array.ConvertAll(shares[0], share => share!.ReducedCost());
        using var model = new Model(isInteger: true) { Settings = Model.BranchOnly };
        var occupied = Build(model, p => reduced[p] <= Cost(best) - relaxed + 1e-6);
        if (best is not null)
        {
            model.Hint(
                occupied[0]
                    .Index()
                    .Where(entry => entry.Item is not null)
                    .Select(entry => (entry.Item!, best.Contains(entry.Index) ? 1.0 : 0))
            );
        }

        var (chosen, bound) = separators.Solve(model, occupied, budget);
        if (Cost(chosen?[0].Chosen()) < Cost(best))
            best = chosen![0].Chosen();
        return Result(Math.Max(relaxed, bound));
    }

    /// <summary>Why a fleet is too small, if some step alone shows that it is.</summary>
    public static string? Shortage(RelayGraph graph, int count, double stepS, Budget budget)
    {
        double[] ones = [.. graph.Positions.Select(_ => 1.0)];
        var needs = Enumerable
            .Range(0, graph.Steps)
            .Select(t =>
            {
                var known = new ShortestPathTree(graph, t, ones).Find(200);
                var answer =
                    known.Length <= count
                        ? new Answer([known])
                        : Solve(graph, t, ones, known.Length, known, budget.Share(1.0 / (graph.Steps - t)));
                return (Step: t, Enough: answer.Occupied![0].Length, Least: Math.Ceiling(answer.Bound - 1e-6));
            })
            .ToList();
        var worst = needs.MaxBy(need => need.Least);
        return worst.Least > count
            ? $"step {worst.Step} ({worst.Step * stepS} s) needs at least {worst.Least} drones, "
                + $"and fleet.count is {count}; {needs.Max(need => need.Enough)} can connect every step"
            : null;
    }
}
