using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Returns;

/// <summary>
/// One weighted A* search on a lattice, outwards from a drone's pad, for a route that is clear of all other drones'
/// air. Legs are tested only when the search comes to them. Costs are in metres.
/// </summary>
/// <param name="droneStage">The row at which the drone is to join the route from where it is.</param>
/// <param name="goalStage">The row at its goal. It flies over the route between the two rows.</param>
internal sealed class RouteSearch(
    Site site,
    ReservedAirspace airspace,
    RouteLattice lattice,
    int drone,
    Stop stop,
    int droneStage,
    AglVec3 goal,
    int goalStage
)
{
    /// <summary>Above 1, the search presses on rather than try every lane behind it.</summary>
    private const double Greed = 1.6;

    /// <summary>The most legs that one search tests, which bounds its time to a few milliseconds.</summary>
    private const int MostTests = 2500;

    /// <summary>The cost of each metre flown, for each level away from the preferred one.</summary>
    private const double LevelCost = 0.06;

    /// <summary>
    /// The cost of each metre of a step sideways or of a change of level, since each slows the drone.
    /// </summary>
    private const double BendCost = 0.3;

    /// <summary>The cost of each metre by which the route misses the drone or its goal.</summary>
    private const double MissCost = 3;

    /// <summary>
    /// The cost of a leg that the drone cannot fly over at its own height, and must fly along instead.
    /// </summary>
    private const double LowLegM = 60;

    /// <summary>The cost of a leg through air that another drone is about to need.</summary>
    private const double InTheWayM = 40;

    /// <summary>The cost of a leg over a pad, whose drone must then leave along its route before it climbs.</summary>
    private const double OverPadM = 8;

    private static readonly int[] SideSteps = [0, -1, 1, -2, 2, -4, 4];

    private readonly ReturnGeometry geometry = airspace.Geometry;
    private readonly Dictionary<LatticeNode, LatticeNode> cameFrom = [];
    private readonly PriorityQueue<(LatticeNode Node, LatticeNode From, double CostM, bool IsTested), double> open =
        new();
    private readonly Obstacles?[] obstacles = new Obstacles?[lattice.LastStage + 1];
    private readonly double[] leftM = new double[lattice.LastStage + 1];

    /// <summary>
    /// The route's nodes from the pad outwards. It may end short of a goal that lies beyond the drone.
    /// </summary>
    public List<LatticeNode>? Run()
    {
        for (var stage = lattice.LastStage - 1; stage >= 0; stage--)
            leftM[stage] = leftM[stage + 1] + lattice.Centre(stage).DistanceTo(lattice.Centre(stage + 1));
        for (var level = 0; level < geometry.LevelsM.Count; level++)
            Offer(new LatticeNode(0, 0, level), new LatticeNode(-1, 0, 0), level * geometry.ClearanceM);

        LatticeNode? furthest = null;
        var tests = 0;
        while (
            furthest?.Stage != lattice.LastStage && tests < MostTests && open.TryDequeue(out var step, out var priority)
        )
        {
            var node = step.Node;
            if (cameFrom.ContainsKey(node))
                continue;
            tests += step.IsTested ? 0 : 1;
            if (!step.IsTested && PenaltyM(step.From, node) is > 0 and var penaltyM)
            {
                if (double.IsFinite(penaltyM))
                    open.Enqueue((node, step.From, step.CostM + penaltyM, true), priority + penaltyM);
                continue;
            }
            cameFrom[node] = step.From;
            if (node.Stage >= droneStage && !(node.Stage <= furthest?.Stage))
                furthest = node;
            if (node.Stage < lattice.LastStage)
                Expand(node, step.CostM);
        }
        if (furthest is not { } last)
            return null;
        List<LatticeNode> nodes = [];
        for (var node = last; node.Stage >= 0; node = cameFrom[node])
            nodes.Add(node);
        nodes.Reverse();
        return Straightened(nodes);
    }

    private void Expand(LatticeNode from, double costM)
    {
        var alongM = leftM[from.Stage] - leftM[from.Stage + 1];
        foreach (var step in SideSteps)
        {
            for (
                var level = Math.Max(0, from.Level - 1);
                level <= Math.Min(geometry.LevelsM.Count - 1, from.Level + 1);
                level++
            )
            {
                var node = new LatticeNode(from.Stage + 1, from.Side + step, level);
                if (Math.Abs(node.Side) > RouteLattice.MostSide || cameFrom.ContainsKey(node))
                    continue;
                var bendM = double.Hypot(step * lattice.SideM, geometry.LevelsM[level] - geometry.LevelsM[from.Level]);
                var missM =
                    node.Stage == droneStage || node.Stage == goalStage ? Math.Abs(node.Side) * lattice.SideM : 0;
                Offer(
                    node,
                    from,
                    costM
                        + (double.Hypot(alongM, bendM) * (1 + (LevelCost * level)))
                        + (BendCost * bendM)
                        + (MissCost * missM)
                );
            }
        }
    }

    /// <summary>
    /// The way back to the middle and the preferred level is counted, or the search would never take it.
    /// </summary>
    private void Offer(LatticeNode node, LatticeNode from, double costM)
    {
        var asideM = double.Hypot(node.Side * lattice.SideM, geometry.LevelsM[node.Level] - geometry.LevelsM[0]);
        open.Enqueue((node, from, costM, false), costM + (Greed * (leftM[node.Stage] + (BendCost * asideM))));
    }

    /// <summary>Leaves out waypoints among the pads wherever one straight leg is as good.</summary>
    private List<LatticeNode> Straightened(List<LatticeNode> nodes)
    {
        for (var i = 1; i + 1 < nodes.Count; i++)
        {
            var (before, at, after) = (nodes[i - 1], nodes[i], nodes[i + 1]);
            if (
                at.Stage != droneStage
                && at.Stage != goalStage
                && lattice.Place(before).DistanceTo(lattice.Place(after)) < geometry.LegM
                && PenaltyM(before, after) is var shortM
                && double.IsFinite(shortM)
                && shortM <= PenaltyM(before, at) + PenaltyM(at, after)
            )
            {
                nodes.RemoveAt(i--);
            }
        }
        return nodes;
    }

    /// <summary>What a leg costs beyond its length. It is infinite if the leg breaks the rule.</summary>
    private double PenaltyM(LatticeNode from, LatticeNode node)
    {
        var (end, isLanding) = (lattice.Place(node), from.Stage < 0);
        var start = isLanding ? site.Terrain.ToLocal(airspace.Pads[drone]) : lattice.Place(from);
        var (leg, near) = (
            new Hull(start, end),
            isLanding || node.Stage == from.Stage + 1
                ? obstacles[node.Stage] ??= Gather(lattice.Round(node.Stage))
                : Gather(Column(start, end))
        );
        // A pad cannot be moved, so the first leg has no margin where its landing column has none.
        var isTight =
            isLanding
            || (from.Stage == 0 && !airspace.IsClear(new Hull(start), near.Reserved, ReturnGeometry.LayingMarginM));
        if (
            !airspace.IsClear(leg, near.Reserved, isTight ? 0 : ReturnGeometry.LayingMarginM)
            || (!isLanding && !(geometry.AdmitsLeg(start, end) && IsOutOfZones(start.XY, end.XY)))
            || (node.Stage == droneStage && node.Stage > 0 && !CanJoin(end))
        )
        {
            return double.PositiveInfinity;
        }

        var penaltyM = airspace.IsClear(leg, near.Intents, ReturnGeometry.LayingMarginM) ? 0 : InTheWayM;
        foreach (var (low, high) in isLanding ? [] : near.Pads)
        {
            if (!leg.IsApartFrom(high, geometry.ClearanceM))
                penaltyM += leg.IsApartFrom(low, geometry.ClearanceM) ? OverPadM : double.PositiveInfinity;
        }
        var isFlownOver =
            from.Stage >= Math.Min(droneStage, goalStage) && node.Stage <= Math.Max(droneStage, goalStage);
        if (
            isFlownOver
            && !airspace.IsClear(
                new Hull(start, end, Over(start), Over(end)),
                near.Reserved,
                ReturnGeometry.LayingMarginM
            )
        )
        {
            penaltyM += LowLegM;
        }
        if (
            node.Stage == goalStage
            && !airspace.IsClear(new Hull(end, Over(end)), near.Reserved, ReturnGeometry.LayingMarginM)
        )
        {
            penaltyM += MissCost * LowLegM;
        }
        return penaltyM;
    }

    private static Box Column(Vec3 from, Vec3 to) =>
        Box.Round(from.XY.AtHeight(double.MinValue), to.XY.AtHeight(double.MaxValue));

    private Vec3 Over(Vec3 at) => site.Terrain.ToLocal(at.XY.AboveGround(goal.Z));

    /// <summary>A route from a drone that a new zone has caught leaves that zone by the nearest edge.</summary>
    private bool IsOutOfZones(Vec2 from, Vec2 to) =>
        airspace.Zones.IsClear(from, to)
        || (
            airspace.Zones.Fence.Contains(stop.To.XY)
            && airspace.Zones.Fence.Contains(to)
            && to.DistanceTo(stop.To.XY) < geometry.LegM
        );

    private bool CanJoin(Vec3 waypoint) =>
        airspace.IsClear(drone, stop.With(waypoint), 0) && airspace.Zones.IsClear(stop.To.XY, waypoint.XY);

    private Obstacles Gather(Box box)
    {
        var found = new Obstacles([.. airspace.Near(drone, box, ReturnGeometry.LayingMarginM)], [], []);
        var reachM = geometry.ClearanceM + ReturnGeometry.LayingMarginM;
        foreach (var (i, pad) in airspace.Pads.Index().Where(each => each.Index != drone))
        {
            found.Intents.AddRange(
                airspace.Drones[i].Intent.Where(air => air.Box.IsWithin(box, reachM)).Select(air => (air, 0.0))
            );
            var ground = site.Terrain.ToLocal(pad);
            Hull UpTo(double heightM) => new(ground, site.Terrain.ToLocal(pad.XY.AboveGround(heightM)));
            if (airspace.Drones[i].Newest is null && Box.Round(ground).IsWithin(box, reachM))
                found.Pads.Add((UpTo(geometry.LevelsM.Min()), UpTo(site.Band.CeilingM)));
        }
        return found;
    }

    /// <param name="Pads">Over each parked drone, the air up to the lowest level, and that up to the ceiling.</param>
    private sealed record Obstacles(
        List<(Hull Air, double ErrorM)> Reserved,
        List<(Hull Air, double ErrorM)> Intents,
        List<(Hull Low, Hull High)> Pads
    );
}
