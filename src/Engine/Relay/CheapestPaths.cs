namespace SwarmControl.Engine.Relay;

/// <summary>
/// The cheapest path of one drone through each node at each step (Dias da Silva 2023, section 4.2.2.2).
/// </summary>
internal sealed class CheapestPaths
{
    private readonly TrajectoryProblem problem;
    private readonly (double Cost, int Node)[][] before,
        after;
    private readonly double[][] toll;

    /// <param name="leg">By step, from and to. At step 0 it must include what it costs to start there.</param>
    /// <param name="toll">By step and node. At the last step it must include the way home.</param>
    public CheapestPaths(TrajectoryProblem problem, Func<int, int, int, double> leg, double[][] toll)
    {
        (this.problem, this.toll) = (problem, toll);
        (before, after) = (new (double, int)[problem.Steps][], new (double, int)[problem.Steps][]);
        int[] nodes = [.. Enumerable.Range(0, problem.Nodes)],
            origins = [.. problem.Origins.Where(origin => origin.Count > 0).Select(origin => origin.Node)];
        for (var t = 0; t < problem.Steps; t++)
        {
            before[t] = Array.ConvertAll(nodes, to =>
                Least(t == 0 ? origins : nodes, from => Reach(t - 1, from) + leg(t, from, to))
            );
        }

        for (var t = problem.Steps - 1; t >= 0; t--)
        {
            after[t] = Array.ConvertAll(nodes, from =>
                t == problem.Steps - 1 ? (0, -1) : Least(nodes, to => leg(t + 1, from, to) + Onward(t + 1, to))
            );
        }
    }

    /// <summary>Up to and including a node.</summary>
    public double Reach(int step, int node) => step < 0 ? 0 : before[step][node].Cost + toll[step][node];

    /// <summary>From a node on, and including it.</summary>
    public double Onward(int step, int node) => toll[step][node] + after[step][node].Cost;

    public double Through(int step, int node) => Reach(step, node) + after[step][node].Cost;

    public (int Origin, int[] Path) PathThrough(int step, int node)
    {
        var path = new int[problem.Steps];
        path[step] = node;
        for (var t = step; t > 0; t--)
            path[t - 1] = before[t][path[t]].Node;
        for (var t = step; t < problem.Steps - 1; t++)
            path[t + 1] = after[t][path[t]].Node;
        return (before[0][path[0]].Node, path);
    }

    private static (double Cost, int Node) Least(int[] nodes, Func<int, double> cost)
    {
        var best = (Cost: double.PositiveInfinity, Node: nodes[0]);
        foreach (var node in nodes)
        {
            if (cost(node) is var each && each < best.Cost)
                best = (each, node);
        }
        return best;
    }
}
