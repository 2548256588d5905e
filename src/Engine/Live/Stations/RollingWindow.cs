using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Relay;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Live.Stations;

internal enum WindowMethod
{
    /// <summary>The exact method, while the network is small enough for it to take milliseconds.</summary>
    Auto,
    Cg,
    Exact,
}

/// <summary>
/// Re-solves the trajectory problem over the next minute, from the present stations, on positions near them and near
/// the sensors. It sees what local moves cannot: another shape of tree with a drone fewer, or one that will not need
/// another soon.
/// </summary>
internal sealed class RollingWindow(Site site, WindowMethod method, WindowParameters parameters)
{
    /// <summary>The nearest stations, towards each of which a position is offered for a group of sensors.</summary>
    private const int NearestNodes = 3;

    /// <summary>
    /// Between what keeps a station and what drops one, so that the search does not undo the answer at once.
    /// </summary>
    private static readonly HysteresisMargin Settled = new(1.25);

    private readonly LegCosts costs = new(
        site.Scenario with
        {
            Relay = site.Scenario.Relay with { StepS = parameters.StepS },
        }
    );
    private Vec2[] lastAnswer = [];
    private double dueS = parameters.EveryS;

    private int MostStations => method == WindowMethod.Auto ? parameters.MostStationsAuto : parameters.MostStations;

    public WindowUse Improve(Layout layout, CoverageDemands demands, Snapshot world, int budget)
    {
        if (
            world.TimeS < dueS
            || layout.Stations.Count < 2
            || (method == WindowMethod.Auto && layout.Stations.Count > MostStations)
        )
        {
            return WindowUse.NotTried;
        }

        dueS = world.TimeS + parameters.EveryS;
        // The window's links have one length everywhere, so it has no answer under interference.
        if (!world.Reception.IsClear)
            return WindowUse.Unsolved;
        if (layout.Stations.Count > MostStations || BuildProblem(layout, demands, world, budget) is not { } problem)
            return WindowUse.Unsolved;

        var work = new Budget(double.PositiveInfinity)
        {
            Work = method == WindowMethod.Cg ? parameters.ColumnWork : parameters.ExactWork,
        };
        var answer =
            method == WindowMethod.Cg
                ? new ColumnMethod(problem, work, parameters.ColumnsPerRound).Solve(
                    RollingMethod.Greedy(problem),
                    asPrinted: false
                )
                : new ExactMethod(problem, work).Solve(RollingMethod.Greedy(problem));
        if (answer.Occupied is not { } sets || problem.Paths(sets) is not { } paths)
            return WindowUse.Unsolved;
        lastAnswer = [.. sets.SelectMany(set => set).Distinct().Select(p => problem.Graph.Positions[p].XY)];
        return sets.Max(set => set.Length) < layout.Stations.Count && Adopt(layout, problem, paths)
            ? WindowUse.Used
            : WindowUse.NoBetter;
    }

    /// <summary>
    /// Moves each station to where its drone is at the first step, if the result can be solved with a margin.
    /// </summary>
    private static bool Adopt(Layout layout, TrajectoryProblem problem, int[][] paths)
    {
        var moves = paths
            .Index()
            .Where(path => path.Item[0] != problem.Base)
            .Select(path =>
                (
                    Station: layout.Stations.ElementAtOrDefault(path.Index) ?? layout.Region.NewStation(default),
                    To: problem.Graph.Positions[path.Item[0]].XY
                )
            )
            .ToList();
        var neighbourhood = new LayoutNeighbourhood([.. layout.Stations], layout.Bases, new int[layout.Bases.Length]);
        var candidate = new CandidateLayout(
            layout.Region,
            neighbourhood,
            moves.Select(move => move.Station),
            neighbourhood.Discs
        );
        foreach (var (i, move) in moves.Index())
            candidate.At[layout.Bases.Length + i] = move.To;
        return layout.TryAdopt(neighbourhood, candidate, Settled.Under(layout.Region.Site.Mesh));
    }

