using Google.OrTools.LinearSolver;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Placement;

/// <summary>
/// The four greedy methods (Alès and others 2022, section V): grow a connected set by the post that scores best.
/// </summary>
internal sealed class GreedyMethod(PlacementProblem problem, int drones, Budget budget)
{
    /// <summary>
    /// Equation 16: the sensors that a post newly covers. Where two drones are needed, the first earns its share.
    /// </summary>
    public Func<int, double> NewlyCovered(IReadOnlyList<int> posts)
    {
        var counts = new int[problem.Groups.Length];
        foreach (var g in posts.SelectMany(j => problem.Covers[j]))
            counts[g]++;
        return j =>
            problem
                .Covers[j]
                .Sum(g => counts[g] >= problem.CoverBy ? 0 : problem.Worth[g] * (counts[g] + 1) / problem.CoverBy);
    }

    /// <summary>
    /// Equation 15: a post's value in the relaxation of the MTZ program, with those already chosen fixed.
    /// </summary>
    public Func<int, double> Relaxed(Model model, Variable[] held, IReadOnlyList<int> posts)
    {
        foreach (var (j, variable) in held.Index())
            variable.SetLb(posts.Contains(j) ? 1 : 0);
        if (model.Solve(budget) != Outcome.Optimal)
            return NewlyCovered(posts);
        var values = held.Values();
        return j => values[j];
    }

    /// <summary>
    /// Algorithm 1, or with a random source one pass of algorithm 2, which draws each post in proportion to its score.
    /// </summary>
    public int[] Grow(Func<IReadOnlyList<int>, Func<int, double>> scorer, SeededRandom? random = null)
    {
        List<int> posts = [];
        while (posts.Count < drones && problem.Frontier(posts).ToList() is [_, ..] frontier)
        {
            var scores = frontier.Select(scorer(posts)).ToList();
            var draw = random?.Next() * scores.Sum();
            posts.Add(
                frontier[
                    draw > 0
                        ? Math.Max(0, scores.FindIndex(score => (draw -= score) <= 0))
                        : random?.Below(scores.Count) ?? scores.IndexOf(scores.Max())
                ]
            );
        }
        return [.. posts];
    }

    /// <summary>Algorithm 2.</summary>
    public int[] Repeat(Func<IReadOnlyList<int>, Func<int, double>> scorer, int passes, SeededRandom random)
    {
        var best = Grow(scorer);
        for (var pass = 0; pass < passes && !budget.IsSpent; pass++)
        {
            if (Grow(scorer, random) is var posts && problem.Score(posts) > problem.Score(best))
                best = posts;
            budget.Report($"pass {pass + 1} of {passes}");
        }
        return best;
    }
}
