using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Allocation;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// Turns goals into orders that break nothing on the way. A drone that links or sensors depend on goes only as far as
/// the link model says that it keeps them. Any other flies freely, within reach of commands.
/// </summary>
internal sealed class LinkKeeper(Site site, MeshMonitor mesh, CommandedRoutes routes, GraphParameters parameters)
{
    /// <summary>
    /// Within this many clearances of its station a drone is relied on. A reliever waits inside this.
    /// </summary>
    private const double ArrivedClearances = 5;

    /// <summary>Within this distance of its goal a drone is not moving.</summary>
    private const double StillM = 1;

    /// <summary>How long a route is flown before it is sought again. The network changes little in that time.</summary>
    private const double RouteLastsS = 6;

    private readonly LinkRecovery recovery = new(site);
    private readonly Order[] orders = new Order[site.Pads.Count];
    private readonly (AglVec3 Goal, AglVec3 Waypoint, double TimeS)?[] legs = new (AglVec3, AglVec3, double)?[
        site.Pads.Count
    ];
    private readonly Station?[] reached = new Station?[site.Pads.Count];
    private readonly bool[] isNeeded = new bool[site.Pads.Count],
        wasLeaving = new bool[site.Pads.Count],
        hasWaited = new bool[site.Pads.Count];
    private readonly double[] movedAtS = new double[site.Pads.Count];

    /// <summary>For each drone, whether it has reached a station and not yet been let go from the network.</summary>
    public bool[] IsRelay { get; } = new bool[site.Pads.Count];

    /// <summary>
    /// For each drone, whether what depends on it stopped it from nearing its goal in the last orders.
    /// </summary>
    public bool[] IsBlocked { get; } = new bool[site.Pads.Count];

    /// <summary>For each drone, the station that it last arrived at.</summary>
    public Station? LastReached(int drone) => reached[drone];

    /// <summary>How long a drone has got no nearer its goal.</summary>
    public double StuckS(int drone, double timeS) => timeS - movedAtS[drone];

    /// <summary>The ground that no move may uncover: where each sensor is, and where it is about to be.</summary>
    public static List<GroundPoint> Ground(Snapshot world, Func<int, bool> isHidden, GraphParameters parameters) =>
        [
            .. Enumerable
                .Range(0, world.Sensors.Length)
                .Where(s => world.Sensors[s] is not null && !isHidden(s))
                .SelectMany(s =>
                    ((double[])[0, parameters.PresentS]).Select(afterS => new GroundPoint(
                        s,
                        world.Sensors[s]!.Value.After(afterS),
                        0,
                        0
                    ))
                ),
        ];

    /// <summary>Notes which drones have arrived, and which can no longer be relied on.</summary>
    public void Observe(Snapshot world, StationCrews crews)
    {
        foreach (var (i, drone) in world.Drones.Index())
        {
            var hasArrived =
                crews.Allocation.Roles[i] == Role.Holding
                && drone.At.DistanceTo(crews.Allocation.Stations[i]!.Place) < ArrivedClearances * site.ClearanceM;
            IsRelay[i] =
                (IsRelay[i] || hasArrived)
                && drone.Status is DroneStatus.Flying or DroneStatus.Unheard
                && crews.MayCarry(i, world);
            reached[i] =
                !IsRelay[i] ? null
                : hasArrived ? crews.Allocation.Stations[i]
                : reached[i];
            crews.Allocation.IsTied[i] =
                IsRelay[i] && isNeeded[i] && crews.Allocation.Stations[i] is null && wasLeaving[i];
        }
    }

