using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// The stations of one route, what they would cost on other nodes, and the best nodes for one of them.
/// </summary>
internal sealed class GraphLayout
{
    /// <summary>A station that its drone cannot get to falls back to a candidate within this many spacings.</summary>
    private const double NearSpacings = 2.5;

    private readonly Site site;
    private readonly StationGraph graph;
    private readonly GraphParameters parameters;
    private readonly bool isBackup;
    private double[] gainsS = [],
        interimGainsS = [];

    public GraphLayout(Site site, StationGraph graph, GraphParameters parameters, bool isBackup)
    {
        (this.site, this.graph, this.parameters, this.isBackup) = (site, graph, parameters, isBackup);
        Moves = new SafeMoves(site, graph, parameters, Stations);
    }

    public List<GraphStation> Stations { get; } = [];

    public SafeMoves Moves { get; }

    public List<int> Nodes => Stations.ConvertAll(station => station.Node);

    /// <summary>
    /// Until then some drones are still on their way, and the network must do without their stations.
    /// </summary>
    private double InterimS => Stations.Select(station => station.ArrivesInS).DefaultIfEmpty().Max();

    /// <summary>
    /// The cost of the stations if they stood on some nodes: the loss once all drones are there, the loss until then,
    /// and the distances from home.
    /// </summary>
    /// <param name="nodes">One for each station, or -1 to leave it out.</param>
    public double CostS(CoverageProblem problem, List<int> nodes) =>
        problem.LossS(nodes.FindAll(node => node >= 0))
        + (InterimS > 0 ? problem.LossS(Interim(nodes), nodes.Select((node, i) => ArrivesInS(i, node)).Max()) : 0)
        + nodes.Where(node => node >= 0).Sum(HomeCostS);

    public double HomeCostS(int node) => parameters.HomeCostSPerM * graph.Grid.HomeM(node);

    public double MoveCostS(int from, int to) => parameters.MoveCostSPerM * graph.Grid[from].DistanceTo(graph.Grid[to]);

    /// <summary>The places that promise one station a lower cost, best first, with the others on some nodes.</summary>
    public List<int> BetterPlaces(GraphStep step, List<int> nodes, int station, int count)
    {
        List<int> others = [.. nodes.Select((node, i) => i == station ? -1 : node)];
        Array.Clear(gainsS);
        step.Problem.AddGains(others.FindAll(node => node >= 0), ref gainsS);
        if (InterimS > 0 && Stations[station].DroneAt is not null)
        {
            Array.Clear(interimGainsS);
            step.Problem.AddGains(Interim(others), ref interimGainsS, InterimS);
            for (var node = 0; node < gainsS.Length; node++)
                gainsS[node] += interimGainsS[InterimNode(station, node)];
        }
        var (present, lateS) = (nodes[station], LatenessS(step, nodes, station));
        var leastS = gainsS[present] - HomeCostS(present) + parameters.MoveGainS;
        return Best(step, others, count, leastS, node => MoveCostS(present, node) + lateS(node));
    }

    /// <summary>The best places for one more station, beside some on other nodes.</summary>
    /// <param name="from">Where it would move from, if it flies already.</param>
    public List<int> NewPlaces(GraphStep step, List<int> nodes, int count, int? from = null)
    {
        Array.Clear(gainsS);
        step.Problem.AddGains(nodes, ref gainsS);
        return Best(step, nodes, count, double.MinValue, node => from is { } start ? MoveCostS(start, node) : 0);
    }

    /// <summary>The free candidates round a station's drone, nearest first.</summary>
    public IEnumerable<int> PlacesNear(GraphStep step, int station)
    {
        var (at, others) = (Stations[station].DroneAt!.Value, Nodes.Where((_, i) => i != station).ToList());
        return graph
            .NodesNear(at.XY, NearSpacings * graph.Grid.SpacingM)
            .Where(node => IsFree(step, others, node))
            .OrderBy(node => graph.Grid[node].DistanceTo(at));
    }

