namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// One step's ground points on the station graph: what a set of stations loses, and where one more gains most.
/// </summary>
internal sealed class CoverageProblem
{
    private readonly StationGraph graph;
    private readonly Dictionary<int, BitSet> covered = [];

    /// <summary>Keeps the points that need a drone, and that some candidate hears.</summary>
    public CoverageProblem(StationGraph graph, IEnumerable<GroundPoint> ground)
    {
        this.graph = graph;
        var relayed = ground.Where(point => !graph.IsHeardByBase(point.At, point.Demand)).ToList();
        graph.PrepareHearers(relayed.Select(point => point.At));
        var heard = relayed
            .Select(point => (Point: point, Hearers: graph.Hearers(point)))
            .Where(each => !each.Hearers.IsEmpty)
            .ToArray();
        (Points, Hearers) = (
            Array.ConvertAll(heard, each => each.Point),
            Array.ConvertAll(heard, each => each.Hearers)
        );
    }

    private CoverageProblem(StationGraph graph, GroundPoint[] points, BitSet[] hearers) =>
        (this.graph, Points, Hearers) = (graph, points, hearers);

    public GroundPoint[] Points { get; }

    /// <summary>For each point, the candidates that hear it.</summary>
    public BitSet[] Hearers { get; }

    private bool LimitsHops => graph.Mesh.MaxHops is not null;

    /// <summary>The problem of some of the points, with other losses.</summary>
    public CoverageProblem Only(BitSet points, Func<int, double> lossS) =>
        new(
            graph,
            [.. points.Items().Select(p => Points[p] with { LossS = lossS(p) })],
            [.. points.Items().Select(p => Hearers[p])]
        );

    /// <summary>The points that the stations with a chain to a base hear.</summary>
    public BitSet Heard(IReadOnlyList<int> nodes) => HeardBy(Components(nodes)[0]);

    /// <param name="untilS">Only points that a sensor can be on by then count.</param>
    public double LossS(IReadOnlyList<int> nodes, double untilS = double.PositiveInfinity)
    {
        var (heard, lossS) = (Heard(nodes), 0.0);
        for (var p = 0; p < Points.Length; p++)
            lossS += heard.Contains(p) || Points[p].SoonestS > untilS ? 0 : Points[p].LossS;
        return lossS;
    }

    /// <summary>The candidates that link to a base, or to one of some stations that has a chain to one.</summary>
    public BitSet Attachable(IReadOnlyList<int> nodes) =>
        LimitsHops
            ? new HopDepths(graph, nodes).Within(int.MaxValue)
            : LinkedTo(Components(nodes)[0]).UnionWith(graph.Gateways);

    /// <summary>
    /// Adds to each candidate what a station there would save: by the points that it hears, and by the stations that it
    /// would join to a base. A point that two of those groups hear may count twice, so the best are to be checked.
    /// </summary>
    public void AddGains(IReadOnlyList<int> nodes, ref double[] gainsS, double untilS = double.PositiveInfinity)
    {
        if (LimitsHops)
        {
            AddGainsWithinHops(nodes, ref gainsS, untilS);
            return;
        }
        var components = Components(nodes);
        var (heard, attachable) = (HeardBy(components[0]), LinkedTo(components[0]).UnionWith(graph.Gateways));
        var orphans = components.Skip(1).Select(group => (Heard: HeardBy(group), Joiners: LinkedTo(group))).ToList();
        var others = orphans.ConvertAll(orphan => attachable.Except(orphan.Joiners));
        var orphanedS = new double[orphans.Count];
        if (gainsS.Length < graph.Grid.Count)
            Array.Resize(ref gainsS, graph.Grid.Count);
        for (var p = 0; p < Points.Length; p++)
        {
            if (heard.Contains(p) || Points[p].SoonestS > untilS)
                continue;
            var orphan = 0;
            while (orphan < orphans.Count && !orphans[orphan].Heard.Contains(p))
                orphan++;
            if (orphan < orphans.Count)
                orphanedS[orphan] += Points[p].LossS;
            Hearers[p].AddTo(gainsS, Points[p].LossS, orphan < orphans.Count ? others[orphan] : attachable);
        }
        for (var orphan = 0; orphan < orphans.Count; orphan++)
            orphans[orphan].Joiners.AddTo(gainsS, orphanedS[orphan], attachable);
    }

    /// <summary>
    /// The stations that have a chain to a base, nearest it first, and then each group that has none. A chain
    /// with too many hops is none.
    /// </summary>
    public List<List<int>> Components(IReadOnlyList<int> nodes)
    {
        List<List<int>> components =
        [
            LimitsHops ? new HopDepths(graph, nodes).Rooted : [.. nodes.Where(graph.Gateways.Contains)],
        ];
        var left = nodes.Where(node => !components[0].Contains(node)).ToList();
        while (true)
        {
            var group = components[^1];
            for (var i = 0; i < group.Count && !(LimitsHops && components.Count == 1); i++)
            {
                for (var j = left.Count - 1; j >= 0; j--)
                {
                    if (!graph.AreLinked(group[i], left[j]))
                        continue;
                    group.Add(left[j]);
                    left.RemoveAt(j);
                }
            }
            if (left.Count == 0)
                return components;
            components.Add([left[0]]);
            left.RemoveAt(0);
        }
    }

    /// <summary>The points that a candidate hears.</summary>
    public BitSet HeardBy(int node)
    {
        if (covered.TryGetValue(node, out var points))
            return points;
        points = covered[node] = new BitSet(Points.Length);
        for (var p = 0; p < Points.Length; p++)
        {
            if (Hearers[p].Contains(node))
                points.Add(p);
        }
        return points;
    }

    /// <summary>
    /// A new station may bring only a part of a group within the limit, so points go by who hears them.
    /// </summary>
    private void AddGainsWithinHops(IReadOnlyList<int> nodes, ref double[] gainsS, double untilS)
    {
        var depths = new HopDepths(graph, nodes);
        var (heard, attachable) = (HeardBy(depths.Rooted), depths.Within(int.MaxValue));
        List<int> StationsOver(int p) => [.. nodes.Where(Hearers[p].Contains)];
        var groups = Enumerable
            .Range(0, Points.Length)
            .Where(p => !heard.Contains(p) && Points[p].SoonestS <= untilS)
            .GroupBy(p => string.Join(',', StationsOver(p)))
            .Select(group => (Points: group, Joiners: depths.Joiners(StationsOver(group.First()))))
            .ToList();
        if (gainsS.Length < graph.Grid.Count)
            Array.Resize(ref gainsS, graph.Grid.Count);
        foreach (var (points, joiners) in groups)
        {
            var others = attachable.Except(joiners);
            joiners.AddTo(gainsS, points.Sum(p => Points[p].LossS), attachable);
            foreach (var p in points)
                Hearers[p].AddTo(gainsS, Points[p].LossS, others);
        }
    }

    private BitSet HeardBy(List<int> group) =>
        group.Aggregate(new BitSet(), (all, node) => all.UnionWith(HeardBy(node)));

    private BitSet LinkedTo(List<int> group) =>
        group.Aggregate(new BitSet(), (all, node) => all.UnionWith(graph.Links(node)));
}
