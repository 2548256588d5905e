using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.Flight;

/// <summary>
/// Flies one drone's setpoint as if it were alone in the air: up its pad's column, round the zones to its goal, and
/// down again. The setpoint obeys the drone's limits, so a drone can follow it exactly.
/// </summary>
internal sealed class TrajectoryGenerator(Site site, Drone spec)
{
    /// <summary>Within this distance of its pad, and slower than this a second, a drone starts down.</summary>
    private const double OverPadM = 0.3;

    /// <summary>A height counts as reached within this, since the approach to it only eases off.</summary>
    private const double LevelM = 0.005;

    /// <summary>The share of the climb rate that a change of height may take from following the ground.</summary>
    private const double OwnClimbShare = 0.5;

    /// <summary>The wind may have risen by this much since it was measured.</summary>
    private const double GustMps = 0.3;

    private Route? route;
    private Router? routedBy;
    private int leg;

    public Drone Spec => spec;

    public Order Order { get; set; }

    public SetpointMode Mode { get; set; }

    public AglVec3 At { get; set; }

    public AglVec3 Velocity { get; set; }

    public AglVec3 Pad { get; set; }

    public Vec2 WindMps { get; set; }

    /// <summary>How much further from its setpoint than usual its drone may be, by its own account.</summary>
    public double PositionErrorM { get; set; }

    /// <summary>The zones that it knows of.</summary>
    public ZoneMap Zones { get; set; } = site.Zones;

    /// <summary>The zones that it keeps out of.</summary>
    public Router Router => Order.Task == TaskType.LowBatteryReturn && routedBy is not null ? routedBy : Zones.Router;

    /// <summary>The air that it occupies, or null on the ground.</summary>
    public Envelope? Envelope { get; set; }

    /// <summary>
    /// The waypoint of a drone that flies legs, the air between it and the drone, and when it was given.
    /// </summary>
    public (AglVec3 To, Envelope Air, double SinceS)? Leg { get; set; }

    /// <summary>The side on which it is passing traffic: -1 right, 1 left, 0 when it is not.</summary>
    public int Passing { get; set; }

    public bool IsBelowFloor => At.Z < site.Band.FloorM - LevelM;

    public double PadDistanceM => At.XY.DistanceTo(Pad.XY);

    public bool IsDescending => Order.IsHomeward && PadDistanceM < OverPadM && Velocity.XY.Length < OverPadM;

    public bool HasDescended => IsDescending && At.Z < Pad.Z + site.Margins.HandOverM + LevelM;

    /// <summary>The speed that is planned for in a wind.</summary>
    public static double TopSpeedMps(Drone spec, Vec2 direction, Vec2 windMps) =>
        Math.Max(0.1, spec.TopSpeedMps(direction, windMps + (windMps.Unit * GustMps)) - GustMps);

    /// <summary>The velocity nearest a wanted one that it can have a tick from now.</summary>
    public AglVec3 Towards(AglVec3 wanted)
    {
        if (WindMps != default)
            wanted = wanted.XY.Capped(TopSpeedMps(spec, wanted.XY.Unit, WindMps)).AboveGround(wanted.Z);
        if (site.Terrain.IsFlat)
            return spec.Towards(Velocity, wanted, Timing.TickS);

        // The ground's rise and the drone's own climb share one limit.
        var (following, topMps) = (spec.Over(site.Terrain), spec.MaxClimbMps);
        var ownMps = Math.Clamp(wanted.Z, -OwnClimbShare * topMps, OwnClimbShare * topMps);
        var speedMps = following.SpeedMps(At.XY, wanted.XY.Unit, Math.Min(spec.MaxSpeedMps, wanted.XY.Length), ownMps);
        var riseMps = site.Terrain.RiseMps(At.XY, Velocity.XY);
        var climbMps = Math.Clamp(wanted.Z, Math.Min(0, -topMps - riseMps), Math.Max(0, topMps - riseMps));
        return spec.Towards(Velocity, wanted.XY.Capped(speedMps).AboveGround(climbMps), Timing.TickS);
    }

