using SwarmControl.Engine.Live.Flight;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// The local search on the station graph: move a station, add a station or a chain, or drop a station whose neighbours
/// can take over. Its effort is counted in moves, so it always has an answer, and the same one on any machine.
/// </summary>
internal sealed class GraphSearch(
    GraphLayout layout,
    StationGraph graph,
    EnergyEstimator energy,
    GraphParameters parameters,
    LookAhead? lookAhead
)
{
    /// <summary>The most stations or chains that one step adds, which bounds its time.</summary>
    private const int MostAdditions = 4;

    private readonly ChainSearch chains = new(graph, parameters);
    private readonly Dictionary<int, double> retryAtS = [];
    private int moveTurn,
        dropTurn;

    /// <summary>Moves the stations that there are to better places, and keeps them within the budget.</summary>
    public void Improve(GraphStep step)
    {
        layout.Stations.RemoveAll(station => !graph.Grid.IsUsable(station.Node) || !step.IsFree(station.Node));
        while (layout.Stations.Count > step.Budget)
        {
            layout.Adopt(
                Enumerable
                    .Range(0, layout.Stations.Count)
                    .Select(Without)
                    .MinBy(nodes => layout.CostS(step.Problem, nodes))!
            );
        }
        for (var i = 0; i < layout.Stations.Count; i++)
            StopIfUnsafe(step, i);
        MoveInTurn(step);
    }

    /// <summary>Tries to drop one station, another at each step.</summary>
    public void Prune(GraphStep step)
    {
        if (layout.Stations.Count > 0)
            TryDrop(step, dropTurn = (dropTurn + 1) % layout.Stations.Count);
    }

    /// <summary>Whether enough ground is unheard for one more station to be worth its flight.</summary>
    public bool IsShort(GraphStep step) =>
        step.Problem.LossS(layout.Nodes) - parameters.AddGainS is > 0 and var excessS
        && excessS > (lookAhead?.DeferredS(step) ?? 0);

    /// <summary>Adds stations for the ground that is still unheard.</summary>
    public void Grow(GraphStep step)
    {
        var before = layout.Stations.Count;
        for (var added = 0; added < MostAdditions && layout.Stations.Count < step.Budget && IsShort(step); added++)
        {
            var chain = NextChain(step);
            if (chain.Count == 0 || chain.Exists(node => energy.SpareEtaS(graph.Grid[node].XY) > step.LeftS))
                break;
            foreach (var node in chain)
                layout.Add(node, energy.SpareEtaS(graph.Grid[node].XY));
            for (var i = layout.Stations.Count - 1; i >= before; i--)
                TryMove(step, i);
        }

        // A later station may have made an earlier one needless, before either has a drone.
        for (var i = layout.Stations.Count - 2; i >= before; i--)
            TryDrop(step, i);
    }

    /// <summary>Moves some stations to their best places, one after another, with no regard to the paths.</summary>
    private void Settle(GraphStep step, List<int> nodes, IEnumerable<int> movable)
    {
        var costS = layout.CostS(step.Problem, nodes);
        foreach (var i in movable)
        {
            foreach (var node in layout.BetterPlaces(step, nodes, i, 1))
            {
                (var was, nodes[i]) = (nodes[i], node);
                if (layout.CostS(step.Problem, nodes) is var movedS && movedS < costS)
                    costS = movedS;
                else
                    nodes[i] = was;
            }
        }
    }

    private List<int> Without(int station) => [.. layout.Nodes.Select((node, i) => i == station ? -1 : node)];

    /// <summary>
    /// The stations nearest unheard ground that a sensor is on go first, and then the others in turn.
    /// </summary>
    private void MoveInTurn(GraphStep step)
    {
        var (count, heard) = (layout.Stations.Count, step.Problem.Heard(layout.Nodes));
        var urgent = step
            .Problem.Points.Where((point, p) => point.SoonestS == 0 && !heard.Contains(p))
            .DistinctBy(point => point.Sensor)
            .SelectMany(point => layout.Nearest(point.At).Take(1));
        var inTurn = Enumerable.Range(moveTurn, Math.Min(count, parameters.MovesPerStep)).Select(i => i % count);
        foreach (var i in urgent.Take(parameters.MovesPerStep).Union(inTurn).ToList())
            TryMove(step, i);
        moveTurn = count == 0 ? 0 : (moveTurn + parameters.MovesPerStep) % count;
    }

    /// <summary>
    /// Sensors go on while a drone moves. If the rest of its way has become unsafe, its station comes back to the best
    /// place near it, so that the search sees what is really heard.
    /// </summary>
    private void StopIfUnsafe(GraphStep step, int station)
    {
        var (moving, nodes) = (layout.Stations[station], layout.Nodes);
        if (!moving.IsMoving)
            return;
        var canReach = layout.Moves.Of(step, station);
        if (!moving.IsBlocked && canReach(moving.Node))
            return;
        var (goal, near) = (moving.Node, layout.PlacesNear(step, station).ToList());
        double CostS(int node) =>
            layout.CostS(step.Problem, [.. nodes.Select((each, i) => i == station ? node : each)]);
        nodes[station] = near.OrderBy(CostS).Where(canReach).Concat(near).DefaultIfEmpty(goal).First();
        layout.Adopt(nodes);
    }

    private void TryMove(GraphStep step, int station)
    {
        var nodes = layout.Nodes;
        var places = layout.BetterPlaces(step, nodes, station, parameters.TriedPlaces);
        if (places.Count == 0)
            return;
        var (present, costS, canReach) = (
            nodes[station],
            layout.CostS(step.Problem, nodes),
            layout.Moves.Of(step, station)
        );
        foreach (var node in places)
        {
            nodes[station] = node;
            if (
                layout.CostS(step.Problem, nodes) + layout.MoveCostS(present, node) + parameters.MoveGainS < costS
                && canReach(node)
            )
            {
                layout.Adopt(nodes);
                return;
            }
        }
    }

    private void TryDrop(GraphStep step, int station)
    {
        var dropped = layout.Stations[station];

        var allowedS = layout.CostS(step.Problem, layout.Nodes) - layout.HomeCostS(dropped.Node) + parameters.DropLossS;
        var nodes = Without(station);
        var neighbours = layout
            .Nearest(dropped.At)
            .Where(i => i != station)
            .Take(parameters.NeighbourStations)
            .ToList();
        if (dropped.DroneAt is not null && neighbours.Exists(i => layout.Stations[i].IsMoving))
            return;
        if (layout.CostS(step.Problem, nodes) <= allowedS)
        {
            layout.Adopt(nodes);
            return;
        }

        // Its neighbours move first. It is dropped at a later turn, if they have then really taken over.
        Settle(step, nodes, [.. neighbours, .. neighbours]);
        var excessS = layout.CostS(step.Problem, nodes) - allowedS;
        if (excessS > 0 && (dropped.DroneAt is null || lookAhead?.CanDefer(step, nodes, excessS) != true))
            return;
        if (layout.Moves.FirstStage(step, nodes) is not { } stage)
            return;
        var isWhole = !stage.Where((node, i) => i != station && node != nodes[i]).Any();
        if (isWhole && (dropped.DroneAt is null || stage.SequenceEqual(layout.Nodes)))
            layout.Adopt(nodes);
        else if (layout.CostS(step.Problem, stage) <= allowedS + layout.HomeCostS(dropped.Node))
            layout.Adopt(stage);
    }

    /// <summary>
    /// The best single station, unless a chain to the sensor that loses most saves more for each drone.
    /// </summary>
    private List<int> NextChain(GraphStep step)
    {
        var (problem, nodes, timeS) = (step.Problem, layout.Nodes, step.World.TimeS);
        var (lossS, heard) = (problem.LossS(nodes), problem.Heard(nodes));
        double NetS(List<int> chain) =>
            lossS - problem.LossS([.. nodes, .. chain]) - (parameters.AddGainS * chain.Count);
        List<int> best = layout.NewPlaces(step, nodes, 1);

        var worst = problem
            .Points.Where((point, p) => !heard.Contains(p) && timeS >= retryAtS.GetValueOrDefault(point.Sensor))
            .AggregateBy(point => point.Sensor, 0.0, (sumS, point) => sumS + point.LossS)
            .OrderByDescending(sensor => sensor.Value)
            .FirstOrDefault();
        if (step.Budget - nodes.Count > 1 && worst.Value - (2 * parameters.AddGainS) > Math.Max(0, NetS(best)))
        {
            var chain = chains.Find(problem, nodes, worst.Key, step.Budget - nodes.Count, node =>
                layout.IsFree(step, nodes, node)
            );
            if (chain.Count > 1 && NetS(chain) > Math.Max(0, NetS(best)))
                best = chain;
            else
                retryAtS[worst.Key] = timeS + parameters.RetryS;
        }
        return NetS(best) > 0 ? best : [];
    }
}
