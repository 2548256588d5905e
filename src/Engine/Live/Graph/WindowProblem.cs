using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.Stations;
using SwarmControl.Engine.Relay;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// The step-to-step trajectory problem (Dias da Silva 2023, section 4.1) on a few dozen positions of the station graph,
/// solved under a budget of work by the offline solvers' methods. Costs are seconds in the air.
/// </summary>
internal sealed class WindowProblem(
    Site site,
    StationGraph graph,
    EnergyEstimator energy,
    WindowMethod method,
    GraphWindowParameters window
)
{
    /// <summary>
    /// The present stations first, then each target with the places on the way to it, as far as they fit.
    /// </summary>
    public List<int> Positions(List<int> start, IEnumerable<int> targets, Func<int, bool> isFree)
    {
        List<int> nodes = [.. start];
        foreach (var target in targets)
        {
            var from = start.DefaultIfEmpty(target).MinBy(node => FlightS(node, target));
            var steps = (int)Math.Min(window.Steps, Math.Ceiling(FlightS(from, target) / window.StepS));
            foreach (var node in Between(from, target, steps).Prepend(target))
            {
                if (nodes.Count < window.Positions && !nodes.Contains(node) && isFree(node))
                    nodes.Add(node);
            }
        }
        return nodes;
    }

    /// <summary>How long a spare takes from its pad to a node.</summary>
    public double EtaS(int node) => energy.SpareEtaS(graph.Grid[node].XY);

    /// <summary>Each drone's node at each step, or -1 at the base. Null when no plan was found.</summary>
    /// <param name="nodes">The positions, of which the first hold the drones that fly now.</param>
    /// <param name="others">The nodes of the stations that stay as they are.</param>
    /// <param name="heard">For each step, the points that must be heard then.</param>
    /// <param name="firstS">The time that drones have to get to the first step.</param>
    public List<int[]>? Solve(
        CoverageProblem coverage,
        List<int> nodes,
        (int Flying, int Spare) drones,
        List<int> others,
        BitSet[] heard,
        double firstS
    )
    {
        var relays = Graph(coverage, nodes, others, heard);
        if (Enumerable.Range(0, relays.Steps).Any(t => !relays.Connects(t, Enumerable.Range(0, relays.Count))))
            return null;

        // A launch that cannot arrive within the first step is made now for a later one.
        var etaS = nodes.ConvertAll(EtaS);
        var flightS = nodes.ConvertAll(from => nodes.ConvertAll(to => FlightS(from, to)));
        double[][] Legs(double moveS, double launchS) =>
            [
                .. flightS.Select(
                    (row, p) =>
                        row.Select(seconds =>
                                seconds <= moveS ? window.StepS + (window.MoveShare * seconds) : double.PositiveInfinity
                            )
                            .Append(etaS[p])
                            .ToArray()
                ),
                [
                    .. etaS.Select(seconds =>
                        drones.Spare > 0 && seconds <= launchS ? seconds + window.StepS : double.PositiveInfinity
                    ),
                    0,
                ],
            ];
        var problem = new TrajectoryProblem(
            relays,
            drones.Flying + drones.Spare,
            Legs(window.StepS, firstS + window.StepS),
            Legs(firstS, firstS),
            [.. etaS.Select(seconds => seconds + window.TerminalS), 0],
            [.. Enumerable.Range(0, drones.Flying)]
        );

        var work = new Budget(double.PositiveInfinity)
        {
            Work = method == WindowMethod.Cg ? window.ColumnWork : window.ExactWork,
        };
        var known = Enumerable.Range(0, relays.Steps).All(t => relays.Connects(t, problem.Start))
            ? [.. Enumerable.Repeat(problem.Start, relays.Steps)]
            : RollingMethod.Greedy(problem);
        var answer =
            method == WindowMethod.Cg
                ? new ColumnMethod(problem, work, window.ColumnsPerRound).Solve(known, asPrinted: false)
                : new ExactMethod(problem, work).Solve(known);
        return
            answer.Occupied is { } sets
            && sets.Zip(heard)
                .All(step => KeepsHops(coverage, [.. others, .. step.First.Select(p => nodes[p])], step.Second))
            && problem.Paths(sets) is { } paths
            ? [.. paths.Select(path => Array.ConvertAll(path, p => p < nodes.Count ? nodes[p] : -1))]
            : null;
    }

    /// <summary>The solvers know no limit on hops, so an answer that needs too long a chain is turned down.</summary>
    private bool KeepsHops(CoverageProblem coverage, List<int> stations, BitSet points) =>
        graph.Mesh.MaxHops is null
        || !points.Except(coverage.Heard(stations)).Items().Any(p => stations.Exists(coverage.Hearers[p].Contains));

    /// <summary>
    /// Stations that stay act as bases if they have a chain to one, and else must be joined like sensors.
    /// </summary>
    private RelayGraph Graph(CoverageProblem coverage, List<int> nodes, List<int> others, BitSet[] heard)
    {
        int[] Among(Func<int, bool> test) => [.. Enumerable.Range(0, nodes.Count).Where(p => test(nodes[p]))];
        var elsewhere = others.Aggregate(new BitSet(), (all, node) => all.UnionWith(coverage.HeardBy(node)));
        var orphans = coverage
            .Components(others)
            .Skip(1)
            .Select(group => Among(node => group.Exists(other => graph.AreLinked(other, node))))
            .ToList();
        int[][] Needs(BitSet points) =>
            [
                .. points
                    .Except(elsewhere)
                    .Items()
                    .Select(p => Among(coverage.Hearers[p].Contains))
                    .Concat(orphans)
                    .Where(need => need.Length > 0),
            ];
        return new RelayGraph(
            [.. nodes.Select(node => site.Terrain.ToLocal(graph.Grid[node]))],
            [.. nodes.Select(node => Among(other => graph.AreLinked(node, other)))],
            Among(coverage.Attachable(others).Contains),
            Array.ConvertAll(heard, Needs)
        );
    }

    /// <summary>
    /// The candidates on the way from one node to another, at which a move of several steps can stop.
    /// </summary>
    private IEnumerable<int> Between(int from, int to, int steps) =>
        Enumerable
            .Range(1, Math.Max(0, steps - 1))
            .Select(k => graph.Grid[from].XY.Lerp(graph.Grid[to].XY, (double)k / steps))
            .SelectMany(at =>
                graph.NodesNear(at, graph.Grid.SpacingM).OrderBy(node => graph.Grid[node].XY.DistanceTo(at)).Take(1)
            );

    private double FlightS(int from, int to)
    {
        var (a, b, spec) = (graph.Grid[from], graph.Grid[to], site.Scenario.Fleet.Standard);
        return
            a.DistanceTo(b) > window.Steps * window.StepS * spec.MaxSpeedMps
            || energy.Zones.Router.Find(a.XY, b.XY) is not { } route
            ? double.PositiveInfinity
            : spec.Over(site.Terrain).Along(route, spec.MaxSpeedMps).Seconds + (Math.Abs(a.Z - b.Z) / spec.MaxClimbMps);
    }
}
