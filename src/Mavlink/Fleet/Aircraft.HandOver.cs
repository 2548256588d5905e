using SwarmControl.Engine.Live;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Mavlink.Autopilots;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// Leaves a vehicle to its autopilot. One that cannot be heard may be in a pilot's hands, so it is sent nothing that
/// would act in a pilot's mode.
/// </summary>
internal sealed partial class Aircraft
{
    /// <summary>Longer than the longest link-loss timeout that the preflight allows.</summary>
    private const double WithholdS = 20;

    /// <summary>A mode that the vehicle could not be told to enter, and the turn in which it was wanted.</summary>
    private (uint Mode, int Turn)? undelivered;

    private void HandToAutopilot(uint mode)
    {
        var (from, mine) = (State.Mode, turn);
        bool IsWanted() => turn == mine && State.Mode == from && State.IsArmed;
        Clock.RunDetached(Run());

        async Task Run()
        {
            if (mode == HomeMode)
                await Vehicle.Clock.Until(() => routes?.IsChanging != true);
            if (await Vehicle.Commands.SetModeUrgently(mode, IsWanted))
                return;
            undelivered = Vehicle.IsHeard ? null : (mode, mine);
            note(NotHandedOver(mode, IsWanted));
        }
    }

    /// <summary>Leaves the vehicle to its failsafe, and says so for the operator.</summary>
    private string NotHandedOver(uint mode, Func<bool> isWanted)
    {
        var why = Vehicle.IsHeard ? "did not enter" : "may be in a pilot's hands, so it is not told to enter";
        return $"{why} {Vehicle.Autopilot.ModeName(mode)}; {LeaveToFailsafe(mode, isWanted)}";
    }

    /// <summary>Hands over a vehicle that can be told again, if it is still in the mode that we left it in.</summary>
    private void ResumeHandOver()
    {
        if (undelivered is not var (mode, then) || Vehicle.IsDoubled || !Vehicle.IsModeFresh)
            return;
        undelivered = null;
        if (then == turn && State.IsArmed && State.Mode == sender.Mode)
            HandToAutopilot(mode);
    }

    /// <returns>What the vehicle will do, for the operator.</returns>
    private string LeaveToFailsafe(uint mode, Func<bool> isWanted)
    {
        if (Vehicle.Autopilot == Autopilot.ArduPilot)
        {
            var endS = NowS + (WithholdS * Math.Max(1, Vehicle.Clock.Speed ?? 1));
            station.WithholdHeartbeats(Vehicle, () => NowS < endS && isWanted());
            return "our heartbeats are kept from it, so that its failsafe returns it";
        }
        if (State.Mode == Vehicle.Autopilot.Modes.Stream)
            return "its setpoints have stopped, so its failsafe returns it";

        // PX4's link-loss failsafe would take it from a pilot. A waypoint acts only in Hold.
        if (mode != Vehicle.Autopilot.Modes.Return || deployment.Locate(Vehicle) is not { } at)
            return "if it hears us it holds where it is, so have its pilot land it";
        var above = deployment.ToGeo(Vehicle, at with { Z = ReturnHeights.Of(deployment.Site, index) });
        Clock.RunDetached(Vehicle.Commands.Send(Autopilot.GoTo(above, drone.MaxSpeedMps), isWanted));
        return "if it hears us it climbs to its return height and holds there, so have its pilot bring it home";
    }
}
