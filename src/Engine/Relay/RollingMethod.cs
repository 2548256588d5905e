using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Relay;

/// <summary>
/// Plans that are made a step at a time, as Dias da Silva (2023, chapter 7) proposes. They prove no bound.
/// </summary>
internal static class RollingMethod
{
    /// <summary>Solves a few steps exactly from where the drones are, keeps the first, and moves on.</summary>
    public static Answer Solve(TrajectoryProblem problem, int window, Budget budget)
    {
        var (graph, kept) = (problem.Graph, new List<int[]>());
        while (kept.Count < problem.Steps)
        {
            var t = kept.Count;
            var ahead = problem with
            {
                Graph = graph.During(t, Math.Min(problem.Steps, t + window)),
                Start = t == 0 ? problem.Start : kept[^1],
                Opening = t == 0 ? problem.Opening : problem.Legs,
            };
            var isLast = t + window >= problem.Steps;
            if (
                new ExactMethod(ahead, budget.Share(isLast ? 1 : 1.0 / (problem.Steps - window - t + 1)))
                    .Solve(Greedy(ahead))
                    .Occupied
                is not { } sets
            )
            {
                return new Answer(null);
            }

            kept.AddRange(isLast ? sets : sets.Take(1));
        }
        return new Answer([.. kept]);
    }

    /// <summary>
    /// A quick plan for other methods to beat: each step's cheap tree, near the last one's. It may not be flyable.
    /// </summary>
    public static int[][] Greedy(TrajectoryProblem problem)
    {
        var sets = new int[problem.Steps][];
        for (var t = 0; t < problem.Steps; t++)
        {
            var (step, before) = (t, t == 0 ? problem.Start : sets[t - 1]);
            double[] cost =
            [
                .. Enumerable
                    .Range(0, problem.Base)
                    .Select(p =>
                        1
                        + Math.Min(
                            1e6,
                            before
                                .Select(from => problem.Leg(step, from, p))
                                .Append(problem.Leg(step, problem.Base, p) + problem.Closing[p])
                                .Min()
                        )
                        + (problem.Closing[p] / problem.Steps)
                    ),
            ];
            sets[t] = new ShortestPathTree(problem.Graph, t, cost).Find(30, before, problem.Drones);
        }
        return sets;
    }
}
