using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Allocation;

/// <summary>
/// Turns goals into orders that break nothing on the way. Distance is convex: two things that move in straight lines
/// over the same time, and are in range at both ends, are in range throughout. So every drone that carries a link
/// or a sensor gets a waypoint one horizon ahead that keeps them, and the speed that takes it there on time.
/// </summary>
internal sealed class ConnectivityController(Site site, MeshMonitor mesh, AllocationParameters parameters)
{
    /// <summary>
    /// For each tree, the sensors that it keeps. With two routes there is one for each route, and the last is of all
    /// drones.
    /// </summary>
    private readonly bool[][] kept =
    [
        .. Enumerable
            .Range(0, site.Ranges.BackupOffsetM > 0 ? 3 : 1)
            .Select(_ => new bool[site.Scenario.Sensors.Count]),
    ];

    private readonly double horizonS = Math.Max(
        parameters.HorizonSteps * site.StepS,
        site.Scenario.Fleet.Drones.Max(d => d.MaxSpeedMps / d.MaxAccelMps2)
    );
    private Router router = site.Zones.Router;
    private bool[] wasBusy = new bool[site.Pads.Count];

    /// <summary>For each drone, whether its constraints stopped it from nearing its goal in the last orders.</summary>
    public bool[] IsBlocked { get; } = new bool[site.Pads.Count];

    /// <summary>Whether a sensor was connected, by the estimate, at the last orders.</summary>
    public bool Connects(int sensor) => Array.Exists(kept, tree => tree[sensor]);

    /// <param name="goals">For each drone its station, or null for home.</param>
    /// <param name="mayCarry">Whether a drone may be relied on for links and sensors.</param>
    /// <param name="isSecond">Whether a drone is on the second route.</param>
    /// <param name="served">The sensors to keep connected.</param>
    public Order[] Orders(Snapshot world, Vec2?[] goals, Func<int, bool> mayCarry, bool[] isSecond, bool[] served)
    {
        (var drones, router) = (world.Drones, world.Zones.Router);
        AglVec3[] at = [.. drones.Select(d => d.At), .. world.Bases.Select(b => b.At)];
        Vec2?[] allGoals = [.. goals, .. world.Bases.Select(b => (Vec2?)b.At.XY)];
        var carriers = Enumerable
            .Range(0, drones.Length)
            .Where(i => drones[i].Status == DroneStatus.Flying && at[i].Z > site.Band.FloorM - 1 && mayCarry(i))
            // Convexity says nothing of a detour, so a drone on its way round a zone takes on no new link.
            .Where(i => wasBusy[i] || goals[i] is not { } goal || router.IsClear(at[i].XY, goal))
            .ToList();
        var constraints = new MotionConstraints(drones.Length);
        for (var route = 0; route < kept.Length - 1; route++)
        {
            AddConstraints(
                world,
                new ConnectivityTree(
                    site,
                    mesh,
                    world.Reception,
                    at,
                    allGoals,
                    carriers.FindAll(i => isSecond[i] == (route == 1))
                ),
                kept[route],
                s => served[s],
                constraints
            );
        }

        AddConstraints(
            world,
            new ConnectivityTree(site, mesh, world.Reception, at, allGoals, carriers),
            kept[^1],
            s => served[s] && (kept.Length == 1 || !(kept[0][s] || kept[1][s])),
            constraints
        );
        var busy = wasBusy = constraints.IsConstrained;

        var preferred = at.Select(
                (here, i) => i < busy.Length && busy[i] ? PreferredWaypoint(drones[i], goals[i]) : here.XY
            )
            .ToArray();
        var ends = (Vec2[])preferred.Clone();
        var movers = Enumerable.Range(0, drones.Length).Where(i => busy[i]).ToArray();
        for (var (sweep, moved) = (0, true); sweep < parameters.Sweeps && moved; sweep++)
        {
            var before = (Vec2[])ends.Clone();
            constraints.Project(ends);
            foreach (var i in movers)
                ends[i] = router.Buffer.Outside(ends[i].Within(at[i].XY, MaxStepM(drones[i])));
            moved = !before.AsSpan().SequenceEqual(ends);
        }
        Order[] orders = [.. drones.Select((drone, i) => OrderFor(i, drone, goals[i], busy[i], preferred[i], ends[i]))];
        if (site.Loiter is { } circuit)
            Loiter(circuit, orders, drones, goals, constraints.SlackM(ends));
        return orders;
    }

