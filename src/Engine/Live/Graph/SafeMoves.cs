using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// Decides which moves of a layout's stations cut nothing off on the way, and which can be made at once.
/// </summary>
internal sealed class SafeMoves(Site site, StationGraph graph, GraphParameters parameters, List<GraphStation> stations)
{
    /// <summary>
    /// The test of whether one station can move to a node, while the others stay or finish their moves.
    /// </summary>
    public Func<int, bool> Of(GraphStep step, int station)
    {
        var keeps = stations[station].DroneAt is null ? null : Duties(step, [station]).Of(station);
        return node => step.CanAfford(stations[station], graph.Grid[node]) && IsSafe(step, keeps, station, node);
    }

    /// <summary>
    /// The first stage of getting to some nodes: each station's node once the moves that are safe together are made.
    /// Null if there is no order in which all the moves are safe.
    /// </summary>
    /// <param name="nodes">One for each station, or -1 for one that is to be dropped. That one stays for now.</param>
    public List<int>? FirstStage(GraphStep step, List<int> nodes)
    {
        var stage = stations.ConvertAll(station => station.Node);
        var moving = Enumerable.Range(0, nodes.Count).Where(i => nodes[i] >= 0 && nodes[i] != stage[i]).ToList();
        if (!moving.TrueForAll(i => step.CanAfford(stations[i], graph.Grid[nodes[i]])))
            return null;

        var duties = Duties(step, moving);
        bool CanGo(int i) =>
            !stage.Where((_, other) => other != i).Any(node => graph.Grid.ShareCell(node, nodes[i]))
            && IsSafe(step, duties.Of(i), i, nodes[i]);
        List<int> started = [];
        foreach (var i in moving.Where(CanGo))
        {
            started.Add(i);
            stage[i] = nodes[i];
            if (stations[i].DroneAt is { } at)
                duties.Place(i, Sweep(at, graph.Grid[nodes[i]]));
        }

        var first = stage.ToList();
        moving.RemoveAll(started.Contains);
        while (started.Count > 0)
        {
            foreach (var i in started.Where(i => stations[i].DroneAt is not null))
                duties.Place(i, site.Terrain.ToLocal(graph.Grid[stage[i] = nodes[i]]));
            started = [.. moving.Where(CanGo).Take(1)];
            moving.RemoveAll(started.Contains);
        }
        return moving.Count == 0 ? first : null;
    }

    /// <summary>
    /// A path as its ends and two places between. The orders are checked more finely as they are flown.
    /// </summary>
    private Vec3[] Sweep(AglVec3 from, AglVec3 to) =>
        [.. Enumerable.Range(0, 4).Select(k => site.Terrain.ToLocal(from + ((to - from) * (k / 3.0))))];

    /// <summary>
    /// The duties of some stations: to the ground that sensors are on, and that which those stations hear.
    /// </summary>
    private RelayDuties Duties(GraphStep step, List<int> moving)
    {
        var heard = moving.Aggregate(new BitSet(), (all, i) =>
            all.UnionWith(step.Problem.HeardBy(stations[i].NearestNode))
        );
        var duties = new RelayDuties(
            step.Links,
            graph.Bases,
            [.. stations.Select(station => station.DroneAt is { } at ? site.Terrain.ToLocal(at) : (Vec3?)null)],
            step.Ground.Concat(heard.Items().Select(p => step.Problem.Points[p]).Where(point => point.SoonestS > 0)),
            [.. stations.Select(_ => site.Scenario.Relay.CarriesCommands)]
        );
        foreach (
            var (i, station) in stations.Index().Where(entry => entry.Item.IsMoving && !moving.Contains(entry.Index))
        )
        {
            duties.Place(i, Sweep(station.DroneAt!.Value, station.Place));
        }
        return duties;
    }

    private bool IsSafe(GraphStep step, Func<Vec3, double, bool>? keeps, int station, int node)
    {
        if (keeps is null)
            return true;
        var (spec, last, afterS) = (site.Scenario.Fleet.Standard, stations[station].DroneAt!.Value, 0.0);
        foreach (var at in FlightPath.Sample(step.World.Zones.Router, last, graph.Grid[node], parameters.PathSampleM))
        {
            (afterS, last) = (afterS + spec.Over(site.Terrain).Leg(last.XY, at.XY, spec.MaxSpeedMps).Seconds, at);
            if (!keeps(site.Terrain.ToLocal(at with { Z = Math.Max(at.Z / 2, at.Z - parameters.ClearanceM) }), afterS))
                return false;
        }
        return last == graph.Grid[node];
    }
}
