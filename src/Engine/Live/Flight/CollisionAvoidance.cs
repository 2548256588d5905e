using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Models;

namespace SwarmControl.Engine.Live.Flight;

/// <summary>
/// The last filter under every setpoint. Its one guarantee: stopping envelopes stay a clearance apart and outside the
/// zones' fences, because a drone that has no such move brakes. Steering round traffic and giving way only keep things
/// moving.
/// </summary>
internal sealed class CollisionAvoidance
{
    /// <summary>The speed at which a drone leaves air that another needs.</summary>
    private const double GiveWayMps = 3;

    private static readonly double[] Turns =
    [
        .. new double[] { 12, 25, 40, 55, 70, 90, 115, 140 }.Select(double.DegreesToRadians),
    ];

    private readonly Site site;
    private readonly TrajectoryGenerator[] generators;
    private readonly PointGrid grid;
    private readonly LandingQueue queue;
    private readonly double sightM;
    private readonly List<int> near = [];
    private readonly List<Envelope> solid = [],
        avoided = [];
    private Area fence;

    /// <summary>How many of the first obstacles are the air of drones that we do not command.</summary>
    private int uncommandedCount;

    public CollisionAvoidance(Site site, TrajectoryGenerator[] generators)
    {
        (this.site, this.generators, fence) = (site, generators, site.Zones.Router.Fence);
        var stoppingM = generators.Max(p =>
            p.Spec.MaxSpeedMps * ((2 * Timing.TickS) + (p.Spec.MaxSpeedMps / (2 * p.Spec.MaxAccelMps2)))
        );
        sightM = (2 * stoppingM) + (6 * site.ClearanceM) + (4 * generators.Max(p => WaypointLegs.LeadM(site, p.Spec)));
        (grid, queue) = (new PointGrid(sightM, generators.Length), new LandingQueue(site, generators));
    }

    /// <summary>The air of drones that we see and do not command.</summary>
    public List<Envelope> Uncommanded { get; } = [];

    /// <summary>Air where a silent drone may be. A drone on the last of its battery takes that chance.</summary>
    public List<Envelope> KeepOuts { get; } = [];

    public void BeginTick(double timeS)
    {
        queue.Update(timeS);
        grid.Clear();
        for (var i = 0; i < generators.Length; i++)
        {
            if (generators[i].Envelope is not null || !generators[i].Order.IsHomeward)
                grid.Add(i, generators[i].At.XY);
        }
    }

    /// <summary>Whether a drone on the ground may take the air that its launch needs.</summary>
    public bool IsFree(int drone, Envelope column)
    {
        GatherObstacles(drone);
        return solid.TrueForAll(other => column.DistanceTo(other) >= site.ClearanceM);
    }

    /// <summary>Whether a drone may fly a straight leg in place of the one that it is on.</summary>
    public bool Admits(int drone, Envelope leg, Envelope before)
    {
        GatherObstacles(drone);
        return IsClear(leg, solid, site.ClearanceM, before);
    }

    /// <summary>The safe velocity for the next tick that is nearest the preferred one.</summary>
    public AglVec3 Filter(int drone, AglVec3 preferred, Vec2 aim)
    {
        var generator = generators[drone];
        var inTheWay = GatherObstacles(drone);
        var level = preferred.XY;
        if (queue.Away(drone) is { } aside)
        {
            level = aside * GiveWayMps;
        }
        else if (queue.HasRightOfWay(drone))
        {
            // The drones that we command make room for it, so it steers only round the others.
            avoided.Clear();
            avoided.AddRange(solid[..uncommandedCount]);
            level = Steer(generator, level, aim);
        }
        else if (!generator.IsBelowFloor && !generator.IsDescending && avoided.Count > 0)
        {
            if (inTheWay is { } pad)
            {
                var away = (generator.At.XY - pad).Unit is var outward && outward != default ? outward : new Vec2(1, 0);
                (level, aim) = (away * GiveWayMps, generator.At.XY + (away * 3 * site.ClearanceM));
            }
            level = Steer(generator, level, aim);
        }

        foreach (
            var wanted in (ReadOnlySpan<AglVec3>)
                [level.AboveGround(preferred.Z), level.AboveGround(0), new(0, 0, preferred.Z)]
        )
        {
            var velocity = generator.Towards(wanted);
            var envelope = Envelope.Stopping(generator.At, velocity, generator.Spec.MaxAccelMps2);
            if (IsClear(envelope, solid, site.ClearanceM, generator.Envelope!.Value))
                return velocity;
        }
        return generator.Towards(default);
    }