    /// <summary>The velocity that it would like, and the place on the ground plan that it is making for.</summary>
    public (AglVec3 Velocity, Vec2 Aim) PreferredVelocity(double timeS)
    {
        if (IsDescending)
        {
            return (
                Toward(Pad.XY, PadDistanceM, OverPadM / 2).AboveGround(Climb(Pad.Z + site.Margins.HandOverM)),
                Pad.XY
            );
        }

        var heightM = Order.IsHomeward ? GlideHeightM() : Order.Goal.Z;
        if (IsBelowFloor)
            return (new AglVec3(0, 0, Climb(heightM)), At.XY);

        if (Order.Task == TaskType.Loiter && site.Loiter!.Velocity(At.XY, Order.Goal.XY, timeS) is var round)
            return (round.AboveGround(Climb(heightM)), At.XY + round);

        var (aim, leftM) = Navigate(Order.IsHomeward ? Pad.XY : Order.Goal.XY);
        return (
            Toward(aim, leftM, Order.IsHomeward ? spec.HomingSpeedMps : Order.SpeedMps).AboveGround(Climb(heightM)),
            aim
        );
    }

    /// <summary>
    /// Sinks from the homebound lane in time to cross the pads just above the drones that are in their columns.
    /// </summary>
    private double GlideHeightM()
    {
        var lowestM = Math.Min(site.Band.FloorM + (1.2 * site.ClearanceM), site.Band.HomeboundM);
        return Math.Min(site.Band.HomeboundM, lowestM + (PadDistanceM * spec.MaxClimbMps / spec.HomingSpeedMps));
    }

    private (Vec2 Aim, double LeftM) Navigate(Vec2 goal)
    {
        var (here, router) = (At.XY, Zones.Router);
        // A drone that new zones have walled in crosses them, because its other choice is to fall among them.
        if (Zones.HasNewZones && Order.Task == TaskType.LowBatteryReturn && router.Find(here, goal) is null)
            router = Zones.InitialRouter;
        (route, routedBy) = (router == routedBy ? route : null, router);
        if (router.Fence.IsEmpty)
            return (goal, here.DistanceTo(goal));

        if (route is null || route.Points[^1] != goal || !router.IsClear(here, route.Points[leg]))
            (route, leg) = (router.Find(here, goal), 1);
        if (route is null)
            return (here, 0);
        var points = route.Points;
        while (leg + 1 < points.Length && router.IsClear(here, points[leg + 1]) && !router.Fence.Contains(here))
            leg++;

        var leftM = here.DistanceTo(points[leg]);
        if (leg + 1 == points.Length)
            return (goal, leftM);
        // Reach a corner no faster than the turn there allows: at full speed for a slight one, slowly for a hairpin.
        var next = points[leg + 1] - points[leg];
        var straightness = Math.Max(0.1, (points[leg] - here).Unit.Dot(next.Unit));
        return (
            points[leg],
            leftM + (straightness * Math.Min(next.Length, spec.MaxSpeedMps * spec.MaxSpeedMps / spec.MaxAccelMps2))
        );
    }

    private Vec2 Toward(Vec2 aim, double leftM, double speedMps) =>
        (aim - At.XY).Unit * Math.Min(speedMps, Approach(leftM));

    private double Climb(double heightM) => Math.Sign(heightM - At.Z) * Approach(Math.Abs(heightM - At.Z));

    /// <summary>
    /// A speed from which it stops within a distance, braking short of its limit and easing off at the end.
    /// </summary>
    private double Approach(double metres)
    {
        var braking = spec.BrakingMps2;
        var easing = braking * 3 * Timing.TickS;
        return Math.Sqrt((2 * braking * metres) + (easing * easing)) - easing;
    }
}