    public Order[] Orders(Snapshot world, StationCrews crews, RadioLinks links, Vec3[] bases, List<GroundPoint> ground)
    {
        var (drones, allocation) = (world.Drones, crews.Allocation);
        bool[] needsCommands =
        [
            .. allocation.Stations.Select(station => site.Scenario.Relay.CarriesCommands && station is not null),
        ];
        RelayDuties Among(RadioLinks model, Func<int, bool> isMember) =>
            new(
                model,
                bases,
                [
                    .. drones.Select(
                        (drone, i) => IsRelay[i] && isMember(i) ? site.Terrain.ToLocal(drone.At) : (Vec3?)null
                    ),
                ],
                ground,
                needsCommands
            );
        var all = Among(links, _ => true);

        // A link that lacks its fade margin still carries sensors, and is kept until a better one is there.
        RelayDuties[] withoutMargin =
            site.Scenario.Radio is BudgetRadio radio && radio.KeptDb != default
                ? [Among(world.Learned.Likeliest(radio.Expected(site.Terrain)), _ => true)]
                : [];
        var regaining = recovery.Goals(world, i => IsRelay[i] && allocation.Stations[i] is not null);
        var forMesh = MeshDuties.For(
            site,
            mesh,
            links,
            bases,
            drones.Select((d, i) => IsRelay[i] ? d.At : (AglVec3?)null),
            ground
        );
        RelayDuties[] byRoute =
            site.Scenario.Relay.Redundancy > 1
                ? [Among(links, i => !allocation.IsOnBackupRoute[i]), Among(links, i => allocation.IsOnBackupRoute[i])]
                : [];

        // Those that are leaving go first, or they would be kept for the sake of drones that stay. Those on their way
        // out go last, when it is known which relays they can count on.
        foreach (
            var i in Enumerable
                .Range(0, drones.Length)
                .OrderBy(i =>
                    !IsRelay[i] ? 2
                    : allocation.Stations[i] is null ? 0
                    : 1
                )
        )
        {
            RelayDuties[] duties = !IsRelay[i]
                ? []
                :
                [
                    all,
                    .. withoutMargin,
                    .. byRoute.Where((_, route) => allocation.IsOnBackupRoute[i] == (route == 1)),
                ];
            IsBlocked[i] = false;
            if (drones[i].Status != DroneStatus.Unheard)
            {
                orders[i] = OrderFor(
                    i,
                    world,
                    regaining[i] ?? crews.Goal(i, world),
                    duties,
                    forMesh?.Of(i, StuckS(i, world.TimeS)),
                    goal => Waypoint(i, world, goal, links, () => Relays(without: i))
                );
                forMesh?.Send(i, IsRelay[i] ? site.Terrain.ToLocal(orders[i].Goal) : null);
            }
            else if (allocation.Stations[i] is null)
            {
                orders[i] = default;
            }
        }
        return [.. orders];

        List<Vec3[]> Relays(int without) =>
            [
                .. bases.Select(home => (Vec3[])[home]),
                .. all.Rooted(without)
                    .Select(i =>
                        (Vec3[])
                            [
                                site.Terrain.ToLocal(drones[i].At),
                                site.Terrain.ToLocal(crews.Goal(i, world) ?? drones[i].At),
                            ]
                    ),
            ];
    }