    private void AddConstraints(
        Snapshot world,
        ConnectivityTree tree,
        bool[] keeps,
        Func<int, bool> isWanted,
        MotionConstraints constraints
    )
    {
        double ErrorM(int node) =>
            node < IsBlocked.Length ? Math.Min(world.Drones[node].ErrorM, site.Ranges.LinkM() / 8) : 0;
        var servers = new bool[IsBlocked.Length];
        for (var s = 0; s < keeps.Length; s++)
        {
            keeps[s] &= world.Sensors[s] is not null;
            if (world.Sensors[s] is not { } sensor)
                continue;
            var marginM = Math.Min(site.Ranges.FootprintM / 2, sensor.ErrorM + site.Margins.TrackingM + site.StepS);
            var (drone, lasts) = tree.BestServer(s, sensor.At, marginM / 2);
            // A sensor that a drone merely passes over, on its way out, does not get to stop it.
            keeps[s] = drone != ConnectivityTree.None && isWanted(s) && (lasts || keeps[s]);
            if (!keeps[s])
                continue;

            constraints.Cover(
                drone,
                sensor.After(horizonS),
                Math.Max(site.Ranges.FootprintM / 4, site.Ranges.FootprintM - marginM - world.Drones[drone].ErrorM)
            );
            tree.KeepWithinHops(drone);
            servers[drone] = true;
        }
        var isLinked = new bool[servers.Length];
        for (var drone = 0; drone < servers.Length; drone++)
        {
            for (var i = drone; servers[drone] && i < servers.Length && !isLinked[i]; i = tree.Uplink[i])
                isLinked[i] = true;
        }
        for (var i = 0; i < isLinked.Length; i++)
        {
            if (isLinked[i])
                constraints.Link(i, tree.Uplink[i], tree.LinkM(i, tree.Uplink[i]) - ErrorM(i) - ErrorM(tree.Uplink[i]));
        }
    }

    /// <summary>
    /// Lets each drone that is on its station circle it, if no point of the circle breaks a constraint.
    /// </summary>
    private void Loiter(LoiterCircle circuit, Order[] orders, DroneView[] drones, Vec2?[] goals, double[] slackM)
    {
        for (var i = 0; i < orders.Length; i++)
        {
            var centre = orders[i].Goal.XY;
            var isThere =
                orders[i].Task == TaskType.Relay
                && goals[i] == centre
                && drones[i].At.DistanceTo(orders[i].Goal) < 2 * circuit.RadiusM;
            if (isThere && slackM[i] >= circuit.RadiusM && circuit.Fits(centre, router))
                orders[i] = orders[i] with { Task = TaskType.Loiter };
        }
    }

    private double MaxStepM(in DroneView drone) => drone.Spec.MaxSpeedMps * horizonS;

    private Vec2 PreferredWaypoint(in DroneView drone, Vec2? goal) =>
        goal is { } station ? router.Find(drone.At.XY, station)?.After(MaxStepM(drone)) ?? drone.At.XY : drone.At.XY;

    private Order OrderFor(int i, in DroneView drone, Vec2? goal, bool busy, Vec2 preferred, Vec2 end)
    {
        var (here, topMps) = (drone.At.XY, drone.Spec.MaxSpeedMps);
        IsBlocked[i] =
            busy
            && (
                goal is null
                || (
                    preferred.DistanceTo(end) > 2 * site.ClearanceM
                    && here.DistanceTo(end) < parameters.BlockedShare * here.DistanceTo(preferred)
                )
            );
        if (busy)
        {
            var isFree = end == preferred && goal is { } far && far.DistanceTo(preferred) > 1;
            var speedMps = Math.Max(parameters.CreepMps, router.LengthM(here, end) / horizonS);
            return isFree
                ? new Order(TaskType.Relay, goal!.Value.AboveGround(site.Band.StationM), topMps)
                : new Order(TaskType.Relay, end.AboveGround(site.Band.StationM), Math.Min(topMps, speedMps));
        }
        if (goal is not { } station)
            return default;
        return here.DistanceTo(station) > parameters.LaneAfterM || drone.IsGrounded
            ? new Order(TaskType.Transit, station.AboveGround(site.Band.OutboundM), topMps)
            : new Order(TaskType.Relay, station.AboveGround(site.Band.StationM), topMps);
    }
}
