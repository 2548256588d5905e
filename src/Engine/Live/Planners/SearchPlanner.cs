using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Allocation;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Recharging;
using SwarmControl.Engine.Live.Safety;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Live.Stations;

namespace SwarmControl.Engine.Live.Planners;

/// <summary>
/// The <c>search</c> planner: repair the stations, man them, schedule reliefs, and move there without breaking a link.
/// </summary>
internal sealed class SearchPlanner : IPlanner
{
    /// <summary>
    /// How long drones may block each other before the knot is cut: when no drone is on its way, and at most.
    /// </summary>
    private const double KnotS = 8,
        LongestWaitS = 120;

    private readonly Site site;
    private readonly EnergyEstimator energy;
    private readonly LayoutSearch search;
    private readonly BackupRelays backups;
    private readonly BackupLinks backupLinks;
    private readonly LostTargetSearch sensorSearch;
    private readonly OperatorOverride bidding;
    private readonly TaskAllocation allocation;
    private readonly Assignment assignment;
    private readonly ReliefScheduler relief;
    private readonly ConnectivityController connectivity;
    private readonly ChargingDispatcher? chargers;
    private readonly double[] movedAtS,
        excusedUntilS;
    private HashSet<Station> manned = [];
    private int exposed;

    /// <param name="window">How to re-solve the next steps of the trajectory problem, if at all.</param>
    /// <param name="schedule">Charging tasks to do before any of its own choosing.</param>
    public SearchPlanner(Site site, WindowMethod? window = null, IEnumerable<Booking>? schedule = null)
    {
        (this.site, energy, allocation, connectivity) = (
            site,
            new EnergyEstimator(site),
            new TaskAllocation(site.Pads.Count),
            new ConnectivityController(site)
        );
        (search, assignment, relief) = (
            new LayoutSearch(site, energy, window),
            new Assignment(site, energy, allocation),
            new ReliefScheduler(site, energy, allocation)
        );
        (backups, backupLinks, sensorSearch, bidding) = (
            new BackupRelays(site),
            new BackupLinks(site),
            new LostTargetSearch(site, energy),
            new OperatorOverride(site, energy)
        );
        chargers = site.Scenario.Charging is null ? null : new ChargingDispatcher(site, energy, schedule ?? []);
        (movedAtS, excusedUntilS) = (new double[site.Pads.Count], new double[site.Pads.Count]);
    }

    /// <summary>The planner that a word of the command line names.</summary>
    public static SearchPlanner Named(string name, Site site, IEnumerable<Booking>? schedule = null) =>
        new(site, name == "search" ? null : Enum.Parse<WindowMethod>(name, ignoreCase: true), schedule);

    public Plan Replan(Snapshot world)
    {
        allocation.Notes.Clear();
        var fleet = new FleetAvailability(site, energy, allocation, world);
        if (world.Recalled)
            return Issue(world, fleet, [.. allocation.Roles.Select(Homeward)], [], []);

        world = sensorSearch.WithSearchPoints(world, connectivity.Connects, allocation.Notes);
        var budget = fleet.Budget();
        var window = search.Update(world, budget);
        var layout = search.Layout;
        var posts = backups.Stations(layout, budget);
        bool IsHeld(Station post) =>
            allocation.Holder(post) is { } i && world.Drones[i].At.XY.DistanceTo(post.At) < 0.1 * site.LinkM();
        posts.AddRange(backupLinks.Stations(layout, budget, world.TimeS, IsHeld));
        AssignDrones(posts, fleet);
        relief.Launch(posts, fleet);
        NoteExposure(world);
        ResolveDeadlock(world, fleet);

        var goals = world.Drones.Select(Goal).ToArray();
        var orders = connectivity.Orders(
            world,
            goals,
            i =>
                allocation.Roles[i] != Role.LowBattery
                && world.Drones[i].OperatorOrder is null
                && world.TimeS >= excusedUntilS[i],
            allocation.IsOnBackupRoute,
            layout.Serves
        );
        for (var i = 0; i < orders.Length; i++)
        {
            if (orders[i].IsHomeward)
                orders[i] = Homeward(allocation.Roles[i]);
        }
        chargers?.Dispatch(world, orders, spares: (layout.Stations.Count + 2) / 3, allocation.Notes);
        var cutOff = Enumerable
            .Range(0, world.Sensors.Length)
            .Where(i =>
                site.Scenario.Relays(i) && (!connectivity.Connects(i) || LostTargetSearch.IsSilent(world.Sensors[i]))
            )
            .Select(i => new CutOff(
                i,
                search.WhyUnserved(i) ?? (connectivity.Connects(i) ? Cause.NoFix : Cause.AwaitingDrone)
            ));
        return Issue(world, fleet, orders, [.. posts.Select(s => s.At.AtHeight(site.StationAltM))], [.. cutOff]) with
        {
            Window = window,
        };
    }

