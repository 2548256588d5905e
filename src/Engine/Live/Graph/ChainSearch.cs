using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// Finds a chain of new stations to ground that no single one can serve. It is a beam search by hops, outwards from the
/// network over the summits, that meets the best places to hear that ground from.
/// </summary>
internal sealed class ChainSearch(StationGraph graph, GraphParameters parameters)
{
    /// <summary>The best places to hear the ground from, whose own links are also searched.</summary>
    private const int Targets = 8;

    /// <summary>A chain that saves this share of what its ground could is taken, and no longer one is sought.</summary>
    private const double EnoughShare = 0.6;

    /// <summary>
    /// Where a loss has shortened the links, summits may be too far apart. This many other places join each hop.
    /// </summary>
    private const int OffSummit = 3;

    private int turn;

    /// <summary>
    /// The chain, from the network outwards, that saves most for one sensor beyond its cost. Empty if none.
    /// </summary>
    public List<int> Find(
        CoverageProblem problem,
        IReadOnlyList<int> nodes,
        int sensor,
        int most,
        Func<int, bool> isFree
    )
    {
        if (graph.Mesh.MaxHops is null)
            return Find(problem, nodes, sensor, most, isFree, () => problem.Attachable(nodes));

        // The deeper that a chain starts, the shorter it must be.
        var depths = new HopDepths(graph, nodes);
        return Enumerable
            .Range(1, depths.Deepest)
            .Select(depth =>
                Find(problem, nodes, sensor, Math.Min(most, graph.Mesh.MostRelays - depth + 1), isFree, () =>
                    depths.Within(depth)
                )
            )
            .MinBy(chain => problem.LossS([.. nodes, .. chain]) + (parameters.AddGainS * chain.Count))
            ?? [];
    }

    /// <param name="starts">The candidates that the chain may begin on.</param>
    private List<int> Find(
        CoverageProblem problem,
        IReadOnlyList<int> nodes,
        int sensor,
        int most,
        Func<int, bool> isFree,
        Func<BitSet> starts
    )
    {
        var (heard, all) = (problem.Heard(nodes), new BitSet());
        var wanted = Enumerable
            .Range(0, problem.Points.Length)
            .Where(p => problem.Points[p].Sensor == sensor && !heard.Contains(p))
            .ToList();
        var gainsS = new double[graph.Grid.Count];
        foreach (var p in wanted)
            problem.Hearers[p].AddTo(gainsS, problem.Points[p].LossS, all.UnionWith(problem.Hearers[p]));
        double WorthS(int node) => gainsS[node] - (parameters.HomeCostSPerM * graph.Grid.HomeM(node));
        var ranked = all.Items().Where(isFree).OrderByDescending(WorthS).ToList();
        if (ranked.Count == 0)
            return [];

        var targets = Spread(ranked).Take(Targets).ToList();
        graph.PrepareLinks(targets);
        var (reached, before) = (starts(), new BitSet());
        List<List<int>> beams = [];
        var (best, mostS) = (new List<int>(), 0.0);
        while (true)
        {
            void Offer(List<int> tail)
            {
                if (gainsS[tail[^1]] - (parameters.AddGainS * (beams.Count + tail.Count)) is var netS && netS > mostS)
                    (best, mostS) = ([.. PathTo(tail[0], beams), .. tail], netS);
            }
            foreach (var node in ranked.Where(reached.Contains).Take(1))
                Offer([node]);
            foreach (var target in beams.Count + 2 <= most ? targets : [])
            {
                var vias = graph.Links(target).Intersection(reached).Items().Where(isFree);
                foreach (var via in vias.OrderBy(graph.Grid.HomeM).Take(1))
                    Offer([via, target]);
            }
            if (best.Count > 0 && gainsS[best[^1]] >= EnoughShare * gainsS[ranked[0]])
                return best;

            var fresh = reached.Except(before);
            var beam = Beam([.. fresh.Intersection(graph.Grid.Summits).Items().Where(isFree)], ranked[0]);
            if (graph.HasShortenedLinks)
                beam = [.. beam.Union(Spread([.. Nearest(fresh.Items().Where(isFree), ranked[0])]).Take(OffSummit))];
            if (beam.Count == 0 || beams.Count + 2 > most)
                return best;
            graph.PrepareLinks(beam);
            beams.Add(beam);
            before = reached;
            reached = beam.Aggregate(new BitSet().UnionWith(reached), (set, node) => set.UnionWith(graph.Links(node)));
        }
    }

    /// <summary>Passes over each place that is next to a better one, since it would see much the same.</summary>
    private IEnumerable<int> Spread(List<int> ranked)
    {
        List<Vec2> taken = [];
        foreach (var node in ranked)
        {
            var at = graph.Grid[node].XY;
            if (taken.Exists(other => other.DistanceTo(at) < 2 * graph.Grid.SpacingM))
                continue;
            taken.Add(at);
            yield return node;
        }
    }

    /// <summary>
    /// Half are the nearest to the target. The rest differ from search to search, to get round a mountain.
    /// </summary>
    private List<int> Beam(List<int> summits, int target)
    {
        var sorted = Nearest(summits, target).ToList();
        var half = parameters.ChainBeamWidth / 2;
        var stride = Math.Max(1, (sorted.Count - half) / half);
        var offset = turn++ % stride;
        return [.. sorted.Where((_, i) => i < half || (i - half) % stride == offset).Take(2 * half)];
    }

    private IEnumerable<int> Nearest(IEnumerable<int> nodes, int target) =>
        nodes.OrderBy(node => graph.Grid[node].XY.DistanceTo(graph.Grid[target].XY));

    private List<int> PathTo(int node, List<List<int>> beams)
    {
        List<int> path = [];
        for (var hop = beams.Count - 1; hop >= 0; hop--)
        {
            if (beams[hop].FindIndex(other => graph.Links(other).Contains(node)) is >= 0 and var i)
                path.Insert(0, node = beams[hop][i]);
        }
        return path;
    }
}
