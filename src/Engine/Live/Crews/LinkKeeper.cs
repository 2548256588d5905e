using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Flight;

namespace SwarmControl.Engine.Live.Crews;

/// <summary>
/// Turns goals into orders that break nothing on the way. Distance is convex: two things that move in straight lines over the
/// same time, and are in range at both ends, are in range throughout. So every drone with a duty gets a waypoint one horizon
/// ahead that meets its duties, and the speed that takes it there on time.
/// </summary>
internal sealed class LinkKeeper(Site site)
{
    private const int Sweeps = 24;
    private const double CreepMps = 1,
        LaneAfterM = 100;

    /// <summary>For each tree, the sensors that it keeps. With twins there is one for each route, and the last is of all drones.</summary>
    private readonly bool[][] kept =
    [
        .. Enumerable.Range(0, site.TwinM > 0 ? 3 : 1).Select(_ => new bool[site.Scenario.Sensors.Count]),
    ];

    private readonly double horizonS = Math.Max(
        2.5 * site.StepS,
        site.Scenario.Fleet.Drones.Max(d => d.MaxSpeedMps / d.MaxAccelMps2)
    );
    private bool[] wasBusy = new bool[site.Pads.Count];

    /// <summary>For each drone, whether its duties stopped it from nearing its goal in the last orders.</summary>
    public bool[] Held { get; } = new bool[site.Pads.Count];

    /// <summary>Whether a sensor was connected, by the estimate, at the last orders.</summary>
    public bool Connects(int sensor) => Array.Exists(kept, tree => tree[sensor]);

    /// <param name="goals">For each drone its station, or null for home.</param>
    /// <param name="mayCarry">Whether a drone may be given duties.</param>
    /// <param name="isSecond">Whether a drone is on the second route.</param>
    /// <param name="served">The sensors to keep connected.</param>
    public Order[] Orders(Snapshot world, Vec2?[] goals, Func<int, bool> mayCarry, bool[] isSecond, bool[] served)
    {
        var drones = world.Drones;
        Vec3[] at = [.. drones.Select(d => d.At), .. world.Bases];
        Vec2?[] allGoals = [.. goals, .. world.Bases.Select(b => (Vec2?)b.XY)];
        var carriers = Enumerable
            .Range(0, drones.Length)
            .Where(i => drones[i].Status == DroneStatus.Flying && at[i].Z > site.FloorM - 1 && mayCarry(i))
            // Convexity says nothing of a detour, so a drone on its way round a zone takes on no new duty.
            .Where(i => wasBusy[i] || goals[i] is not { } goal || site.Router.IsClear(at[i].XY, goal))
            .ToList();
        var duties = new Duties(drones.Length);
        for (var route = 0; route < kept.Length - 1; route++)
        {
            Keep(
                world,
                new CarriedTree(
                    site,
                    world.Reception,
                    at,
                    allGoals,
                    carriers.FindAll(i => isSecond[i] == (route == 1))
                ),
                kept[route],
                s => served[s],
                duties
            );
        }

        Keep(
            world,
            new CarriedTree(site, world.Reception, at, allGoals, carriers),
            kept[^1],
            s => served[s] && (kept.Length == 1 || !(kept[0][s] || kept[1][s])),
            duties
        );
        var busy = wasBusy = duties.Busy;

        var wishes = at.Select((here, i) => i < busy.Length && busy[i] ? Wish(drones[i], goals[i]) : here.XY).ToArray();
        var ends = (Vec2[])wishes.Clone();
        var movers = Enumerable.Range(0, drones.Length).Where(i => busy[i]).ToArray();
        for (var (sweep, moved) = (0, true); sweep < Sweeps && moved; sweep++)
        {
            var before = (Vec2[])ends.Clone();
            duties.Project(ends);
            foreach (var i in movers)
                ends[i] = site.Router.Berth.Outside(ends[i].Within(at[i].XY, StrideM(drones[i])));
            moved = !before.AsSpan().SequenceEqual(ends);
        }
        Order[] orders = [.. drones.Select((drone, i) => OrderFor(i, drone, goals[i], busy[i], wishes[i], ends[i]))];
        if (site.Circuit is { } circuit)
            Loiter(circuit, orders, drones, goals, duties.SlackM(ends));
        return orders;
    }