    private Order OrderFor(
        int i,
        Snapshot world,
        AglVec3? wanted,
        RelayDuties[] duties,
        Func<Vec3, double, bool>? meshDuty,
        Func<AglVec3, AglVec3> waypointTo
    )
    {
        var drone = world.Drones[i];
        var tests = duties.Select(each => each.Of(i)).Append(meshDuty).OfType<Func<Vec3, double, bool>>().ToList();
        (isNeeded[i], wasLeaving[i]) = (tests.Count > 0, wanted is null);
        bool Keeps(AglVec3 at) => tests.TrueForAll(test => test(site.Terrain.ToLocal(at), 0));
        if (wanted is not { } goal)
        {
            movedAtS[i] = world.TimeS;
            IsRelay[i] = tests.Count > 0;
            Array.ForEach(IsRelay[i] ? [] : duties, each => each.Remove(i));
            return !IsRelay[i] ? default : orders[i] with { Task = TaskType.Relay, Goal = HoverPlace(i, drone) };
        }
        if (duties.Length > 0 && Loiters(drone, goal, world.Zones.Router, Keeps))
            return Moving(i, world, TaskType.Loiter, goal);
        if (drone.At.DistanceTo(goal) < StillM)
            return Moving(i, world, TaskType.Relay, goal);
        if (tests.Count == 0)
        {
            var waypoint = waypointTo(goal);
            Array.ForEach(duties, each =>
                each.Place(i, site.Terrain.ToLocal(drone.At), site.Terrain.ToLocal(waypoint))
            );
            var task = IsRelay[i] ? TaskType.Relay : TaskType.Transit;
            var isWaiting = waypoint != goal && waypoint.XY.DistanceTo(drone.At.XY) < parameters.PathSampleM;
            hasWaited[i] = isWaiting || (hasWaited[i] && waypoint != goal);
            return !isWaiting ? Moving(i, world, task, waypoint)
                : drone.IsGrounded ? default
                : new Order(task, waypoint, drone.Spec.MaxSpeedMps);
        }

        // It must be able to stop on checked ground, even if the next plan is late.
        var lookAheadM =
            drone.Spec.MaxSpeedMps * ((2 * site.StepS) + (drone.Spec.MaxSpeedMps / drone.Spec.MaxAccelMps2));
        var path = FlightPath.Sample(world.Zones.Router, drone.At, goal, parameters.PathSampleM);
        bool KeepsClear(AglVec3 at) => Keeps(at with { Z = at.Z - parameters.MovingClearanceM });
        var keepsAhead = !site.Terrain.IsFlat && KeepsClear(drone.At) ? (Func<AglVec3, bool>)KeepsClear : Keeps;
        var safe = path.Take(1 + (int)(lookAheadM / parameters.PathSampleM)).TakeWhile(keepsAhead).ToList();
        if (safe.Count > 0)
        {
            Vec3[] sweep = [.. ((AglVec3[])[drone.At, safe[safe.Count / 2], safe[^1]]).Select(site.Terrain.ToLocal)];
            Array.ForEach(duties, each => each.Place(i, sweep));
            return Moving(i, world, TaskType.Relay, safe[^1] with { Z = goal.Z });
        }
        var isGapShort =
            path.Any(Keeps)
            && Keeps(goal)
            && path.Count(at => !Keeps(at)) * parameters.PathSampleM <= parameters.ToleratedGapM;
        // A drone that its commands no longer reach would stop in the gap.
        if (
            isGapShort
            && StuckS(i, world.TimeS) > parameters.BlockedS
            && (!site.Scenario.Relay.CarriesCommands || path.Select(site.Terrain.ToLocal).All(duties[0].IsInReach(i)))
        )
        {
            return new Order(TaskType.Relay, path.First(Keeps), drone.Spec.MaxSpeedMps);
        }
        IsBlocked[i] = true;
        return new Order(TaskType.Relay, HoverPlace(i, drone), drone.Spec.MaxSpeedMps);
    }

    private Order Moving(int i, Snapshot world, TaskType task, AglVec3 to)
    {
        movedAtS[i] = world.TimeS;
        return new Order(task, to, world.Drones[i].Spec.MaxSpeedMps);
    }

    /// <summary>
    /// Where it is, or its last goal if it is on that, so that it does not drift with its own errors.
    /// </summary>
    private AglVec3 HoverPlace(int i, in DroneView drone) =>
        drone.At.DistanceTo(orders[i].Goal) < StillM + site.Margins.TrackingM ? orders[i].Goal : drone.At;

    private bool Loiters(in DroneView drone, AglVec3 goal, Router router, Func<AglVec3, bool> keeps)
    {
        const int Points = 8;
        return site.Loiter is { } circle
            && drone.At.DistanceTo(goal) < 2 * circle.RadiusM
            && circle.Fits(goal.XY, router)
            && Enumerable
                .Range(0, Points)
                .All(k => keeps(goal + (Vec2.AtAngle(k * Math.Tau / Points) * circle.RadiusM).AboveGround(0)));
    }

    private AglVec3 Waypoint(int i, Snapshot world, AglVec3 goal, RadioLinks links, Func<List<Vec3[]>> relays)
    {
        if (
            legs[i] is not { } leg
            || leg.Goal.DistanceTo(goal) > site.ClearanceM
            || world.TimeS - leg.TimeS >= RouteLastsS
        )
        {
            legs[i] = leg = (
                goal,
                routes.Waypoint(links, relays(), world.Drones[i].At, goal, hasWaited[i]),
                world.TimeS
            );
        }
        return leg.Waypoint == leg.Goal ? goal : leg.Waypoint;
    }
}