    /// <summary>
    /// Positions are coarse, so the window asks for no margin. Null when they cannot connect every sensor.
    /// </summary>
    private TrajectoryProblem? BuildProblem(Layout layout, CoverageDemands demands, Snapshot world, int budget)
    {
        var served = Enumerable.Range(0, demands.Count).Where(i => layout.Serves[i]).ToList();
        var places = Candidates(layout, served.Select(demands.Now));
        int[] Within(Vec2 centre, double radiusM) =>
            [.. Enumerable.Range(0, places.Length).Where(p => places[p].DistanceTo(centre) <= radiusM)];
        int[][][] covers =
        [
            .. Enumerable
                .Range(0, parameters.Steps)
                .Select(t =>
                    served
                        .Select(i =>
                            Within(world.Sensors[i]!.Value.After(t * parameters.StepS), site.Ranges.FootprintM)
                        )
                        .ToArray()
                ),
        ];
        Vec3[] positions = [.. places.Select(at => site.Terrain.ToLocal(at.AboveGround(site.Band.StationM)))];
        var graph = new RelayGraph(
            positions,
            site.Links.Backbone,
            [.. layout.Bases.SelectMany(root => Within(root.At, root.ReachM + site.Ranges.LinkMarginM)).Distinct()],
            covers
        );
        if (Enumerable.Range(0, parameters.Steps).Any(t => !graph.Connects(t, Enumerable.Range(0, graph.Count))))
            return null;

        double[] home =
        [
            .. positions.Select(at =>
                costs.Objective(at.DistanceTo(site.Links.BaseAntenna(site.Scenario.Bases[0])), touchesBase: true)
            ),
            0,
        ];
        // A drone that is out costs a hover whatever alpha is, or nothing would ever be sent home.
        var idle = site.Scenario.Fleet.Standard.Power is var power
            ? power.MetresPerJoule * power.HoverW * parameters.StepS
            : 0;
        double[][] legs =
        [
            .. positions.Select(
                (from, p) =>
                    positions
                        .Select(to =>
                            costs.Fits(from, to)
                                ? idle + costs.Objective(from.DistanceTo(to), touchesBase: false)
                                : double.PositiveInfinity
                        )
                        .Append(home[p])
                        .ToArray()
            ),
            [.. home[..^1].Select(cost => idle + cost), 0],
        ];
        return new TrajectoryProblem(
            graph,
            Math.Clamp(budget, layout.Stations.Count, layout.Stations.Count + 1),
            legs,
            legs,
            home,
            [.. Enumerable.Range(0, layout.Stations.Count)]
        );
    }

    /// <summary>
    /// The stations first; then the last answer, the middles of links, and places that two groups of sensors could
    /// share.
    /// </summary>
    private Vec2[] Candidates(Layout layout, IEnumerable<CoverageDisc> discs)
    {
        static List<Vec2> Thin(List<Vec2> kept, IEnumerable<Vec2> more, double apartM)
        {
            foreach (var at in more.Where(at => kept.TrueForAll(other => other.DistanceTo(at) > apartM)))
                kept.Add(at);
            return kept;
        }

        var (reachM, stations) = (
            Math.Min(site.Ranges.FootprintM, site.Ranges.LinkM()),
            layout.Stations.ConvertAll(station => station.At)
        );
        var groups = Thin([], discs.Select(disc => disc.Now), reachM / parameters.GroupsPerReach);
        var shared = groups.SelectMany(
            (a, i) =>
                groups.Take(i).Where(b => a.DistanceTo(b) < 2 * site.Ranges.FootprintM).Select(b => a.Lerp(b, 0.5))
        );
        var inner = groups.SelectMany(group =>
            stations
                .Append(layout.Bases[0].At)
                .OrderBy(group.DistanceTo)
                .Take(NearestNodes)
                .Select(node => node.Within(group, parameters.OffsetRadii * site.Ranges.FootprintM))
        );
        var middles = layout.Branches().Select(link => link.Station.At.Lerp(link.Parent.At, 0.5));
        var more = lastAnswer
            .Concat(shared)
            .Concat(inner)
            .Concat(middles)
            .Select(layout.Region.Nearest)
            .Where(layout.Region.CanHold);
        return
        [
            .. Thin([.. stations], more, reachM / parameters.PositionsPerReach)
                .Take(parameters.PositionsPerStation * stations.Count),
        ];
    }
}
