namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// Some stations under a limit on hops: which are near enough to a base, and which candidates would bring the others
/// near enough. A station that links to a base has a depth of one.
/// </summary>
internal sealed class HopDepths
{
    private readonly StationGraph graph;
    private readonly IReadOnlyList<int> nodes;
    private readonly int most;

    /// <summary>The stations that are within the limit, by depth.</summary>
    private readonly List<List<int>> layers;
    private List<BitSet>? within;

    public HopDepths(StationGraph graph, IReadOnlyList<int> nodes)
    {
        (this.graph, this.nodes, most) = (graph, nodes, graph.Mesh.MostRelays);
        layers = Layers([.. nodes.Where(graph.Gateways.Contains)], most);
    }

    /// <summary>The stations that are within the limit, nearest a base first.</summary>
    public List<int> Rooted => [.. layers.SelectMany(layer => layer)];

    /// <summary>The greatest depth that one more station could have, within the limit.</summary>
    public int Deepest => Math.Min(most, layers.Count + 1);

    /// <summary>The candidates on which one more station would have no more than some depth.</summary>
    public BitSet Within(int depth)
    {
        if (within is null)
        {
            within = [new BitSet(), graph.Gateways];
            foreach (var layer in layers.Take(Deepest - 1))
                within.Add(LinkedTo(layer).UnionWith(within[^1]));
        }
        return within[Math.Min(depth, Deepest)];
    }

    /// <summary>The candidates on which one more station would bring any of some stations within the limit.</summary>
    public BitSet Joiners(List<int> stations)
    {
        var joiners = new BitSet();
        foreach (var (hops, layer) in Layers(stations, most - 1).Index())
            joiners.UnionWith(LinkedTo(layer).Intersection(Within(most - hops - 1)));
        return joiners;
    }

    private BitSet LinkedTo(List<int> group) =>
        group.Aggregate(new BitSet(), (all, node) => all.UnionWith(graph.Links(node)));

    /// <summary>The stations by their hops from some of them, in no more than some number of layers.</summary>
    private List<List<int>> Layers(List<int> first, int count)
    {
        List<List<int>> found = [];
        var (layer, left) = (first, nodes.Where(node => !first.Contains(node)).ToList());
        while (layer.Count > 0 && found.Count < count)
        {
            found.Add(layer);
            layer = left.FindAll(node => found[^1].Exists(other => graph.AreLinked(other, node)));
            left.RemoveAll(layer.Contains);
        }
        return found;
    }
}
