using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Mavlink.Autopilots;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// Hands a vehicle to its return route and takes it back. A return stays ours only if we ordered it or a lost link
/// began it.
/// </summary>
internal sealed partial class Aircraft
{
    /// <summary>PX4 enters Offboard only once setpoints have been coming.</summary>
    private const double LeadS = 0.5;

    /// <summary>Between rounds of orders that have had no effect.</summary>
    private const double RetryS = 1;

    /// <summary>A vehicle that leaves its route this long after our last setpoint did not do so for us.</summary>
    private const double SteeredLatelyS = 4;

    /// <summary>Both are null where the site has no return routes.</summary>
    private readonly RouteStore? routes;
    private readonly ReturnCause? cause;

    /// <summary>The return that it was last seen on.</summary>
    private (double FirstS, double LastS, bool IsOurs, bool WasInFailsafe)? onRoute;

    /// <summary>The change to or from its route that is under way, and the turn that makes it.</summary>
    private (uint Mode, int Turn) change = (0, -1);
    private double? leftToFailsafeS;

    public ReturnState Return => new(routes?.Stored, IsReturning, routes?.Rejected);

    private Modes Modes => Vehicle.Autopilot.Modes;

    /// <summary>The mode in which its autopilot brings it home.</summary>
    private uint HomeMode => routes is null ? Modes.Return : Modes.Route;

    private bool IsReturning =>
        routes is not null
        && State.IsArmed
        && State.Mode == Modes.Route
        && (Status is DroneStatus.Flying or DroneStatus.Landing || (Status == DroneStatus.Launching && isTakingOff));

    /// <summary>
    /// Whether a vehicle that has disarmed came down by its route, perhaps while it could not be heard.
    /// </summary>
    private bool HasLandedByRoute =>
        routes is not null
        && IsOnPad
        && (State.Mode == Modes.Route || State.Mode == Modes.Mission || State.Mode == Modes.Stream)
        && (onRoute is not null || leftToFailsafeS is not null);

    /// <summary>Guidance may then still want the route that it has flown.</summary>
    private bool HasJustLanded => NowS - groundedS < LateHeartbeatS;

    private bool IsChangingTo(uint mode) => change == (mode, turn);

    private void ForgetRoute()
    {
        routes?.Forget();
        (onRoute, leftToFailsafeS) = (null, null);
    }

    /// <returns>Whether the vehicle has been dealt with for this tick.</returns>
    private bool FollowRoute(Setpoint setpoint)
    {
        if (routes is null)
            return false;
        if (reboots != State.Reboots)
            routes.Forget();
        var isFlying = Status == DroneStatus.Flying;
        var mustReturn = isFlying && (setpoint.Mode == SetpointMode.Return || HasStayedSilent);
        routes.Keep(
            setpoint.Route,
            State.IsArmed
                ? isFlying && !mustReturn && onRoute is null
                : Status is DroneStatus.Ready or DroneStatus.Servicing && reboots == State.Reboots && !HasJustLanded
        );

        var mustFly = isFlying && !mustReturn && setpoint.Mode == SetpointMode.Fly;
        if (mustReturn && !IsReturning && !IsChangingTo(Modes.Route))
            Change(Modes.Route, HandToRoute);
        else if (mustFly && IsReturning && onRoute is { IsOurs: true } && !IsChangingTo(Modes.Stream))
            BeginTakeBack();
        else if ((mustFly && IsChangingTo(Modes.Route)) || (mustReturn && IsChangingTo(Modes.Stream)))
            turn++;

        if (IsReturning && IsChangingTo(Modes.Stream))
            sender.Steer(deployment.Locate(Vehicle) ?? default, default);
        else if (IsReturning)
            sender.Stop();
        else if (mustReturn)
            sender.Release();
        return IsReturning || mustReturn;
    }

