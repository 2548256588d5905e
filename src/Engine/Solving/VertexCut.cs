namespace SwarmControl.Engine.Solving;

/// <summary>Finds sets of positions that every chain between two sets must pass through.</summary>
internal sealed class VertexCut
{
    private const double Tolerance = 1e-6,
        Enough = 1 - 1e-3;

    private readonly int[][] links;
    private readonly int[] support,
        slot;
    private readonly List<int>[] arcs;
    private readonly List<int> heads = [];
    private readonly List<double> capacities = [];

    /// <param name="load">
    /// How much of a drone each position holds. Position i of those that hold any is split into nodes 2i and 2i + 1.
    /// </param>
    public VertexCut(int[][] links, double[] load)
    {
        this.links = links;
        support = [.. Enumerable.Range(0, load.Length).Where(p => load[p] > Tolerance)];
        slot = [.. load.Select(_ => -1)];
        foreach (var (i, p) in support.Index())
            slot[p] = i;
        arcs = [.. Enumerable.Range(0, 2 * support.Length).Select(_ => new List<int>())];
        foreach (var (i, p) in support.Index())
        {
            Join(2 * i, (2 * i) + 1, load[p]);
            foreach (var q in links[p].Where(q => slot[q] >= 0))
                Join((2 * i) + 1, 2 * slot[q], 2);
        }
    }

    /// <summary>
    /// The positions next to some that a source reaches, less those that lead nowhere near the target.
    /// </summary>
    public static int[] Round(int[][] links, IReadOnlyCollection<int> passed, int[] source, int[] target)
    {
        var (isBorder, isSeen) = (new bool[links.Length], new bool[links.Length]);
        foreach (var p in source)
            isBorder[p] = true;
        foreach (var p in passed)
        {
            foreach (var q in links[p])
                isBorder[q] = true;
        }
        foreach (var p in passed)
            isBorder[p] = false;

        List<int> cut = [];
        var open = new Stack<int[]>([target]);
        while (open.TryPop(out var next))
        {
            foreach (var p in next)
            {
                if (isSeen[p])
                    continue;
                isSeen[p] = true;
                if (isBorder[p])
                    cut.Add(p);
                else
                    open.Push(links[p]);
            }
        }
        cut.Sort();
        return [.. cut];
    }

    /// <summary>
    /// The cut nearest the source that holds less than one drone, if there is one (Edmonds and Karp).
    /// </summary>
    public int[]? Weakest(int[] source, int[] target)
    {
        var (left, via, isExit) = (capacities.ToArray(), new int[arcs.Length], new bool[arcs.Length]);
        foreach (var p in target.Where(p => slot[p] >= 0))
            isExit[(2 * slot[p]) + 1] = true;
        var flow = 0.0;
        while (flow < Enough)
        {
            var end = Search(source, isExit, left, via);
            if (end < 0)
                return Round(links, [.. support.Where(p => via[(2 * slot[p]) + 1] != int.MinValue)], source, target);
            var more = 1.0;
            for (var node = end; via[node] >= 0; node = heads[via[node] ^ 1])
                more = Math.Min(more, left[via[node]]);
            for (var node = end; via[node] >= 0; node = heads[via[node] ^ 1])
                (left[via[node]], left[via[node] ^ 1]) = (left[via[node]] - more, left[via[node] ^ 1] + more);
            flow += more;
        }
        return null;
    }

    private int Search(int[] source, bool[] isExit, double[] left, int[] via)
    {
        Array.Fill(via, int.MinValue);
        var open = new Queue<int>(source.Where(p => slot[p] >= 0).Select(p => 2 * slot[p]));
        foreach (var node in open)
            via[node] = -1;
        while (open.TryDequeue(out var node))
        {
            if (isExit[node])
                return node;
            foreach (var arc in arcs[node])
            {
                if (left[arc] <= Tolerance || via[heads[arc]] != int.MinValue)
                    continue;
                via[heads[arc]] = arc;
                open.Enqueue(heads[arc]);
            }
        }
        return -1;
    }

    private void Join(int from, int to, double capacity)
    {
        arcs[from].Add(heads.Count);
        arcs[to].Add(heads.Count + 1);
        heads.AddRange(to, from);
        capacities.AddRange(capacity, 0);
    }
}
