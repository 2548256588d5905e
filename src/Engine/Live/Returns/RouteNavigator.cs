using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.Returns;

/// <summary>
/// Chooses one drone's way to its goal, such that it can join its return route from all of it. It flies straight where
/// it can, else over the track of its route, and along that track itself where other drones' air is above it. This only
/// keeps the drone moving: the rule is kept by the filter after it.
/// </summary>
internal sealed class RouteNavigator(Site site, ReservedAirspace airspace, int drone, Drone spec)
{
    /// <summary>A way is tested in pieces of this length, about a drone's stopping distance.</summary>
    private const double PieceM = 30;

    /// <summary>
    /// A way must be this much clearer than the rule, so that the filter does not stop the drone on it.
    /// </summary>
    private const double MarginM = 0.3;

    /// <summary>
    /// On a track the drone steers for the place this many seconds ahead, and at least this many metres.
    /// </summary>
    private const double LeadS = 0.6,
        LeadM = 2;

    /// <summary>How far ahead the air over the track must be clear: a stop, and time to sink to the track.</summary>
    private const double SightM = 90;

    /// <summary>The share of the climb rate that a change of height may take from following the ground.</summary>
    private const double OwnClimbShare = 0.5;

    /// <summary>
    /// A drone in transit flies at most this much lower, so that a stop over falling ground is under the ceiling.
    /// </summary>
    private const double MostDipM = 6;

    /// <summary>The places round an occupied goal that are tried.</summary>
    private const int Bearings = 12;

    private readonly Reservation own = airspace.Drones[drone];
    private readonly ReturnGeometry geometry = airspace.Geometry;
    private ReservedRoute? followed;
    private int leg;
    private bool isLow;

    /// <summary>The place that it is flying straight to, or null when it is on the track.</summary>
    public AglVec3? Aim { get; private set; }

    /// <summary>Whether it is on a track, and not yet at its end.</summary>
    public bool HasTrackLeft(Vec3 at) =>
        Aim is null && followed is { } route && at.XY.DistanceTo(route.Track[^1].XY) > geometry.ClearanceM;

    /// <summary>Chooses between the straight way and the track. It is called about once a second.</summary>
    public void Review(Vec3 at, AglVec3 goal)
    {
        if (followed != own.Newest)
            (followed, leg) = (own.Newest, 0);
        var here = site.Terrain.ToAgl(at);
        var isInColumn = here.Z < site.Band.FloorM - 1;
        Aim = isInColumn
            ? goal.Z < site.Band.FloorM - 1
                ? goal
                : null
            : CanFly(here, goal)
                ? goal
                : Beside(here, goal);
        own.Intent.Clear();
        own.Intent.Add(
            new Hull(site.Terrain.ToLocal(goal), site.Terrain.ToLocal(goal with { Z = geometry.LevelsM[0] }))
        );
        if (Aim is not null || followed is null)
            return;

        var (track, seenM) = (followed.Track, 0.0);
        Advance(at, track);
        isLow = false;
        for (var i = leg; i < Math.Max(1, track.Length - 1); i++)
        {
            var (from, to) = (i == leg ? Foot(at, track) : track[i], track[Math.Min(i + 1, track.Length - 1)]);
            var (start, end) = (from.XY.AboveGround(goal.Z), to.XY.AboveGround(goal.Z));
            own.Intent.Add(new Hull(from, to, site.Terrain.ToLocal(start), site.Terrain.ToLocal(end)));
            var share = Math.Min(1, (SightM - seenM) / Math.Max(1, from.XY.DistanceTo(to.XY)));
            isLow |= seenM < SightM && !CanFly(start, start + ((end - start) * share));
            seenM += from.XY.DistanceTo(to.XY);
        }
    }