    /// <returns>Why the vehicle is no longer ours, if it is not.</returns>
    private string? WatchRoute()
    {
        var isInFailsafe = Vehicle.Autopilot.IsInFailsafe(State.Heartbeat);
        if (Status == DroneStatus.Launching)
            (Status, holdAt, allowed, turn) = (DroneStatus.Flying, null, [(Modes.Stream, double.MaxValue)], turn + 1);
        // ArduCopter's failsafe ends without a trace if we stop withholding heartbeats before we hear it again.
        var mayBeLostLink =
            cause!.MayBeLostLink || (Vehicle.Autopilot == Autopilot.ArduPilot && NowS - leftToFailsafeS >= WithholdS);
        if (onRoute is null && !cause.IsOurOrder && !mayBeLostLink)
            return $"was switched to {Vehicle.ModeName} by a pilot or a failsafe";
        var (firstS, _, isOurs, wasInFailsafe) = onRoute ?? (NowS, NowS, cause.IsOurOrder, false);
        // PX4's failsafe ends in Return only when someone chooses that mode.
        if (wasInFailsafe && !isInFailsafe && !cause.IsOurOrder)
            return $"was switched to {Vehicle.ModeName} by a pilot";
        if (!isOurs && cause.StatusS >= firstS)
        {
            if (cause.OtherTrouble is { } trouble)
                return $"is returning, and {trouble}";
            isOurs = true;
            note("lost our link, and is on its return route");
        }

        onRoute = (firstS, NowS, isOurs, isInFailsafe);
        if (Status == DroneStatus.Flying && isOurs && IsOnPad && HeightOverPadM < deployment.Site.Margins.HandOverM)
            (Status, allowed, turn) = (DroneStatus.Landing, [.. allowed, (Modes.Land, double.MaxValue)], turn + 1);
        return null;
    }

    /// <summary>Notes the end of a return. It is remembered for a while, for a heartbeat that was overtaken.</summary>
    /// <returns>Why the vehicle is no longer ours, if it is not.</returns>
    private string? WatchOffRoute()
    {
        if (State.HeardS(0) > leftToFailsafeS && !IsChangingTo(Modes.Route))
            leftToFailsafeS = null;
        if (onRoute is not { LastS: var lastS } || Status != DroneStatus.Flying)
            return null;
        if (sender.SteeredS < lastS - SteeredLatelyS)
            return $"was switched to {Vehicle.ModeName} by a pilot or another ground station";
        if (NowS - lastS > LateHeartbeatS)
            (onRoute, leftToFailsafeS) = (null, null);
        return null;
    }

    private double? HeightOverPadM =>
        deployment.Locate(Vehicle)?.Z - deployment.Scenario.Terrain.ToLocal(drone.Pad!.Value).Z;

    private void Change(uint mode, Func<Func<bool>, Task> script)
    {
        change = (mode, turn + 1);
        Begin(DroneStatus.Flying, async ours =>
        {
            await script(ours);
            if (ours())
                change = (0, -1);
        });
    }

    private async Task HandToRoute(Func<bool> ours)
    {
        bool IsWanted() => ours() && State.Mode == Modes.Stream && State.IsArmed;
        leftToFailsafeS = null;
        await Vehicle.Clock.Until(() => !routes!.IsChanging);
        while (IsWanted() && !await Vehicle.Commands.SetModeUrgently(Modes.Route, IsWanted))
        {
            if (leftToFailsafeS is null)
            {
                leftToFailsafeS = NowS;
                note(NotHandedOver(Modes.Route, IsWanted));
            }
            await Vehicle.Clock.Until(() => !IsWanted(), RetryS);
        }
    }

    /// <summary>A return that something else has come to need is not cancelled.</summary>
    private void BeginTakeBack()
    {
        if ((cause!.OtherTrouble ?? (State.Charge < drone.Reserve ? "has reached its reserve" : null)) is { } trouble)
            GiveUpControl($"is returning, and {trouble}");
        else if (Vehicle.IsHeard && cause.StatusS > NowS - SteeredLatelyS)
            Change(Modes.Stream, TakeBack);
    }

    private async Task TakeBack(Func<bool> ours)
    {
        bool IsWanted() => ours() && IsReturning && cause!.OtherTrouble is null;
        if (sender.MustLead)
            await Vehicle.Clock.Delay(LeadS);
        if (IsWanted() && !await Vehicle.Commands.SetModeUrgently(Modes.Stream, IsWanted))
            await Vehicle.Clock.Until(() => !IsWanted(), RetryS);
    }
}