    /// <summary>
    /// Gathers what a drone must keep clear of. Returns a pad whose column it blocks, if there is one.
    /// </summary>
    private Vec2? GatherObstacles(int drone)
    {
        var generator = generators[drone];
        solid.Clear();
        avoided.Clear();
        solid.AddRange(Uncommanded);
        fence = generator.Router.Fence;
        var isCareful = generator.Order.Task != TaskType.LowBatteryReturn;
        if (isCareful)
            solid.AddRange(KeepOuts);

        uncommandedCount = solid.Count;
        Vec2? blocked = null;
        grid.Near(generator.At.XY, sightM, near);
        foreach (var i in near)
        {
            if (i == drone)
                continue;
            var other = generators[i];
            if (other.Envelope is { } envelope)
                solid.Add(envelope);
            if (other is { PositionErrorM: > 0, Envelope: { } believed } && isCareful)
                solid.Add(believed with { RadiusM = other.PositionErrorM });
            if (other.Leg is { } leg)
                solid.Add(leg.Air);
            if (
                !NeedsColumn(other)
                || (NeedsColumn(generator) && (generator.PadDistanceM, drone).CompareTo((other.PadDistanceM, i)) < 0)
            )
            {
                continue;
            }

            // A drone that is landing has no more need of the air above it.
            var topM = other.Order.IsHomeward ? other.At.Z : Math.Max(site.Band.FloorM, other.At.Z);
            var column = Envelope.Column(other.Pad.XY, other.Pad.Z, topM);
            avoided.Add(column);
            if (
                column.DistanceTo(Envelope.Column(generator.At.XY, generator.At.Z, generator.At.Z))
                < 1.15 * site.ClearanceM
            )
            {
                blocked = other.Pad.XY;
            }
        }
        if (!site.Terrain.IsFlat)
            AllowForSlope(generator.At.XY);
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
            var skewM =
                TerrainFollowing.HeightErrorM
                + (site.ClearanceM * site.Terrain.Steepest(other.Line.From, other.Line.To));
            solid[i] = other with { LowM = other.LowM - skewM, HighM = other.HighM + skewM };
        }
    }

    private bool NeedsColumn(TrajectoryGenerator generator) =>
        generator.Order.IsHomeward
            ? generator.Mode != SetpointMode.None && generator.PadDistanceM < 4 * site.ClearanceM
            : generator.IsBelowFloor;

    /// <summary>
    /// Turns as little as will pass the traffic ahead, to the right for choice, and keeps to that side until past.
    /// </summary>
    private Vec2 Steer(TrajectoryGenerator generator, Vec2 preferred, Vec2 aim)
    {
        var (here, own) = (generator.At.XY, generator.Envelope!.Value);
        var roomM = 1.1 * site.ClearanceM;
        var leftM = here.DistanceTo(aim);
        var probe =
            preferred.Unit
            * Math.Min(leftM, (generator.Velocity.XY.LengthSquared / (2 * generator.Spec.MaxAccelMps2)) + (2 * roomM));
        var still = own with { Line = new Segment(here, here) };
        if (Opens(probe))
        {
            generator.Passing = 0;
            return preferred;
        }
        // Where another drone is on the goal itself, circling it gains nothing.
        if (leftM < 2 * roomM && !IsClear(own with { Line = new Segment(aim, aim) }, avoided, roomM, still))
            return default;

        foreach (var radians in Turns)
        {
            foreach (var side in (ReadOnlySpan<int>)[-1, 1])
            {
                var turn = Vec2.AtAngle(side * radians);
                if (generator.Passing == -side || !Opens(probe.Rotated(turn)))
                    continue;
                generator.Passing = side;
                return preferred.Rotated(turn) * Math.Max(0.3, turn.X);
            }
        }
        generator.Passing = -generator.Passing;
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