    /// <summary>The velocity that it would like.</summary>
    public Vec3 Velocity(Vec3 at, Vec3 velocity, in Order order, double timeS)
    {
        if (Aim is { } aim)
        {
            var level =
                order.Task == TaskType.Loiter && aim == order.Goal
                    ? site.Loiter!.Velocity(at.XY, aim.XY, timeS)
                    : (aim.XY - at.XY).Unit * Math.Min(order.SpeedMps, Approach(at.XY.DistanceTo(aim.XY)));
            return OverGround(at, velocity, level, aim.Z, order.Task);
        }
        if (followed is not { Track: var track })
            return default;

        // It leaves its pad's column no lower than its route does.
        var heightM = site.Terrain.ToAgl(at).Z;
        if (
            leg == 0
                && track[0].XY == followed.Pad.XY
                && at.Z < Math.Min(track[0].Z, followed.Pad.Z + order.Goal.Z) - MarginM
            || heightM < site.Band.FloorM - geometry.ErrorM && at.XY.DistanceTo(followed.Pad.XY) < geometry.ClearanceM
        )
        {
            var topM = isLow ? track[0].Z : followed.Pad.Z + order.Goal.Z;
            return new Vec3(0, 0, Approach(topM - at.Z));
        }

        Advance(at, track);
        var (lead, speedMps) = Lead(at, track, Math.Max(LeadM, LeadS * velocity.XY.Length), order.SpeedMps);
        if (!isLow)
        {
            return OverGround(
                at,
                velocity,
                (lead.XY - at.XY).Unit * Math.Min(speedMps, Approach(at.XY.DistanceTo(lead.XY) + LeftM(lead, track))),
                order.Goal.Z,
                order.Task
            );
        }
        var foot = Foot(at, track);
        var slope = (lead.Z - foot.Z) / Math.Max(1, lead.XY.DistanceTo(foot.XY));
        speedMps = Math.Min(
            Math.Min(speedMps, Approach(at.XY.DistanceTo(lead.XY) + LeftM(lead, track))),
            OwnClimbShare * spec.MaxClimbMps / Math.Max(1e-6, Math.Abs(slope))
        );
        return ((lead.XY - at.XY).Unit * speedMps).AtHeight((slope * velocity.XY.Length) + Approach(foot.Z - at.Z));
    }

    /// <summary>Whether it can join its routes from all of a straight way, by a short enough leg.</summary>
    private bool CanFly(AglVec3 from, AglVec3 to)
    {
        if (own.Newest is not { } route)
            return false;
        var pieces = 1 + (int)(from.XY.DistanceTo(to.XY) / PieceM);
        Vec3 Place(int piece) => site.Terrain.ToLocal(from + ((to - from) * ((double)piece / pieces)));
        for (var piece = pieces; piece > 0; piece--)
        {
            // A change of height is quicker than the level flight, so the way is at the far end's height too.
            var (start, end) = (Place(piece - 1), Place(piece));
            if (route.Waypoints[route.Route.EntryFrom(end)].XY.DistanceTo(end.XY) > geometry.LegM)
                return false;
            var stop = Stop.Between(start, end);
            if (
                !airspace.Admits(drone, stop, MarginM, route)
                && !(piece == 1 && airspace.IsNoWorse(drone, stop, Stop.Between(start, start)))
            )
            {
                return false;
            }
        }
        return true;
    }

    /// <summary>Where to wait near a goal that it cannot reach straight, or null if it is not near.</summary>
    private AglVec3? Beside(AglVec3 here, AglVec3 goal)
    {
        var leftM = here.DistanceTo(goal);
        if (here.XY.DistanceTo(goal.XY) > geometry.LegM / 2 || own.Newest is null)
            return null;
        var toward = (here.XY - goal.XY).Unit is var unit && unit != default ? unit : new Vec2(1, 0);
        foreach (var clearances in (ReadOnlySpan<double>)[1.15, 1.6, 2.3])
        {
            var radiusM = clearances * geometry.ClearanceM;
            for (var i = 0; i < Bearings && radiusM < leftM + MarginM; i++)
            {
                var turn = Vec2.AtAngle((i % 2 == 0 ? 1 : -1) * ((i + 1) / 2) * Math.Tau / Bearings);
                var place = (goal.XY + (toward.Rotated(turn) * radiusM)).AboveGround(goal.Z);
                if (CanFly(here, place) && (i == 0 || radiusM < leftM - 1 || CanFly(place, goal)))
                    return FreeWayRound(here, goal, place, toward, radiusM);
            }
        }
        return HasTrackLeft(site.Terrain.ToLocal(here))
            || own.Newest.Goal.DistanceTo(goal) < 1 && leftM > 3 * geometry.ClearanceM
                ? null
            : Aim is { } last && last != goal && CanFly(here, last) ? last
            : here;
    }

