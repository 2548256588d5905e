using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Returns;

/// <summary>
/// Decides when one drone needs a new return route, and lays it. Each costs an upload, so it asks for few.
/// </summary>
internal sealed class RouteRenewal(Site site, ReservedAirspace airspace, int drone)
{
    /// <summary>After this many searches in vain, a drone is taken to have no way home but the one it holds.</summary>
    public const int MostFailures = 3;

    /// <summary>The wait after a vehicle has rejected a route. Each rejection leaves it briefly with none.</summary>
    private const double RejectedS = 30;

    /// <summary>A drone that has got no nearer its goal for this long is held up.</summary>
    private const double HeldUpS = 3;

    /// <summary>The wait after a search that did not help. It grows with each, up to the longest.</summary>
    private const double RetryS = 1,
        LongestRetryS = 8;

    /// <summary>How often a route that still serves is compared with a new one.</summary>
    private const double TidyS = 20;

    /// <summary>A route that serves is replaced by one that is shorter by this share, and by a leg.</summary>
    private const double ShorterShare = 0.1;

    private readonly RoutePlanner planner = new(site, airspace);
    private readonly Reservation own = airspace.Drones[drone];
    private Vec3 movedFrom;
    private double movedS,
        nextSearchS,
        nextTidyS;
    private int attempts;

    /// <summary>Whether it is short of its goal and has not moved for some time.</summary>
    public bool IsHeldUp { get; private set; }

    /// <summary>How many searches in a row have found no route at all.</summary>
    public int Failures { get; private set; }

    /// <summary>Whether a route, flown from a place, meets a pilot's drone or a zone that is newer than it.</summary>
    public bool IsBarred(ReservedRoute? route, Vec3 at) =>
        route is not null && (CrossesNewZone(route, at) || airspace.MeetsPilot(drone, route, at));

    public void Reset() => (IsHeldUp, Failures, attempts, nextSearchS) = (false, 0, 0, 0);

    /// <summary>Gives up a route that the vehicle will not fly, and sends it the last one that it took.</summary>
    public void Withdraw(double timeS)
    {
        own.Former = own.Former == own.Pending ? null : own.Former;
        (own.Pending, Failures, attempts, nextSearchS) = (own.Former, MostFailures, attempts + 1, timeS + RejectedS);
    }

    /// <param name="isInTheWay">Whether its route is in the way of a drone that is held up.</param>
    /// <param name="canAfford">Whether its battery is enough for a route.</param>
    public void Review(
        double timeS,
        in Stop stop,
        AglVec3 goal,
        RouteNavigator navigator,
        bool isInTheWay,
        Func<ReservedRoute, bool> canAfford
    )
    {
        var (at, leftM) = (stop.From, site.Terrain.ToAgl(stop.From).DistanceTo(goal));
        if (leftM < 1 + site.Margins.TrackingM || at.DistanceTo(movedFrom) > 1 || own.Pending is not null)
            (movedFrom, movedS) = (at, timeS);
        IsHeldUp = timeS - movedS >= HeldUpS;
        if (own.Pending is not null || timeS < nextSearchS)
            return;

        var (stored, geometry) = (own.Stored, airspace.Geometry);
        var isGoalTaken = !airspace.IsClear(drone, new Hull(site.Terrain.ToLocal(goal)), 0);
        var isServed =
            navigator.Aim == goal
            || (!IsHeldUp && stored?.Goal.XY.DistanceTo(goal.XY) < geometry.LegM / 2)
            || (navigator.Aim is not null && isGoalTaken && leftM < 3 * geometry.ClearanceM);
        var mustRenew = stored is null || IsBarred(stored, at);
        if (!mustRenew && isServed && timeS < nextTidyS)
            return;

        nextTidyS = timeS + TidyS;
        var straightM = airspace.Zones.LengthM(at.XY, airspace.Pads[drone].XY) + site.Band.CeilingM;
        if (!mustRenew && isServed && !isInTheWay && !IsShorter(straightM, LengthM(stored!, at)))
            return;
        var route = planner.Lay(drone, stop, goal, attempts);
        if (route is { Track.Length: 1 } && at == route.Pad && at.XY.DistanceTo(goal.XY) > geometry.LegM / 2)
        {
            // It would only hover over its pad.
            route = null;
        }
        var helps =
            route is not null
            && canAfford(route)
            && (
                mustRenew
                || isInTheWay
                || (
                    isServed
                        ? IsShorter(LengthM(route, at), LengthM(stored!, at))
                        : !route.Track.SequenceEqual(stored!.Track)
                            && route.Track[^1].XY.DistanceTo(goal.XY) < leftM + geometry.ClearanceM
                )
            );
        (Failures, attempts) = (route is null ? Failures + 1 : 0, helps && !IsHeldUp ? 0 : attempts + 1);
        nextSearchS = timeS + Math.Min(LongestRetryS, RetryS * attempts);
        own.Pending = helps ? route : null;
    }

    private bool CrossesNewZone(ReservedRoute route, Vec3 at) =>
        airspace.Zones != site.Zones.Router
        && route.Route.EntryFrom(at) is var entry
        && (route.Crosses(airspace.Zones.Fence, entry) || !airspace.Zones.IsClear(at.XY, route.Waypoints[entry].XY));

    private bool IsShorter(double metres, double thanM) =>
        metres < ((1 - ShorterShare) * thanM) - airspace.Geometry.LegM;

    private static double LengthM(ReservedRoute route, Vec3 from)
    {
        var metres = 0.0;
        foreach (var waypoint in route.Waypoints.Skip(route.Route.EntryFrom(from)))
            (metres, from) = (metres + from.DistanceTo(waypoint), waypoint);
        return metres;
    }
}
