using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Flight;

/// <summary>
/// The last filter under every setpoint. Its one guarantee: stopping envelopes stay a clearance apart and outside the zones'
/// fences, because a drone that has no such move brakes. Steering round traffic and giving way only keep things moving.
/// </summary>
internal sealed class Traffic
{
    private const double GiveWayMps = 3;

    private static readonly double[] Turns =
    [
        .. new double[] { 12, 25, 40, 55, 70, 90, 115, 140 }.Select(double.DegreesToRadians),
    ];

    private readonly Site site;
    private readonly Pilot[] pilots;
    private readonly PointGrid grid;
    private readonly double sightM;
    private readonly List<int> near = [];
    private readonly List<Envelope> solid = [],
        avoided = [];
    private Area fence;

    public Traffic(Site site, Pilot[] pilots)
    {
        (this.site, this.pilots, fence) = (site, pilots, site.Router.Fence);
        var stoppingM = pilots.Max(p =>
            p.Spec.MaxSpeedMps * ((2 * Loop.TickS) + (p.Spec.MaxSpeedMps / (2 * p.Spec.MaxAccelMps2)))
        );
        sightM = (2 * stoppingM) + (6 * site.ClearanceM) + (4 * pilots.Max(p => Legs.LeadM(site, p.Spec)));
        grid = new PointGrid(sightM, pilots.Length);
    }

    /// <summary>The air of drones that we see and do not command.</summary>
    public List<Envelope> Strays { get; } = [];

    /// <summary>Air where a silent drone may be. A drone on the last of its battery takes that chance.</summary>
    public List<Envelope> KeepOuts { get; } = [];

    /// <summary>Air that a silent drone is reckoned to be about to cross. It will not swerve, so others get out of its way.</summary>
    public List<Envelope> Ghosts { get; } = [];

    public void BeginTick()
    {
        grid.Clear();
        for (var i = 0; i < pilots.Length; i++)
        {
            if (pilots[i].Envelope is not null || !pilots[i].Order.IsHomeward)
                grid.Add(i, pilots[i].At.XY);
        }
    }

    /// <summary>Whether a drone on the ground may take the air that its launch needs.</summary>
    public bool IsFree(int drone, Envelope column)
    {
        LookRound(drone);
        return solid.TrueForAll(other => column.DistanceTo(other) >= site.ClearanceM);
    }

    /// <summary>Whether a drone may fly a straight leg in place of the one that it is on.</summary>
    public bool Admits(int drone, Envelope leg, Envelope before)
    {
        LookRound(drone);
        return IsClear(leg, solid, site.ClearanceM, before);
    }

    /// <summary>The safe velocity for the next tick that is most like the pilot's wish.</summary>
    public Vec3 Filter(int drone, Vec3 wish, Vec2 aim)
    {
        var pilot = pilots[drone];
        var inTheWay = LookRound(drone);
        var level = wish.XY;
        if (!pilot.IsBelowFloor && !pilot.IsDescending && avoided.Count > 0)
        {
            if (inTheWay is { } pad)
            {
                var away = pilot.At.XY == pad ? new Vec2(1, 0) : (pilot.At.XY - pad).Unit;
                (level, aim) = (away * GiveWayMps, pilot.At.XY + (away * 3 * site.ClearanceM));
            }
            level = Steer(pilot, level, aim);
        }

        foreach (var wanted in (ReadOnlySpan<Vec3>)[level.AtHeight(wish.Z), level.AtHeight(0), new(0, 0, wish.Z)])
        {
            var velocity = pilot.Towards(wanted);
            var envelope = Envelope.Stopping(pilot.At, velocity, pilot.Spec.MaxAccelMps2);
            if (IsClear(envelope, solid, site.ClearanceM, pilot.Envelope!.Value))
                return velocity;
        }
        return pilot.Towards(default);
    }