    private void Keep(Snapshot world, CarriedTree tree, bool[] keeps, Func<int, bool> isWanted, Duties duties)
    {
        double ErrorM(int node) => node < Held.Length ? Math.Min(world.Drones[node].ErrorM, site.LinkM() / 8) : 0;
        var isLinked = new bool[Held.Length];
        for (var s = 0; s < keeps.Length; s++)
        {
            keeps[s] &= world.Sensors[s] is not null;
            if (world.Sensors[s] is not { } sensor)
                continue;
            var marginM = Math.Min(site.CoverM / 2, sensor.ErrorM + site.Margins.TrackingM + site.StepS);
            var (drone, lasts) = tree.Keeper(sensor.At, marginM / 2);
            // A sensor that a drone merely passes over, on its way out, does not get to stop it.
            keeps[s] = drone != CarriedTree.None && isWanted(s) && (lasts || keeps[s]);
            if (!keeps[s])
                continue;
            var share = site.Hills?.CoverShare(world.Drones[drone].At.XY, sensor.At, Hills.SagM) ?? 1;
            duties.Cover(
                drone,
                sensor.After(horizonS),
                Math.Max(site.CoverM / 4, site.CoverM - marginM - world.Drones[drone].ErrorM) * share
            );
            for (var i = drone; i < Held.Length && !isLinked[i]; i = tree.Uplink[i])
                isLinked[i] = true;
        }
        for (var i = 0; i < isLinked.Length; i++)
        {
            if (isLinked[i])
                duties.Link(i, tree.Uplink[i], tree.LinkM(i, tree.Uplink[i]) - ErrorM(i) - ErrorM(tree.Uplink[i]));
        }
    }

    /// <summary>Lets each drone that is on its station circle it, if no point of the circle breaks a duty.</summary>
    private void Loiter(Circuit circuit, Order[] orders, DroneView[] drones, Vec2?[] goals, double[] slackM)
    {
        for (var i = 0; i < orders.Length; i++)
        {
            var centre = orders[i].Goal.XY;
            var isThere =
                orders[i].Errand == Errand.Relay
                && goals[i] == centre
                && drones[i].At.DistanceTo(orders[i].Goal) < 2 * circuit.RadiusM;
            if (isThere && slackM[i] >= circuit.RadiusM && circuit.Fits(centre, site.Router))
                orders[i] = orders[i] with { Errand = Errand.Loiter };
        }
    }

    private double StrideM(in DroneView drone) => drone.Spec.MaxSpeedMps * horizonS;

    private Vec2 Wish(in DroneView drone, Vec2? goal) =>
        goal is { } station
            ? site.Router.Find(drone.At.XY, station)?.After(StrideM(drone)) ?? drone.At.XY
            : drone.At.XY;

    private Order OrderFor(int i, in DroneView drone, Vec2? goal, bool busy, Vec2 wish, Vec2 end)
    {
        var (here, topMps) = (drone.At.XY, drone.Spec.MaxSpeedMps);
        Held[i] =
            busy
            && (
                goal is null
                || (wish.DistanceTo(end) > 2 * site.ClearanceM && here.DistanceTo(end) < 0.3 * here.DistanceTo(wish))
            );
        if (busy)
        {
            var isFree = end == wish && goal is { } far && far.DistanceTo(wish) > 1;
            var speedMps = Math.Max(CreepMps, site.Router.LengthM(here, end) / horizonS);
            return isFree
                ? new Order(Errand.Relay, goal!.Value.AtHeight(site.StationAltM), topMps)
                : new Order(Errand.Relay, end.AtHeight(site.StationAltM), Math.Min(topMps, speedMps));
        }
        if (goal is not { } station)
            return default;
        return here.DistanceTo(station) > LaneAfterM || drone.IsGrounded
            ? new Order(Errand.Transit, station.AtHeight(site.OutboundAltM), topMps)
            : new Order(Errand.Relay, station.AtHeight(site.StationAltM), topMps);
    }
}
