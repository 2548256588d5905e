using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// The steps of a launch, a hand-over and a landing. Each is confirmed by telemetry, and stops when the vehicle is no
/// longer ours.
/// </summary>
internal sealed partial class Aircraft
{
    /// <summary>PX4 ends a take-off within 0.8 m of its height by default, which is much of a low one.</summary>
    private const double TakeOffShortfallM = 0.9;

    /// <summary>Above this, a vehicle is out of its own downwash and its climb is steady.</summary>
    public const double ClearOfGroundM = 2;

    /// <summary>The turn of a launch that sends setpoints ahead of the mode that takes them.</summary>
    private int leadingTurn = -1;

    private Vec3 OwnClimb => new(0, 0, Math.Max(0, Degrees.Velocity(State.Position).Z));

    /// <param name="script">Is given a way to tell whether it is still the one in charge.</param>
    private void Begin(DroneStatus status, Func<Func<bool>, Task> script)
    {
        var mine = ++turn;
        Status = status;
        Clock.RunDetached(Run());

        async Task Run()
        {
            scripts++;
            try
            {
                await script(() => turn == mine);
            }
            catch (RefusedException refusal)
            {
                if (turn == mine)
                    Abandon(refusal.Message);
            }
            scripts--;
        }
    }

    /// <summary>A vehicle in the air that will not follow us is sent home by its own autopilot.</summary>
    private void Abandon(string why)
    {
        if (Status == DroneStatus.Launching && !State.IsArmed && !double.IsInfinity(armedS))
        {
            GiveUpControl("was disarmed during its launch");
            return;
        }
        if (Status == DroneStatus.Launching && !Readiness.IsAirborne(Vehicle))
        {
            var then = ++failedLaunches < MostFailedLaunches ? "" : "; it stays down until it is powered up again";
            note($"did not launch: {why}{then}");
            Ground(StandClearS);
            return;
        }
        var (wasOurs, modes) = (Status != DroneStatus.Overridden, Vehicle.Autopilot.Modes);
        var mode = Status == DroneStatus.Launching ? modes.Land : HomeMode;
        GiveUpControl($"is not following us ({why})");
        if (wasOurs)
            HandToAutopilot(mode);
    }

    private async Task Enter(uint mode, Func<bool> ours)
    {
        var from = State.Mode;
        allowed = [.. allowed.Where(entry => NowS < entry.UntilS), (from, double.MaxValue), (mode, double.MaxValue)];
        await Vehicle.Commands.SetMode(mode, ours);
        if (ours())
        {
            allowed =
            [
                .. allowed.Select(entry =>
                    (entry.Mode, entry.Mode == mode ? double.MaxValue : Math.Min(entry.UntilS, NowS + LateHeartbeatS))
                ),
            ];
        }
    }

    private async Task Launch(Func<bool> ours)
    {
        var (autopilot, heightM) = (Vehicle.Autopilot, deployment.Site.Margins.HandOverM);
        (isTakingOff, armedS) = (false, double.PositiveInfinity);
        await Enter(autopilot.Modes.Hold, ours);
        await Vehicle.Commands.Arm(ours);
        (isTakingOff, armedS) = (true, NowS);
        var groundM = State.Position.Alt / 1000.0;
        double ClimbedM() => (State.Position.Alt / 1000.0) - groundM;

        if (ours())
            allowed = [.. allowed, (autopilot.Modes.TakeOff, double.MaxValue)];
        if (autopilot.LimitClimb(deployment.Site.Scenario.Fleet.Drones[index].MaxClimbMps) is { } limit)
            await Vehicle.Commands.Send(limit, ours, attempts: 3);
        // A setpoint would replace the climb, so none is sent until it is over.
        await Vehicle.Commands.Achieve(
            "take off",
            autopilot.TakeOff(groundM, heightM),
            () => ClimbedM() > 0.5 || State.Landed is LandedState.TakingOff or LandedState.InAir,
            () => ours() && State.IsArmed
        );
        var enoughM = Math.Min(0.7 * heightM, Math.Max(0.5, heightM - TakeOffShortfallM));
        var isStreamed = deployment.Control == Control.Stream;
        leadingTurn = ours() && sender.MustLead ? turn : -1;
        if (
            !await Vehicle.Clock.Until(
                () =>
                    !ours()
                    || (
                        isStreamed
                            ? ClimbedM() > Math.Min(enoughM, ClearOfGroundM)
                            : ClimbedM() > enoughM && State.Mode == autopilot.Modes.Hold
                    ),
                30
            )
        )
        {
            throw new RefusedException($"{Vehicle} climbed only {ClimbedM():0.#} m of {heightM} m");
        }

        await (isStreamed ? TakeControlInClimb(ours, () => ClimbedM() > enoughM) : TakeControl(ours));
        failedLaunches = 0;
        // It would otherwise catch up with its first setpoints at its own limit.
        if (autopilot.LimitClimb(drone.MaxClimbMps) is { } again)
            await Vehicle.Commands.Send(again, ours, attempts: 3);
    }

    /// <summary>Guidance goes on with the take-off's climb. A stop between them would cost some seconds.</summary>
    private async Task TakeControlInClimb(Func<bool> ours, Func<bool> isAtTop)
    {
        // PX4 goes from Hold to its take-off, and back at the top, which ends a change of mode that is under way.
        // A Hold that begins lower down is a pilot's.
        const int OwnChanges = 2;
        for (var changes = 0; ours(); changes++)
        {
            var from = State.Mode;
            try
            {
                await Enter(sender.Mode, ours);
                break;
            }
            catch (RefusedException) when (State.Mode != from && State.Mode == Modes.Hold && !isAtTop() && ours())
            {
                GiveUpControl($"was switched to {Vehicle.ModeName} by a pilot or a failsafe");
            }
            catch (RefusedException)
                when (changes < OwnChanges
                    && State.Mode != from
                    && (State.Mode == Modes.Hold || State.Mode == Modes.TakeOff)
                )
            {
                // It is asked again from its new mode.
            }
        }
        if (ours())
            (Status, leadingTurn) = (DroneStatus.Flying, -1);
    }

    private async Task TakeControl(Func<bool> ours)
    {
        var (velocity, accelMps2) = (
            Degrees.Velocity(State.Position),
            deployment.Site.Scenario.Fleet.Drones.First(each => each.Id == drone.Id).MaxAccelMps2
        );
        if (!ours())
            return;
        holdAt = deployment.Locate(Vehicle) + (velocity * (velocity.Length / (2 * accelMps2)));
        if (sender.MustLead)
            await Vehicle.Clock.Delay(1);
        await Enter(sender.Mode, ours);
        await Vehicle.Clock.Until(() => !ours() || Degrees.Velocity(State.Position).Length < 1, 15);
        if (!ours())
            return;
        if (Status == DroneStatus.Overridden)
            note("is ours");
        (Status, holdAt) = (DroneStatus.Flying, null);
    }

    private async Task Land(Vec3 at, Func<bool> ours)
    {
        holdAt = at;
        await Enter(Vehicle.Autopilot.Modes.Land, ours);
        if (ours())
            holdAt = null;
    }
}
