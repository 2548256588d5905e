using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>The stations of one route, what they lose, and the moves that they can make without an outage.</summary>
internal sealed class GraphLayout(Site site, StationGraph graph, GraphParameters parameters, bool isBackup)
{
    /// <summary>A station that its drone cannot get to falls back to a candidate within this many spacings.</summary>
    private const double NearSpacings = 2.5;

    private double[] gainsS = [];

    public List<GraphStation> Stations { get; } = [];

    public List<int> Nodes => Stations.ConvertAll(station => station.Node);

    /// <summary>Until then some stations have no drone, and the others must do without them.</summary>
    private double IncompleteS => Stations.Select(station => station.ArrivesInS).DefaultIfEmpty().Max();

    /// <summary>
    /// The cost of the stations if they stood on some nodes: the loss once all have drones, the loss until then, and
    /// their distances from home.
    /// </summary>
    /// <param name="nodes">One for each station, or -1 to leave it out.</param>
    public double CostS(CoverageProblem problem, List<int> nodes) =>
        problem.LossS(nodes.FindAll(node => node >= 0))
        + (IncompleteS > 0 ? problem.LossS(Arrived(nodes), IncompleteS) : 0)
        + nodes.Where(node => node >= 0).Sum(HomeCostS);

    public double HomeCostS(int node) => parameters.HomeCostSPerM * graph.Grid.HomeM(node);

    /// <summary>The places that promise one station a lower cost, best first, with the others on some nodes.</summary>
    public List<int> BetterPlaces(GraphStep step, List<int> nodes, int station, int count)
    {
        List<int> others = [.. nodes.Select((node, i) => i == station ? -1 : node)];
        Array.Clear(gainsS);
        step.Problem.AddGains(others.FindAll(node => node >= 0), ref gainsS);
        if (IncompleteS > 0 && Stations[station].DroneAt is not null)
            step.Problem.AddGains(Arrived(others), ref gainsS, IncompleteS);
        var present = nodes[station];
        return Best(step, others, count, gainsS[present] - HomeCostS(present) + parameters.MoveGainS, node =>
            MoveCostS(present, node)
        );
    }

    /// <summary>The best places for one more station, with what each saves.</summary>
    public List<(int Node, double GainS)> NewPlaces(GraphStep step, List<int> nodes, int count)
    {
        Array.Clear(gainsS);
        step.Problem.AddGains(nodes, ref gainsS);
        return Best(step, nodes, count, double.MinValue, _ => 0).ConvertAll(node => (node, gainsS[node]));
    }

    /// <summary>The free candidates round a station's drone, nearest first.</summary>
    public IEnumerable<int> PlacesNear(GraphStep step, int station)
    {
        var at = Stations[station].DroneAt!.Value;
        return graph
            .NodesNear(at.XY, NearSpacings * graph.Grid.SpacingM)
            .Where(node =>
                step.IsFree(node)
                && !Stations.Where((_, i) => i != station).Any(other => graph.Grid.ShareCell(other.Node, node))
            )
            .OrderBy(node => graph.Grid[node].DistanceTo(at));
    }

    public double MoveCostS(int from, int to) => parameters.MoveCostSPerM * graph.Grid[from].DistanceTo(graph.Grid[to]);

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
    /// Whether the stations can get to some nodes, one after another, with nothing cut off on the way. One that is
    /// dropped stays until the others have moved.
    /// </summary>
    public bool CanReach(GraphStep step, List<int> nodes)
    {
        var moving = Enumerable
            .Range(0, nodes.Count)
            .Where(i => nodes[i] >= 0 && nodes[i] != Stations[i].Node)
            .ToList();
        if (!moving.TrueForAll(i => step.CanAfford(Stations[i], graph.Grid[nodes[i]])))
            return false;
        moving.RemoveAll(i => Stations[i].DroneAt is null);
        if (moving.Count == 0)
            return true;
        var duties = Duties(step, moving);
        while (moving.FindIndex(i => IsSafe(step, duties.Of(i), i, nodes[i])) is >= 0 and var next)
        {
            duties.Place(moving[next], site.Terrain.ToLocal(graph.Grid[nodes[moving[next]]]));
            moving.RemoveAt(next);
        }
        return moving.Count == 0;
    }

    /// <summary>The test of whether one station can move to a node, while the others stay.</summary>
    public Func<int, bool> ReachOf(GraphStep step, int station)
    {
        var keeps = Stations[station].DroneAt is null ? null : Duties(step, [station]).Of(station);
        return node => step.CanAfford(Stations[station], graph.Grid[node]) && IsSafe(step, keeps, station, node);
    }

    /// <summary>
    /// The stations that move start from where their drones are. The others are taken to have arrived.
    /// </summary>
    private RelayDuties Duties(GraphStep step, List<int> moving) =>
        new(
            step.Links,
            graph.Bases,
            [
                .. Stations.Select(
                    (station, i) =>
                        station.DroneAt is { } at
                            ? site.Terrain.ToLocal(moving.Contains(i) ? at : station.Place)
                            : (Vec3?)null
                ),
            ],
            [
                .. step.Ground,
                .. moving
                    .Aggregate(new BitSet(), (all, i) => all.UnionWith(step.Problem.HeardBy(Stations[i].Node)))
                    .Items()
                    .Select(p => step.Problem.Points[p])
                    .Where(point => point.SoonestS > 0),
            ],
            [.. Stations.Select(_ => site.Scenario.Relay.CarriesCommands)]
        );

    private bool IsSafe(GraphStep step, Func<Vec3, double, bool>? keeps, int station, int node)
    {
        if (keeps is null)
            return true;
        var (spec, last, afterS) = (site.Scenario.Fleet.Standard, Stations[station].DroneAt!.Value, 0.0);
        foreach (var at in FlightPath.Sample(step.World.Zones.Router, last, graph.Grid[node], parameters.PathSampleM))
        {
            (afterS, last) = (afterS + spec.Over(site.Terrain).Leg(last.XY, at.XY, spec.MaxSpeedMps).Seconds, at);
            if (!keeps(site.Terrain.ToLocal(at), parameters.PathReachShare * afterS))
                return false;
        }
        return last == graph.Grid[node];
    }

    private List<int> Arrived(List<int> nodes) =>
        [.. nodes.Where((node, i) => node >= 0 && Stations[i].DroneAt is not null)];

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
                .Where(node =>
                    step.IsFree(node) && !taken.Exists(other => other >= 0 && graph.Grid.ShareCell(other, node))
                )
                .Take(count),
        ];
    }
}