    /// <summary>Gathers what a drone must keep clear of. Returns a place to get away from: a pad whose column it blocks, or a ghost's way.</summary>
    private Vec2? LookRound(int drone)
    {
        var pilot = pilots[drone];
        solid.Clear();
        avoided.Clear();
        solid.AddRange(Strays);
        fence = pilot.Router.Fence;
        var isCareful = pilot.Order.Errand != Errand.HomeSpent;
        if (isCareful)
            solid.AddRange(KeepOuts);
        solid.AddRange(Ghosts);

        Vec2? blocked = null;
        foreach (var ghost in Ghosts)
        {
            if (ghost.DistanceTo(Envelope.Between(pilot.At, pilot.At)) < site.ClearanceM)
                blocked = ghost.Line.NearestTo(pilot.At.XY);
        }
        grid.Near(pilot.At.XY, sightM, near);
        foreach (var i in near)
        {
            if (i == drone)
                continue;
            var other = pilots[i];
            if (other.Envelope is { } envelope)
                solid.Add(envelope);
            if (other is { DoubtM: > 0, Envelope: { } believed } && isCareful)
                solid.Add(believed with { RadiusM = other.DoubtM });
            if (other.Leg is { } leg)
                solid.Add(leg.Air);
            if (
                !NeedsColumn(other)
                || (NeedsColumn(pilot) && (pilot.PadDistanceM, drone).CompareTo((other.PadDistanceM, i)) < 0)
            )
                continue;

            var column = Envelope.Column(other.Pad.XY, other.Pad.Z, Math.Max(site.FloorM, other.At.Z));
            avoided.Add(column);
            if (column.DistanceTo(Envelope.Column(pilot.At.XY, pilot.At.Z, pilot.At.Z)) < 1.15 * site.ClearanceM)
                blocked = other.Pad.XY;
        }
        if (site.Hills is not null)
            AllowForSlope(pilot.At.XY);
        avoided.AddRange(solid);
        return blocked;
    }

    /// <summary>Over a slope, two drones at different heights above the ground may be level with each other.</summary>
    private void AllowForSlope(Vec2 here)
    {
        for (var i = 0; i < solid.Count; i++)
        {
            var other = solid[i];
            if (other.Line.DistanceSquaredTo(here) > sightM * sightM / 4)
                continue;
            var skewM = Hills.SagM + (site.ClearanceM * site.Terrain.Steepest(other.Line.From, other.Line.To));
            solid[i] = other with { LowM = other.LowM - skewM, HighM = other.HighM + skewM };
        }
    }

    private bool NeedsColumn(Pilot pilot) =>
        pilot.Order.IsHomeward
            ? pilot.Mode != SetpointMode.None && pilot.PadDistanceM < 4 * site.ClearanceM
            : pilot.IsBelowFloor;

    /// <summary>Turns as little as will pass the traffic ahead, to the right for choice, and keeps to that side until past.</summary>
    private Vec2 Steer(Pilot pilot, Vec2 wish, Vec2 aim)
    {
        var (here, own) = (pilot.At.XY, pilot.Envelope!.Value);
        var roomM = 1.1 * site.ClearanceM;
        var leftM = here.DistanceTo(aim);
        var probe =
            wish.Unit
            * Math.Min(leftM, (pilot.Velocity.XY.LengthSquared / (2 * pilot.Spec.MaxAccelMps2)) + (2 * roomM));
        var still = own with { Line = new Segment(here, here) };
        if (Opens(probe))
        {
            pilot.Passing = 0;
            return wish;
        }
        // Where another drone is on the goal itself, circling it gains nothing.
        if (leftM < 2 * roomM && !IsClear(own with { Line = new Segment(aim, aim) }, avoided, roomM, still))
            return default;

        foreach (var radians in Turns)
        {
            foreach (var side in (ReadOnlySpan<int>)[-1, 1])
            {
                var turn = Vec2.AtAngle(side * radians);
                if (pilot.Passing == -side || !Opens(probe.Rotated(turn)))
                    continue;
                pilot.Passing = side;
                return wish.Rotated(turn) * Math.Max(0.3, turn.X);
            }
        }
        pilot.Passing = -pilot.Passing;
        return default;

        bool Opens(Vec2 way) => IsClear(own with { Line = new Segment(here, here + way) }, avoided, roomM, still);
    }

    private bool IsClear(Envelope envelope, List<Envelope> obstacles, double clearanceM, Envelope before)
    {
        foreach (var obstacle in obstacles)
        {
            if (envelope.ClosesOn(obstacle, clearanceM, before))
                return false;
        }
        return !fence.EdgeCrosses(envelope.Line) || fence.Contains(envelope.Line.From);
    }
}
