namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// A spanning tree of a candidate layout in which no station is too many links from a base. The best such tree is hard
/// to find, so a few are grown greedily, from the shortest tree to the shallowest, and the least stretched is taken.
/// </summary>
internal sealed class HopLimitedTree
{
    /// <summary>
    /// In each tree, links that are too long by no more than this share of their reach are taken by fewest hops, and
    /// the rest by length. A stretched link is worth trying, since its ends may yet be drawn together.
    /// </summary>
    private static readonly double[] StretchShares = [double.NegativeInfinity, 0, 0.15, 0.5];

    private readonly int mostRelays;

    /// <summary>For each anchor, the links between it and each node that stays joined to it.</summary>
    private readonly Dictionary<LayoutNode, int>[] joined;
    private readonly LayoutNode[] anchors;

    /// <summary>For each anchor, the links between it and the furthest of those.</summary>
    private readonly int[] heights;

    public HopLimitedTree(LayoutNeighbourhood neighbourhood, int mostRelays)
    {
        (this.mostRelays, anchors) = (mostRelays, neighbourhood.Anchors);
        joined = Array.ConvertAll(anchors, anchor => anchor.HopsToOthers(without: neighbourhood.Members));
        heights = Array.ConvertAll(joined, hops => hops.Values.Max());
    }

    /// <summary>Null when the limit allows no station.</summary>
    /// <param name="count">The anchors, then the members.</param>
    /// <param name="stretch">By what share of its reach a link is too long. Negative if it is not.</param>
    public List<(int A, int B)>? Find(int count, Func<int, int, double> stretch)
    {
        var (best, least) = ((List<(int A, int B)>?)null, double.PositiveInfinity);
        var stretches = new double[count, count];
        for (var a = 0; a < count; a++)
        {
            for (var b = 0; b < a; b++)
                stretches[a, b] = stretches[b, a] = stretch(a, b);
        }
        foreach (var share in StretchShares.TakeWhile(_ => least > 0))
        {
            var links = Grow(count, stretches, share);
            if (links?.Sum(link => Math.Max(0, stretches[link.A, link.B])) is { } total && total < least)
                (best, least) = (links, total);
        }
        return best;
    }

    private List<(int A, int B)>? Grow(int count, double[,] stretches, double share)
    {
        var (depths, links) = (new int?[count], new List<(int A, int B)>());
        void Join(int node, int depth)
        {
            depths[node] = depth;
            for (var other = 0; node < anchors.Length && other < anchors.Length; other++)
            {
                if (joined[node].TryGetValue(anchors[other], out var hops))
                    depths[other] = depth + hops;
            }
        }

        foreach (var root in Enumerable.Range(0, anchors.Length).Where(i => anchors[i].IsBase))
            Join(root, 0);
        while (depths.Contains(null))
        {
            if (NextLink(depths, stretches, share) is not var (from, to))
                return null;
            links.Add((from, to));
            Join(to, depths[from]!.Value + 1);
        }
        return links;
    }

    private (int From, int To)? NextLink(int?[] depths, double[,] stretches, double share)
    {
        var (best, least) = (((int, int)?)null, (Depth: int.MaxValue, Stretch: double.PositiveInfinity));
        for (var to = 0; to < depths.Length; to++)
        {
            for (var from = 0; depths[to] is null && from < depths.Length; from++)
            {
                if (depths[from] is not { } depth || depth + 1 + (to < anchors.Length ? heights[to] : 0) > mostRelays)
                    continue;
                var rank = (stretches[from, to] <= share ? depth : int.MaxValue, stretches[from, to]);
                if (rank.CompareTo(least) < 0)
                    (best, least) = ((from, to), rank);
            }
        }
        return best;
    }
}
