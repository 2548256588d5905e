using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Chargers;
using SwarmControl.Engine.Live.Crews;
using SwarmControl.Engine.Live.Stations;

namespace SwarmControl.Engine.Live;

/// <summary>The <c>search</c> planner: repair the stations, man them, schedule reliefs, and move there without breaking a link.</summary>
internal sealed class SearchPlanner : IPlanner
{
    /// <summary>How long drones may block each other before the knot is cut: when no drone is on its way, and at most.</summary>
    private const double KnotS = 8,
        LongestWaitS = 120;

    private readonly Site site;
    private readonly Trips trips;
    private readonly LayoutSearch search;
    private readonly Twins twins;
    private readonly Braces braces;
    private readonly Searches searches;
    private readonly Bidding bidding;
    private readonly Roster roster;
    private readonly Assignment assignment;
    private readonly Relief relief;
    private readonly LinkKeeper keeper;
    private readonly ChargeCrew? chargers;
    private readonly double[] movedAtS,
        excusedUntilS;
    private HashSet<Station> manned = [];
    private int exposed;

    /// <param name="window">How to re-solve the next steps of the trajectory problem, if at all.</param>
    /// <param name="schedule">Charging tasks to do before any of its own choosing.</param>
    public SearchPlanner(Site site, WindowMethod? window = null, IEnumerable<Booking>? schedule = null)
    {
        (this.site, trips, roster, keeper) = (site, new Trips(site), new Roster(site.Pads.Count), new LinkKeeper(site));
        (search, assignment, relief) = (
            new LayoutSearch(site, trips, window),
            new Assignment(site, trips, roster),
            new Relief(site, trips, roster)
        );
        (twins, braces, searches, bidding) = (
            new Twins(site),
            new Braces(site),
            new Searches(site, trips),
            new Bidding(site, trips)
        );
        chargers = site.Scenario.Charging is null ? null : new ChargeCrew(site, trips, schedule ?? []);
        (movedAtS, excusedUntilS) = (new double[site.Pads.Count], new double[site.Pads.Count]);
    }

    /// <summary>The planner that a word of the command line names.</summary>
    public static SearchPlanner Named(string name, Site site, IEnumerable<Booking>? schedule = null) =>
        new(site, name == "search" ? null : Enum.Parse<WindowMethod>(name, ignoreCase: true), schedule);

    public Plan Replan(Snapshot world)
    {
        roster.Notes.Clear();
        var muster = new Muster(site, trips, roster, world);
        if (world.Recalled)
            return Issue(world, muster, [.. roster.Roles.Select(Homeward)], [], []);

        world = searches.Guess(world, keeper.Connects, roster.Notes);
        var budget = muster.Budget();
        var window = search.Update(world, budget);
        var layout = search.Layout;
        var posts = twins.Posts(layout, budget);
        bool IsHeld(Station post) =>
            roster.Holder(post) is { } i && world.Drones[i].At.XY.DistanceTo(post.At) < 0.1 * site.LinkM();
        posts.AddRange(braces.Posts(layout, budget, world.TimeS, IsHeld));
        Man(posts, muster);
        relief.Launch(posts, muster);
        NoteExposure(world);
        Untangle(world, muster);

        var goals = world.Drones.Select(Goal).ToArray();
        var orders = keeper.Orders(
            world,
            goals,
            i => roster.Roles[i] != Role.Spent && world.Drones[i].Bidden is null && world.TimeS >= excusedUntilS[i],
            roster.IsSecond,
            layout.Serves
        );
        for (var i = 0; i < orders.Length; i++)
        {
            if (orders[i].IsHomeward)
                orders[i] = Homeward(roster.Roles[i]);
        }
        chargers?.Employ(world, orders, spares: (layout.Stations.Count + 2) / 3, roster.Notes);
        var cutOff = Enumerable
            .Range(0, world.Sensors.Length)
            .Where(i => site.Scenario.Relays(i) && (!keeper.Connects(i) || Searches.IsSilent(world.Sensors[i])))
            .Select(i => new CutOff(i, search.Excuse(i) ?? (keeper.Connects(i) ? Cause.NoFix : Cause.AwaitingDrone)));
        return Issue(world, muster, orders, [.. posts.Select(s => s.At.AtHeight(site.StationAltM))], [.. cutOff]) with
        {
            Window = window,
        };
    }

    private static Order Homeward(Role role) => new(role == Role.Spent ? Errand.HomeSpent : Errand.Home, default, 0);

    private Plan Issue(Snapshot world, Muster muster, Order[] orders, Vec3[] stations, CutOff[] cutOff) =>
        new(world.TimeS, bidding.Overrule(orders, world.Drones, roster.Notes), stations, cutOff, [.. roster.Notes])
        {
            SlackS = Array.ConvertAll(muster.SlackS, s => (int)Math.Clamp(s, 0, 1e6)),
        };

    private void Man(List<Station> posts, Muster muster)
    {
        var stations = posts.ToHashSet();
        for (var i = 0; i < roster.Posts.Length; i++)
        {
            if (roster.Posts[i] is { } post && !stations.Contains(post))
                roster.Release(i, muster.Drones[i].IsGrounded ? Role.Idle : Role.Leaving);
        }
        relief.HandOver(muster);
        var changed = posts
            .Where(post => !manned.Contains(post) || roster.Holder(post) is null)
            .Concat(manned.Where(post => !stations.Contains(post)))
            .ToList();
        if (stations.Count > 0 && changed.Count > 0)
            assignment.Run(posts, changed.Select(post => post.At), muster);
        manned = stations;
    }

    private void NoteExposure(Snapshot world)
    {
        if (twins.Exposed.Count == exposed)
            return;
        exposed = twins.Exposed.Count;
        var names = twins.Exposed.Select(each =>
            roster.Holder(each) is { } i ? world.Drones[i].Spec.Id : $"the station at {each.At.X:0}, {each.At.Y:0}"
        );
        roster.Notes.Add(
            exposed == 0
                ? "There are drones enough for two routes to every sensor"
                : $"Too few drones for two routes everywhere; single points of failure: {string.Join(", ", names)}"
        );
    }

    /// <summary>Drones can each be waiting for another to take over. A spare then takes one's place; with none, one lets go.</summary>
    private void Untangle(Snapshot world, Muster muster)
    {
        var all = Enumerable.Range(0, world.Drones.Length);
        var helpComing = all.Any(i =>
            !keeper.Held[i]
            && roster.Posts[i] is { } post
            && world.Drones[i].At.DistanceTo(post.At.AtHeight(site.StationAltM)) > 4 * relief.StandOffM
        );
        foreach (var i in all)
        {
            if (!keeper.Held[i])
                movedAtS[i] = world.TimeS;
        }
        foreach (
            var i in all.Where(i => world.TimeS - movedAtS[i] > (helpComing ? LongestWaitS : KnotS))
                .OrderBy(i => roster.Posts[i] is null)
                .Take(1)
        )
        {
            if (roster.Posts[i] is { } post && relief.Freshest(muster, post, 0) is { } spare)
            {
                roster.Post(spare, Role.Holding, post);
                roster.Notes.Add(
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
        roster.Posts[i] is not { } post ? null
        : roster.Roles[i] == Role.Relieving ? site.Router.Berth.Outside(drone.At.XY.Within(post.At, relief.StandOffM))
        : post.At;
}
