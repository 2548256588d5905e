using Google.OrTools.LinearSolver;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Placement;

/// <summary>
/// The four greedy methods (Alès and others 2022, section V): grow a connected set by the station that scores best.
/// </summary>
internal sealed class GreedyMethod(PlacementProblem problem, int drones, Budget budget)
{
    /// <summary>
    /// Equation 16: the sensors that a station newly covers. Where two drones are needed, the first earns its share.
    /// </summary>
    public Func<int, double> NewlyCovered(IReadOnlyList<int> stations)
    {
        var counts = new int[problem.Groups.Length];
        foreach (var g in stations.SelectMany(j => problem.Covers[j]))
            counts[g]++;
        return j =>
            problem
                .Covers[j]
                .Sum(g => counts[g] >= problem.CoverBy ? 0 : problem.Worth[g] * (counts[g] + 1) / problem.CoverBy);
    }

    /// <summary>
    /// Equation 15: a station's value in the relaxation of the MTZ program, with those already chosen fixed.
    /// </summary>
    public Func<int, double> Relaxed(Model model, Variable[] held, IReadOnlyList<int> stations)
    {
        foreach (var (j, variable) in held.Index())
            variable.SetLb(stations.Contains(j) ? 1 : 0);
        if (model.Solve(budget) != Outcome.Optimal)
            return NewlyCovered(stations);
        var values = held.Values();
        return j => values[j];
    }

    /// <summary>
    /// Algorithm 1, or with a random source one pass of algorithm 2, which draws each station in proportion to its
    /// score.
    /// </summary>
    public int[] Grow(Func<IReadOnlyList<int>, Func<int, double>> scorer, SeededRandom? random = null)
    {
        List<int> stations = [];
        while (stations.Count < drones && problem.Frontier(stations).ToList() is [_, ..] frontier)
        {
            var scores = frontier.Select(scorer(stations)).ToList();
            var draw = random?.Next() * scores.Sum();
            stations.Add(
                frontier[
                    draw > 0
                        ? Math.Max(0, scores.FindIndex(score => (draw -= score) <= 0))
                        : random?.Below(scores.Count) ?? scores.IndexOf(scores.Max())
                ]
            );
        }
        return [.. stations];
    }

    /// <summary>Algorithm 2.</summary>
    public int[] Repeat(Func<IReadOnlyList<int>, Func<int, double>> scorer, int passes, SeededRandom random)
    {
        var best = Grow(scorer);
        for (var pass = 0; pass < passes && !budget.IsSpent; pass++)
        {
            if (Grow(scorer, random) is var stations && problem.Score(stations) > problem.Score(best))
                best = stations;
            budget.Report($"pass {pass + 1} of {passes}");
        }
        return best;
    }
}