    private static Order Homeward(Role role) =>
        new(role == Role.LowBattery ? TaskType.LowBatteryReturn : TaskType.Home, default, 0);

    private Plan Issue(Snapshot world, FleetAvailability fleet, Order[] orders, Vec3[] stations, CutOff[] cutOff) =>
        new(
            world.TimeS,
            bidding.Overrule(orders, world.Drones, allocation.Notes),
            stations,
            cutOff,
            [.. allocation.Notes]
        )
        {
            SlackS = Array.ConvertAll(fleet.SlackS, s => (int)Math.Clamp(s, 0, 1e6)),
        };

    private void AssignDrones(List<Station> posts, FleetAvailability fleet)
    {
        var stations = posts.ToHashSet();
        for (var i = 0; i < allocation.Stations.Length; i++)
        {
            if (allocation.Stations[i] is { } post && !stations.Contains(post))
                allocation.Release(i, fleet.Drones[i].IsGrounded ? Role.Idle : Role.Leaving);
        }
        relief.HandOver(fleet);
        var changed = posts
            .Where(post => !manned.Contains(post) || allocation.Holder(post) is null)
            .Concat(manned.Where(post => !stations.Contains(post)))
            .ToList();
        if (stations.Count > 0 && changed.Count > 0)
            assignment.Run(posts, changed.Select(post => post.At), fleet);
        manned = stations;
    }

    private void NoteExposure(Snapshot world)
    {
        if (backups.WithoutBackup.Count == exposed)
            return;
        exposed = backups.WithoutBackup.Count;
        var names = backups.WithoutBackup.Select(each =>
            allocation.Holder(each) is { } i ? world.Drones[i].Spec.Id : $"the station at {each.At.X:0}, {each.At.Y:0}"
        );
        allocation.Notes.Add(
            exposed == 0
                ? "There are drones enough for two routes to every sensor"
                : $"Too few drones for two routes everywhere; single points of failure: {string.Join(", ", names)}"
        );
    }

    /// <summary>
    /// Drones can each be waiting for another to take over. A spare then takes one's place; with none, one lets go.
    /// </summary>
    private void ResolveDeadlock(Snapshot world, FleetAvailability fleet)
    {
        var all = Enumerable.Range(0, world.Drones.Length);
        var helpComing = all.Any(i =>
            !connectivity.IsBlocked[i]
            && allocation.Stations[i] is { } post
            && world.Drones[i].At.DistanceTo(post.At.AtHeight(site.StationAltM)) > 4 * relief.StandOffM
        );
        foreach (var i in all)
        {
            if (!connectivity.IsBlocked[i])
                movedAtS[i] = world.TimeS;
        }
        foreach (
            var i in all.Where(i => world.TimeS - movedAtS[i] > (helpComing ? LongestWaitS : KnotS))
                .OrderBy(i => allocation.Stations[i] is null)
                .Take(1)
        )
        {
            if (allocation.Stations[i] is { } post && relief.BestSpare(fleet, post, 0) is { } spare)
            {
                allocation.Assign(spare, Role.Holding, post);
                allocation.Notes.Add(
                    $"{world.Drones[spare].Spec.Id} launches to a station that {world.Drones[i].Spec.Id} cannot reach without breaking a link"
                );
            }
            else
            {
                excusedUntilS[i] = world.TimeS + (2 * KnotS);
            }
            for (var other = 0; other < movedAtS.Length; other++)
                movedAtS[other] = Math.Max(movedAtS[other], world.TimeS - LongestWaitS + KnotS);
            movedAtS[i] = world.TimeS;
        }
    }

    private Vec2? Goal(DroneView drone, int i) =>
        allocation.Stations[i] is not { } post ? null
        : allocation.Roles[i] == Role.Relieving
            ? site.Router.Buffer.Outside(drone.At.XY.Within(post.At, relief.StandOffM))
        : post.At;
}
