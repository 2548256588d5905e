namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// The nodes of a network whose loss would cut others off from node 0, by the low points of one depth-first search
/// (Hopcroft and Tarjan 1973), and what one more link would do about them.
/// </summary>
internal sealed class ArticulationPoints
{
    private readonly int[] articulation,
        depth;

    /// <summary>
    /// For each node, the risk that its nearest articulation point would no longer carry if the node had another route,
    /// and the same for all the articulation points above it.
    /// </summary>
    private readonly double[] saved,
        allSaved;

    /// <param name="loads">The priority that each node covers.</param>
    /// <param name="toleratedLoad">A loss that cuts off no more than this is no risk.</param>
    public ArticulationPoints(double[] loads, List<(int A, int B)> links, double toleratedLoad)
    {
        var count = loads.Length;
        var (first, next) = (new int[count], new int[(2 * links.Count) + 1]);
        for (var end = 1; end < next.Length; end++)
        {
            ref var head = ref first[End(end)];
            (next[end], head) = (head, end);
        }

        var (order, parent, rank, low) = (new List<int>(count) { 0 }, new int[count], new int[count], new int[count]);
        var (below, behind) = ((double[])loads.Clone(), new double[count]);
        (rank[0], low[0]) = (1, 1);
        var here = 0;
        while (here != 0 || first[0] != 0)
        {
            if (first[here] is > 0 and var end)
            {
                first[here] = next[end];
                var other = End(((end - 1) ^ 1) + 1);
                if (rank[other] > 0)
                {
                    low[here] = Math.Min(low[here], rank[other]);
                    continue;
                }
                order.Add(other);
                (parent[other], rank[other], low[other], here) = (here, order.Count, order.Count, other);
                continue;
            }
            var up = parent[here];
            if (low[here] >= rank[up])
                behind[up] += below[here];
            (low[up], below[up], here) = (Math.Min(low[up], low[here]), below[up] + below[here], up);
        }

        (articulation, depth, saved, allSaved) = (new int[count], new int[count], new double[count], new double[count]);
        behind[0] = 0;
        foreach (var node in order.Skip(1))
        {
            var up = parent[node];
            (articulation[node], saved[node]) =
                low[node] >= rank[up]
                    ? (up, Risk(behind[up]) - Risk(behind[up] - below[node]))
                    : (articulation[up], saved[up]);
            (depth[node], allSaved[node]) = (depth[articulation[node]] + 1, allSaved[articulation[node]] + saved[node]);
            TotalRisk += Risk(behind[node]);
        }

        int End(int end) => end % 2 == 1 ? links[end / 2].A : links[(end / 2) - 1].B;
        double Risk(double load) => load > toleratedLoad ? load * load : 0;
    }

    /// <summary>
    /// The sum, over the nodes, of the square of what each one's loss would cut off besides its own load.
    /// </summary>
    public double TotalRisk { get; }

    public bool IsExposed(int node) => allSaved[node] > 0;

    /// <summary>By how much a link between two nodes would lower <see cref="TotalRisk"/>.</summary>
    public double Gain(int a, int b)
    {
        var gain = 0.0;
        while (a != b && articulation[a] != articulation[b])
        {
            if (depth[a] < depth[b])
                (a, b) = (b, a);
            if (articulation[a] == b)
                break;
            (gain, a) = (gain + saved[a], articulation[a]);
        }
        return gain;
    }
}
