using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>What the operator can ask of one vehicle, beyond what the planner and guidance do for them.</summary>
internal sealed partial class Aircraft
{
    /// <summary>Takes a vehicle that is not ours. Only the operator may ask for this.</summary>
    public void Take()
    {
        if (Status != DroneStatus.Overridden)
            note("is already ours");
        else if (Vehicle.IsDoubled || !Vehicle.IsHeard)
            note("cannot be taken: it is silent, or shares its id");
        else if (Readiness.IsAirborne(Vehicle))
            Begin(DroneStatus.Overridden, TakeControl);
        else
            Ground(0);
    }

    /// <summary>Launches no more, and calls off a launch that has not reached its take-off.</summary>
    public void Recall()
    {
        isRecalled = true;
        CancelLaunch();
    }

    /// <param name="isNamed">
    /// Whether the order is for this vehicle alone. One for all never takes a vehicle from a pilot.
    /// </param>
    public void Obey(OperatorCommand command, bool isNamed)
    {
        if (command == OperatorCommand.Swapped)
            MarkSwapped();
        else if (Status == DroneStatus.Overridden && command == OperatorCommand.Resume && isNamed)
            Take();
        else if (Status == DroneStatus.Overridden)
            note("is not ours, so the order does not reach it; resume it by name first");
        else if (command != OperatorCommand.Resume)
            CancelLaunch();

        if (command != OperatorCommand.Land || Status is not (DroneStatus.Flying or DroneStatus.Launching))
            return;
        GiveUpControl("is told to land where it is");
        HandToAutopilot(Vehicle.Autopilot.Modes.Land);
    }

    private void CancelLaunch()
    {
        if (Status != DroneStatus.Launching || isTakingOff)
            return;
        Ground(0);
        Clock.RunDetached(
            Vehicle.Commands.Send(
                new CommandLong(0, Command: Command.Arm),
                () => !Readiness.IsAirborne(Vehicle),
                attempts: 3
            )
        );
    }

    /// <summary>Ends the wait for a swap. The gauge must agree, since the planner relies on it.</summary>
    private void MarkSwapped()
    {
        if (Status is not (DroneStatus.Ready or DroneStatus.Servicing))
        {
            note("is not on the ground, or not ours, so no swap is marked");
        }
        else if (!HasFreshBattery)
        {
            note($"still reports {State.Charge * 100:0} %; power it up on a full battery, which resets its gauge");
        }
        else
        {
            State.Battery.TrustGauge();
            (needsBattery, Status, readyAtS) = (false, DroneStatus.Servicing, NowS + StandClearS);
            note($"has a fresh battery; it may launch in {StandClearS} s");
        }
    }
}
