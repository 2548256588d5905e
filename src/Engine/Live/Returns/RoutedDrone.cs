using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.Returns;

/// <summary>
/// One drone's setpoint and reservation, from launch to landing. A setpoint is sent only if the air that it needs keeps
/// the rule. Otherwise the drone brakes, which needs no air that it does not already have.
/// </summary>
internal sealed class RoutedDrone(
    Site site,
    ReservedAirspace airspace,
    int index,
    Drone spec,
    Func<int, bool> isInTheWay
)
{
    /// <summary>How often its way and its route are looked at again.</summary>
    private const double ReviewS = 1;

    /// <summary>
    /// A drone this much further than usual from its setpoint has missed some, so they start again from it.
    /// </summary>
    private const double LagM = 0.6;

    /// <summary>How far ahead the course of a drone that a pilot flies is reserved.</summary>
    private const double PilotS = 4;

    /// <summary>A parked drone for which no route is found is not offered to the planner for this long.</summary>
    private const double WithheldS = 20;

    /// <summary>
    /// A parked drone that has not confirmed a route in this time is withheld too. A shared radio is slow.
    /// </summary>
    private const double ConfirmS = 45;

    /// <summary>
    /// While a drone follows setpoints, its position error widens its route by no more than this. All of it would bar
    /// the pads to its own relief.
    /// </summary>
    private const double UnflownErrorM = 2;

    /// <summary>
    /// The last of a climb or descent to the band's edge is this slow, so that a coast stays inside it.
    /// </summary>
    private const double CreepMps = 0.05;

    /// <summary>The wind may have risen by this much since it was measured.</summary>
    private const double GustMps = 0.3;

    /// <summary>A drone this slow coasts and stops within its position error.</summary>
    private const double NearlyStillMps = 0.7;

    private readonly Reservation own = airspace.Drones[index];
    private readonly RouteNavigator navigator = new(site, airspace, index, spec);
    private readonly RouteRenewal renewal = new(site, airspace, index);
    private Order order;
    private SetpointMode mode;
    private Vec3 at,
        velocity;
    private double heardS = double.NegativeInfinity,
        nextReviewS,
        returningS,
        sentS,
        withheldUntilS;
    private bool isReturning,
        hasLeftPad;

    /// <summary>
    /// Whether it still moves while its setpoint is at rest. A new move would add to a speed that the rule has not
    /// seen.
    /// </summary>
    private bool mustBrake;

    /// <summary>The waypoints at which it may be joining its route, since it began to return.</summary>
    private Vec3[] entries = [];

    public bool IsIdle => mode == SetpointMode.None && order.IsHomeward;

    public bool IsHeldUp => renewal.IsHeldUp && !order.IsHomeward;

    private Stop Stop => Stop.Of(at, velocity, spec.MaxAccelMps2, site.Margins.CoastS);

    public void Follow(Order next) => (order, nextReviewS) = (next, next == order ? nextReviewS : 0);

    public DroneView Annotate(double timeS, in DroneView drone) =>
        drone.Status == DroneStatus.Ready && timeS < withheldUntilS
            ? drone with
            {
                Status = DroneStatus.Servicing,
                HasNoRoute = true,
            }
        : drone.Status == DroneStatus.Flying && !isReturning
            ? drone with
            {
                ReturnJ = Math.Max(ReturnJ(drone, own.Stored), ReturnJ(drone, own.Pending)),
            }
        : drone;

    /// <summary>Brings the setpoint and the reservation into line with what the drone reports.</summary>
    public void Observe(double timeS, in DroneView drone, ReturnState state)
    {
        var isNews = drone.HeardS > heardS;
        heardS = drone.HeardS;
        if (drone.Status is DroneStatus.Lost or DroneStatus.Unheard || timeS - heardS >= site.Scenario.Run.LostAfterS)
        {
            // Its failsafe may start at any time, so its air is kept until its battery must be empty.
            (mode, order, own.RouteErrorM) = (SetpointMode.None, default, own.ErrorM);
            own.Intent.Clear();
            // A gauge that has failed reads empty.
            var leftJ = drone.BatteryJ > 0 ? drone.BatteryJ : spec.BatteryJ;
            if (!hasLeftPad || timeS - heardS > leftJ / spec.Power.Watts(spec.Power.EnduranceSpeedMps))
                own.FreeAll();
            return;
        }
        if (!isNews)
            return;

        own.ErrorM = Math.Max(0, drone.ErrorM - site.Margins.TrackingM);
        own.RouteErrorM = mode == SetpointMode.Fly ? Math.Min(own.ErrorM, UnflownErrorM) : own.ErrorM;
        own.PilotedCourse = null;
        if (own.Pending is { } pending && state.Stored == pending.Route)
            (own.Stored, own.Pending, own.Former, nextReviewS) = (pending, null, null, 0);
        else if (state.Stored is null && drone.Status != DroneStatus.Overridden)
            (own.Stored, own.Former) = (null, own.Stored ?? own.Former);
        if (state.Rejected is not null && state.Rejected == own.Pending?.Route)
            renewal.Withdraw(timeS);
        var (place, speed) = (site.Terrain.ToLocal(drone.At), site.Terrain.ToLocal(drone.Velocity, drone.At.XY));
        switch (drone.Status)
        {
            case DroneStatus.Ready when mode != SetpointMode.Launch:
            case DroneStatus.Servicing:
                Park(drone);
                break;
            case DroneStatus.Ready when order.IsHomeward:
                // The launch is called off. Its air is kept for one more report, in case it has just heard it.
                mode = SetpointMode.None;
                break;
            case DroneStatus.Launching:
                (mode, hasLeftPad) = (SetpointMode.Launch, true);
                break;
            case DroneStatus.Overridden:
                FollowPilot(timeS, place, speed, isAirborne: drone.At.Z - drone.Pad.Z > airspace.Geometry.ErrorM);
                break;
            case DroneStatus.Flying when !state.IsReturning:
                FollowFlight(timeS, place + (speed * (timeS - heardS)), speed);
                break;
            case DroneStatus.Flying or DroneStatus.Landing:
                FollowReturn(timeS, place, speed, drone.Status == DroneStatus.Flying);
                break;
        }
    }

    public Setpoint Steer(double timeS, in DroneView drone)
    {
        var isParked = mode == SetpointMode.None && drone.Status == DroneStatus.Ready && !order.IsHomeward;
        var mustHold = mode == SetpointMode.Fly && order.IsHomeward && !MayReturn();
        var mustSlow = order.IsHomeward && velocity.XY.Length > site.Margins.ReturnFromMps;
        if (mode == SetpointMode.Fly && order.IsHomeward && !mustHold && !mustSlow)
            BeginReturn(timeS);
        var wanted = mustHold ? new Order(TaskType.Hold, site.Terrain.ToAgl(Stop.Early), 0) : order;
        if ((isParked || mode == SetpointMode.Fly) && (mustHold || !mustSlow) && timeS >= nextReviewS)
            Review(timeS, drone, wanted.Goal);
        if (isParked && own is { Stored: not null, Pending: null })
        {
            (mode, hasLeftPad, at) = (SetpointMode.Launch, true, at with { Z = at.Z + site.Margins.HandOverM });
        }
        else if (mode == SetpointMode.Fly)
        {
            Advance(
                timeS,
                drone,
                mustHold || mustSlow || mustBrake || own.Stored is null
                    ? default
                    : navigator.Velocity(at, velocity, order, timeS)
            );
        }

        var charges =
            mode == SetpointMode.Fly
            && order.Task == TaskType.Charge
            && Math.Max(site.Terrain.ToAgl(at).DistanceTo(order.Goal), drone.At.DistanceTo(order.Goal))
                < site.Margins.OnSpotM;
        return new Setpoint(mode, at, velocity, charges, own.Newest?.Route);
    }

    private void Park(in DroneView drone)
    {
        if (
            hasLeftPad
            || order.IsHomeward
            || drone.Status == DroneStatus.Servicing
            || drone.Pad.DistanceTo(airspace.Pads[index]) > 1 + site.Margins.TrackingM
        )
        {
            own.FreeAll();
            renewal.Reset();
        }
        if (own.Newest is null)
            airspace.Pads[index] = drone.Pad;
        (mode, at, velocity, hasLeftPad, isReturning) = (
            SetpointMode.None,
            site.Terrain.ToLocal(airspace.Pads[index]),
            default,
            false,
            false
        );
    }

    private void FollowPilot(double timeS, Vec3 place, Vec3 speed, bool isAirborne)
    {
        (mode, order, hasLeftPad) = (SetpointMode.None, default, true);
        var course = Stop.Between(place, place + (speed * PilotS)).With(place);
        own.FreeBefore(double.PositiveInfinity);
        own.Add(timeS, course);
        own.PilotedCourse = isAirborne ? course : null;

        // A failsafe flies its route, so the legs to that stay reserved for as long as no other drone has their air.
        foreach (var entry in airspace.Entries(Stop.Between(place, place), own.Stored, own.Pending, own.Former))
        {
            if (new Hull(place, entry) is var leg && airspace.IsClear(index, leg, -airspace.Geometry.ErrorM))
                own.Add(timeS, leg);
        }
    }

    private void FollowFlight(double timeS, Vec3 place, Vec3 speed)
    {
        // An order to return takes a moment to act, and until then the drone has the air of its last setpoints.
        if (
            mode == SetpointMode.Return
            && !isReturning
            && order.IsHomeward
            && timeS - returningS < site.Scenario.Run.LostAfterS
        )
        {
            return;
        }
        var isAdrift =
            mode != SetpointMode.Fly || mustBrake || place.DistanceTo(at) > LagM + (2 * site.Margins.TrackingM);
        (mode, isReturning, hasLeftPad) = (SetpointMode.Fly, false, true);
        if (isAdrift)
        {
            (at, velocity, nextReviewS, mustBrake) = (place, speed, 0, false);
            if (!airspace.Admits(index, Stop, 0, own.Stored, own.Pending))
            {
                // It has coasted, and may not be told a speed from which it could coast again.
                airspace.Reserve(index, timeS, Stop.Of(at, velocity, spec.MaxAccelMps2, coastS: 0));
                (velocity, mustBrake) = (default, speed.Length > NearlyStillMps);
            }
            airspace.Reserve(index, timeS, Stop);
        }
        own.FreeBefore(Math.Min(heardS - site.Margins.CoastS, timeS - (2 * Timing.TickS)));
    }

    private void FollowReturn(double timeS, Vec3 place, Vec3 speed, bool mayTakeBack)
    {
        var wasTakenBack = mode == SetpointMode.Fly && isReturning;
        if (!isReturning && mode != SetpointMode.Return)
            BeginReturn(timeS);
        (mode, isReturning, hasLeftPad, at, velocity) = (SetpointMode.Return, true, true, place, speed);

        // Once it has stopped and turned, it needs only the rest of its joining leg.
        var stoppedS = returningS + site.Margins.CoastS + (spec.MaxSpeedMps / spec.MaxAccelMps2);
        if (timeS > stoppedS && own.Stored is { } route)
        {
            if (route.Passes(place, airspace.Geometry.ErrorM))
                entries = [];
            own.FreeBefore(wasTakenBack ? heardS - site.Margins.CoastS : double.PositiveInfinity);
            foreach (var entry in entries)
                own.Add(timeS, new Hull(place, entry));
        }

        var isWanted = !order.IsHomeward || MustWaitForRoute(place);
        if (
            mayTakeBack
            && isWanted
            && site.Terrain.ToAgl(place).Z >= site.Band.FloorM - airspace.Geometry.ErrorM
            && own.Stored is not null
        )
        {
            at += speed * (timeS - heardS);
            if (
                airspace.Admits(index, Stop, 0, own.Stored, own.Pending)
                || order.IsHomeward && airspace.IsClear(index, Stop.With(Stop.To), 0)
            )
            {
                (mode, nextReviewS) = (SetpointMode.Fly, 0);
                airspace.Reserve(index, timeS, Stop);
            }
        }
    }

    private void BeginReturn(double timeS)
    {
        // A silent drone began from any of its last setpoints, and may be anywhere on its way by now.
        entries = [.. own.Entries.Concat(airspace.Entries(Stop, own.Stored, own.Pending)).Distinct()];
        (mode, returningS) = (SetpointMode.Return, timeS);
        own.Intent.Clear();
    }

    private bool MayReturn() =>
        own.Stored is null
            ? order.Task == TaskType.LowBatteryReturn && renewal.Failures >= RouteRenewal.MostFailures
            : !MustWaitForRoute(at);

    /// <summary>
    /// A drone whose route is barred waits for another. If none is found, a low battery crosses a zone, but it still
    /// waits for a pilot's drone: the vehicle is handed to its autopilot when it reaches its reserve.
    /// </summary>
    private bool MustWaitForRoute(Vec3 from) =>
        renewal.Failures > 0 && order.Task == TaskType.LowBatteryReturn
            ? own.Stored is { } route && airspace.MeetsPilot(index, route, from)
            : renewal.IsBarred(own.Stored, from) || renewal.IsBarred(own.Pending, from);

    private void Review(double timeS, DroneView drone, AglVec3 goal)
    {
        nextReviewS = timeS + ReviewS;
        navigator.Review(at, goal);
        var (before, usableJ) = (own.Newest, drone.BatteryJ - spec.ReserveJ);
        renewal.Review(timeS, Stop, goal, navigator, isInTheWay(index), route =>
            own.Stored is null
            || renewal.IsBarred(own.Stored, at)
            || ReturnJ(drone, route) <= Math.Max(usableJ, ReturnJ(drone, own.Stored))
        );
        if (own.Newest != before)
        {
            sentS = timeS;
            navigator.Review(at, goal);
            if (mode == SetpointMode.Fly)
                airspace.Reserve(index, timeS, Stop);
        }
        var isUnconfirmed = own.Pending is not null && timeS - sentS > ConfirmS;
        if (mode == SetpointMode.None && (renewal.Failures >= RouteRenewal.MostFailures || isUnconfirmed))
        {
            withheldUntilS = timeS + WithheldS;
            renewal.Reset();
        }
    }

    private double ReturnJ(in DroneView drone, ReservedRoute? route) =>
        route is null ? 0 : ReturnEnergy.Joules(site, drone, at, route);

    private void Advance(double timeS, in DroneView drone, Vec3 preferred)
    {
        if (drone.WindMps != default)
        {
            var topMps = spec.TopSpeedMps(preferred.XY.Unit, drone.WindMps + (drone.WindMps.Unit * GustMps)) - GustMps;
            preferred = preferred.XY.Capped(Math.Max(0.1, topMps)).AtHeight(preferred.Z);
        }
        if (velocity == default && preferred.Length < 0.001)
        {
            own.Renew(timeS);
            return;
        }
        velocity = Filter(preferred);
        airspace.Reserve(index, timeS, Stop);
        at += velocity * Timing.TickS;
    }

    /// <summary>The velocity for the next tick that keeps the rule and is nearest the preferred one.</summary>
    private Vec3 Filter(Vec3 preferred)
    {
        var before = Stop;
        var isInTheWrong = (bool?)null;
        var creepMps = Math.Clamp(preferred.Z, -CreepMps, CreepMps);
        ReadOnlySpan<Vec3> choices =
        [
            preferred,
            new(0, 0, preferred.Z),
            preferred with
            {
                Z = creepMps,
            },
            preferred with
            {
                Z = 0,
            },
        ];
        foreach (var wanted in choices)
        {
            var next = spec.Towards(velocity, wanted, Timing.TickS);
            if (Admits(next))
                return next;
            isInTheWrong ??= !airspace.Admits(index, Stop.Between(at, at), 0, own.Stored, own.Pending);
            var stop = Stop.Of(at, next, spec.MaxAccelMps2, site.Margins.CoastS);
            if (isInTheWrong.Value && airspace.IsNoWorse(index, stop, before))
                return next;
        }
        return Braking();
    }

    /// <summary>
    /// Over a slope a drone that levels off as it brakes can leave the band, so there it may go on sinking or climbing.
    /// </summary>
    private Vec3 Braking()
    {
        var level = spec.Towards(velocity, default, Timing.TickS);
        var sloping = level with { Z = velocity.Z };
        return !site.Terrain.IsFlat && velocity.XY != default && !Admits(level) && Admits(sloping) ? sloping : level;
    }

    private bool Admits(Vec3 next) =>
        airspace.Admits(index, Stop.Of(at, next, spec.MaxAccelMps2, site.Margins.CoastS), 0, own.Stored, own.Pending);
}