    /// <summary>Whether a station may stand on a node, beside some on others.</summary>
    public bool IsFree(GraphStep step, List<int> taken, int node) =>
        step.IsFree(node) && !taken.Exists(other => other >= 0 && graph.Grid.ShareCell(other, node));

    /// <summary>The stations, nearest a place first.</summary>
    public IEnumerable<int> Nearest(Vec2 at) =>
        Enumerable.Range(0, Stations.Count).OrderBy(i => Stations[i].At.DistanceTo(at));

    public GraphStation Add(int node, double arrivesInS)
    {
        Stations.Add(new GraphStation(node, graph.Grid[node]) { IsOnBackupRoute = isBackup, ArrivesInS = arrivesInS });
        return Stations[^1];
    }

    /// <summary>Moves each station to a node, and drops those that have -1.</summary>
    public void Adopt(List<int> nodes)
    {
        for (var i = nodes.Count - 1; i >= 0; i--)
        {
            if (nodes[i] < 0)
                Stations.RemoveAt(i);
            else
                Stations[i].MoveTo(nodes[i], graph.Grid[nodes[i]]);
        }
    }

    /// <summary>
    /// The network in the meantime: only the stations that have drones, and only as far as those soon get.
    /// </summary>
    private List<int> Interim(List<int> nodes) =>
        [
            .. Enumerable
                .Range(0, nodes.Count)
                .Where(i => nodes[i] >= 0 && Stations[i].DroneAt is not null)
                .Select(i => InterimNode(i, nodes[i])),
        ];

    /// <summary>
    /// When a station would have its drone if it stood on a node. A further one may come too late. A nearer one gets no
    /// credit, since it was added for what it hears at last.
    /// </summary>
    private double ArrivesInS(int station, int node)
    {
        var (own, spec) = (Stations[station], site.Scenario.Fleet.Standard);
        double FlightS(Vec2 to) =>
            spec.Over(site.Terrain).Leg(own.ComingFrom ?? site.Pads[0].XY, to, spec.MaxSpeedMps).Seconds;
        return own.DroneAt is not null || node < 0 || node == own.Node
            ? own.ArrivesInS
            : own.ArrivesInS + Math.Max(0, FlightS(graph.Grid[node].XY) - FlightS(own.At));
    }

    /// <summary>
    /// For a station that has no drone yet, what more is lost if it has to wait for one on another node.
    /// </summary>
    private Func<int, double> LatenessS(GraphStep step, List<int> nodes, int station)
    {
        if (Stations[station].DroneAt is not null)
            return _ => 0;
        var heard = step.Problem.Heard(Interim(nodes));
        var unheard = step.Problem.Points.Where((_, p) => !heard.Contains(p)).ToList();
        var nowS = InterimS;
        unheard.RemoveAll(point => point.SoonestS <= nowS);
        return node =>
            unheard.Count > 0 && ArrivesInS(station, node) is var untilS
                ? unheard.Sum(point => point.SoonestS <= untilS ? point.LossS : 0)
                : 0;
    }

    private int InterimNode(int station, int node) =>
        node < graph.Grid.Count
        && graph.Grid[node].DistanceTo(Stations[station].DroneAt!.Value) <= parameters.ShortMoveM
            ? node
            : Stations[station].NearestNode;

    private List<int> Best(GraphStep step, List<int> taken, int count, double leastS, Func<int, double> costS)
    {
        List<(double WorthS, int Node)> found = [];
        for (var node = 0; node < gainsS.Length; node++)
        {
            if (
                gainsS[node] > 0
                && gainsS[node] - HomeCostS(node) is var netS
                && netS > leastS
                && netS - costS(node) > leastS
            )
            {
                found.Add((netS - costS(node), node));
            }
        }
        return
        [
            .. found
                .OrderByDescending(place => place.WorthS)
                .Select(place => place.Node)
                .Where(node => graph.Grid.IsUsable(node) && IsFree(step, taken, node))
                .Take(count),
        ];
    }
}
