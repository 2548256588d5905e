using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.Flight;

/// <summary>
/// Flies one drone's setpoint as if it were alone in the air: up its pad's column, round the zones to its goal, and down again.
/// The setpoint obeys the drone's limits, so a drone can follow it exactly.
/// </summary>
internal sealed class Pilot(Site site, Drone spec)
{
    private const double OverPadM = 0.3;
    private const double LevelM = 0.005;

    private Route? route;
    private int leg;

    public Drone Spec => spec;

    public Order Order { get; set; }

    public SetpointMode Mode { get; set; }

    public Vec3 At { get; set; }

    public Vec3 Velocity { get; set; }

    public Vec3 Pad { get; set; }

    /// <summary>The air that it occupies, or null on the ground.</summary>
    public Envelope? Envelope { get; set; }

    /// <summary>The waypoint of a drone that flies legs, the air between it and the drone, and when it was given.</summary>
    public (Vec3 To, Envelope Air, double SinceS)? Leg { get; set; }

    /// <summary>The side on which it is passing traffic: -1 right, 1 left, 0 when it is not.</summary>
    public int Passing { get; set; }

    public bool IsBelowFloor => At.Z < site.FloorM - LevelM;

    public double PadDistanceM => At.XY.DistanceTo(Pad.XY);

    public bool IsDescending => Order.IsHomeward && PadDistanceM < OverPadM && Velocity.XY.Length < OverPadM;

    public bool HasDescended => IsDescending && At.Z < Pad.Z + site.Margins.HandOverM + LevelM;

    /// <summary>The velocity that it would like, and the place on the ground plan that it is making for.</summary>
    public (Vec3 Velocity, Vec2 Aim) Wish(double timeS)
    {
        if (IsDescending) return (Toward(Pad.XY, PadDistanceM, OverPadM / 2).AtHeight(Climb(Pad.Z + site.Margins.HandOverM)), Pad.XY);

        var heightM = Order.IsHomeward ? GlideHeightM() : Order.Goal.Z;
        if (IsBelowFloor) return (new Vec3(0, 0, Climb(heightM)), At.XY);

        if (Order.Errand == Errand.Loiter && site.Circuit!.Velocity(At.XY, Order.Goal.XY, timeS) is var round) return (round.AtHeight(Climb(heightM)), At.XY + round);

        var (aim, leftM) = Navigate(Order.IsHomeward ? Pad.XY : Order.Goal.XY);
        return (Toward(aim, leftM, Order.IsHomeward ? spec.HomingSpeedMps : Order.SpeedMps).AtHeight(Climb(heightM)), aim);
    }

    /// <summary>Sinks from the homebound lane in time to cross the pads just above the drones that are in their columns.</summary>
    private double GlideHeightM()
    {
        var lowestM = Math.Min(site.FloorM + (1.2 * site.ClearanceM), site.HomeboundAltM);
        return Math.Min(site.HomeboundAltM, lowestM + (PadDistanceM * spec.MaxClimbMps / spec.HomingSpeedMps));
    }

    private (Vec2 Aim, double LeftM) Navigate(Vec2 goal)
    {
        var (here, router) = (At.XY, site.Router);
        if (router.Fence.IsEmpty) return (goal, here.DistanceTo(goal));

        if (route is null || route.Points[^1] != goal || !router.IsClear(here, route.Points[leg])) (route, leg) = (router.Find(here, goal), 1);
        if (route is null) return (here, 0);
        var points = route.Points;
        while (leg + 1 < points.Length && router.IsClear(here, points[leg + 1]) && !router.Fence.Contains(here)) leg++;

        var leftM = here.DistanceTo(points[leg]);
        if (leg + 1 == points.Length) return (goal, leftM);
        // Reach a corner no faster than the turn there allows: at full speed for a slight one, slowly for a hairpin.
        var next = points[leg + 1] - points[leg];
        var straightness = Math.Max(0.1, (points[leg] - here).Unit.Dot(next.Unit));
        return (points[leg], leftM + (straightness * Math.Min(next.Length, spec.MaxSpeedMps * spec.MaxSpeedMps / spec.MaxAccelMps2)));
    }

    private Vec2 Toward(Vec2 aim, double leftM, double speedMps) => (aim - At.XY).Unit * Math.Min(speedMps, Approach(leftM));

    private double Climb(double heightM) => Math.Sign(heightM - At.Z) * Approach(Math.Abs(heightM - At.Z));

    /// <summary>A speed from which it stops within a distance, braking short of its limit and easing off at the end.</summary>
    private double Approach(double metres)
    {
        var braking = 0.75 * spec.MaxAccelMps2;
        var easing = braking * 3 * Loop.TickS;
        return Math.Sqrt((2 * braking * metres) + (easing * easing)) - easing;
    }
}