    /// <summary>A place beside the straight way from which the goal is in reach, or else the place to wait.</summary>
    private AglVec3 FreeWayRound(AglVec3 here, AglVec3 goal, AglVec3 waiting, Vec2 toward, double radiusM)
    {
        if (!CanFly(goal, goal))
            return waiting;
        var middle = here.XY.Lerp(goal.XY, 0.5);
        foreach (var side in (ReadOnlySpan<double>)[1, -1, 2, -2])
        {
            var place = (middle + (new Vec2(-toward.Y, toward.X) * (side * radiusM))).AboveGround(goal.Z);
            if (CanFly(here, place) && CanFly(place, goal))
                return place;
        }
        return waiting;
    }

    /// <summary>A level velocity with the climb that follows the ground and makes for a height above it.</summary>
    private Vec3 OverGround(Vec3 at, Vec3 velocity, Vec2 level, double heightM, TaskType task)
    {
        if (site.Terrain.IsFlat)
            return level.AtHeight(Approach(heightM - at.Z));
        var (groundM, topMps) = (site.Terrain.HeightM(at.XY), spec.MaxClimbMps);
        if (task == TaskType.Transit)
        {
            var fallM =
                groundM - site.Terrain.HeightM(at.XY + (velocity.XY * (velocity.XY.Length / (2 * spec.MaxAccelMps2))));
            heightM = Math.Min(heightM, site.Band.CeilingM - Math.Min(MostDipM, fallM));
        }
        var ownMps = Approach(groundM + heightM - at.Z);
        var speedMps = spec.Over(site.Terrain)
            .SpeedMps(
                at.XY,
                level.Unit,
                level.Length,
                Math.Clamp(ownMps, -OwnClimbShare * topMps, OwnClimbShare * topMps)
            );
        return level
            .Capped(speedMps)
            .AtHeight(site.Terrain.RiseMps(at.XY + (velocity.XY * LeadS / 2), velocity.XY) + ownMps);
    }

    private void Advance(Vec3 at, Vec3[] track)
    {
        while (
            leg + 2 < track.Length
            && new Segment(track[leg + 1].XY, track[leg + 2].XY).DistanceSquaredTo(at.XY)
                <= new Segment(track[leg].XY, track[leg + 1].XY).DistanceSquaredTo(at.XY)
        )
        {
            leg++;
        }
    }

    /// <summary>The place on its present leg that it is over.</summary>
    private Vec3 Foot(Vec3 at, Vec3[] track)
    {
        var (from, to) = (track[leg], track[Math.Min(leg + 1, track.Length - 1)]);
        return from.Lerp(to, at.XY.AtHeight(0).ShareAlong(from.XY.AtHeight(0), to.XY.AtHeight(0)));
    }

    /// <summary>The place to steer for, and the speed at which it can take the next corner.</summary>
    private (Vec3 Place, double SpeedMps) Lead(Vec3 at, Vec3[] track, double leadM, double speedMps)
    {
        var (foot, corner) = (Foot(at, track), track[Math.Min(leg + 1, track.Length - 1)]);
        var toCornerM = foot.XY.DistanceTo(corner.XY);
        if (leg + 2 >= track.Length)
            return (foot.Lerp(corner, Math.Min(1, leadM / Math.Max(1e-6, toCornerM))), speedMps);

        // Steering for a place ahead cuts a corner by about a quarter of the lead times the turn.
        var next = track[leg + 2];
        var turn = ((next.XY - corner.XY).Unit - (corner.XY - track[leg].XY).Unit).Length;
        var cornerMps = Math.Max(LeadM, 4 * ReturnGeometry.LayingMarginM / Math.Max(1e-6, turn)) / LeadS;
        return (
            leadM <= toCornerM
                ? foot.Lerp(corner, leadM / toCornerM)
                : corner.Lerp(next, Math.Min(1, (leadM - toCornerM) / corner.XY.DistanceTo(next.XY))),
            Math.Min(speedMps, Math.Sqrt((cornerMps * cornerMps) + (2 * spec.BrakingMps2 * toCornerM)))
        );
    }

    private static double LeftM(Vec3 from, Vec3[] track) => from.XY.DistanceTo(track[^1].XY);

    /// <summary>
    /// A speed, with the sign of a distance, from which it stops within that distance and eases off at the end.
    /// </summary>
    private double Approach(double metres)
    {
        var easing = spec.BrakingMps2 * 3 * Timing.TickS;
        return Math.Sign(metres) * (Math.Sqrt((2 * spec.BrakingMps2 * Math.Abs(metres)) + (easing * easing)) - easing);
    }
}
