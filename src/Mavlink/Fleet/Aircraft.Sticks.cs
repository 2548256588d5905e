using SwarmControl.Engine.Events;
using SwarmControl.Mavlink.Autopilots;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>Gives an ArduCopter to a pilot who has moved a stick.</summary>
internal sealed partial class Aircraft
{
    private readonly StickWatch sticks;

    /// <summary>In a landing ArduCopter obeys the sticks already, to let its pilot choose the spot.</summary>
    private void YieldToSticks()
    {
        if (
            Status is not (DroneStatus.Flying or DroneStatus.Launching)
            || !Readiness.IsAirborne(Vehicle)
            || sticks.TakeMove() is not { } mode
        )
        {
            return;
        }

        GiveUpControl(
            mode == ArduPilot.Loiter
                ? "has a pilot on its sticks, so it is put in LOITER"
                : "has a pilot on its sticks whose throttle is not centred, so it stops in BRAKE until they change mode"
        );
        HandToAutopilot(mode);
    }
}
