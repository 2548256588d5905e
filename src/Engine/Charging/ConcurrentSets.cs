using Google.OrTools.LinearSolver;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Charging;

/// <summary>Spots that claim nothing in common, and how long they charge together.</summary>
internal sealed record Slice(int[] Spots, double Seconds);

/// <summary>
/// Column generation for the least time in which slices meet every need. It ignores flights, so it bounds any schedule.
/// Pricing is a weighted set packing: greedy while that finds a column, and exact when it does not.
/// </summary>
internal sealed class ConcurrentSets(SensorField field, double[] needsJ, int drones)
{
    private const double Tolerance = 1e-6;

    public (List<Slice> Slices, double BoundS) Solve(Budget budget)
    {
        using var master = new Model(isInteger: false);
        var rows = Array.ConvertAll(needsJ, need => need > 0 ? master.AtLeast(1) : null);
        var (columns, known) = (new List<(int[] Spots, Variable Seconds)>(), new HashSet<string>());
        bool Add(int[] spots)
        {
            if (!known.Add(string.Join(',', spots.Order())))
                return false;
            columns.Add((spots, master.Real(cost: 1)));
            foreach (var (s, watts) in spots.SelectMany(p => field.Spots[p].Gives))
                rows[s]?.SetCoefficient(columns[^1].Seconds, watts / needsJ[s]);
            return true;
        }

        for (var p = 0; p < field.Spots.Length; p++)
            Add([p]);
        var (slices, boundS) = (new List<Slice>(), 0.0);
        while (master.Solve(budget) == Outcome.Optimal)
        {
            var (totalS, duals) = (master.Value, Array.ConvertAll(rows, row => row?.DualValue() ?? 0));
            slices =
            [
                .. columns
                    .Select(column => new Slice(column.Spots, column.Seconds.SolutionValue()))
                    .Where(slice => slice.Seconds > Tolerance),
            ];
            var worth = Array.ConvertAll(field.Spots, spot =>
                spot.Gives.Sum(give =>
                    needsJ[give.Sensor] > 0 ? duals[give.Sensor] * give.Watts / needsJ[give.Sensor] : 0
                )
            );
            budget.Report($"{totalS:0.#} s in {slices.Count} slices");
            var added = Greedy(worth)
                .Where(spots => spots.Sum(p => worth[p]) > 1 + 1e-4)
                .OrderByDescending(spots => spots.Sum(p => worth[p]))
                .Take(10)
                .Count(Add);
            if (added > 0)
                continue;

            if (Best(worth, budget) is not var (best, most))
                break;
            // Farley's bound: scaled down by the best slice's worth, the duals are feasible.
            boundS = Math.Max(boundS, totalS / Math.Max(1, most));
            if (most <= 1 + Tolerance || !Add(best))
                break;
        }
        return (slices, boundS);
    }

    /// <summary>From each spot in turn, adds the most valuable spots that fit.</summary>
    private IEnumerable<int[]> Greedy(double[] worth)
    {
        var order = Enumerable
            .Range(0, worth.Length)
            .Where(p => worth[p] > Tolerance)
            .OrderByDescending(p => worth[p])
            .ToList();
        return order
            .Take(150)
            .Select(first =>
            {
                HashSet<int> claimed = [];
                return order
                    .Prepend(first)
                    .Where(p => !claimed.Overlaps(field.Spots[p].Claims) && field.Spots[p].Claims.All(claimed.Add))
                    .Take(drones)
                    .ToArray();
            });
    }

    private (int[] Spots, double Most)? Best(double[] worth, Budget budget)
    {
        using var model = new Model(isInteger: true) { Settings = Model.BranchOnly };
        var taken = Array.ConvertAll(worth, each => each > Tolerance / drones ? model.Binary(-each) : null);
        model.AtMost(drones, taken.Times(1));
        foreach (
            var rivals in field
                .Spots.SelectMany((spot, p) => spot.Claims.Select(claim => (claim, p)))
                .GroupBy(pair => pair.claim, pair => taken[pair.p])
        )
        {
            model.AtMost(1, rivals.Times(1));
        }

        return model.Solve(budget) is Outcome.Optimal or Outcome.Feasible
            ? (taken.Values().Chosen(), Tolerance - model.Bound)
            : null;
    }
}
