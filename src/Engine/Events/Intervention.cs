using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Events;

/// <summary>What an operator can do. Recordings store these numbers.</summary>
internal enum OperatorCommand
{
    Pause = 0,
    Play = 1,
    Fail = 2,
    MoveSensor = 3,
    Zone = 4,

    /// <summary>Stop where it is, until its battery sends it home.</summary>
    Hold = 5,

    /// <summary>Fly home and stay there. For all drones, it ends the mission.</summary>
    Return = 6,

    /// <summary>Come straight down, under its autopilot's own control.</summary>
    Land = 7,

    /// <summary>Hand the drone back to the planner.</summary>
    Resume = 8,
    Swapped = 9,
}

/// <summary>An operator's action. The simulation or flight that applies it sets its time.</summary>
/// <param name="Subject">A drone or sensor by index, or null for all drones.</param>
/// <param name="Speed">For <see cref="OperatorCommand.Play"/>, times real time.</param>
internal sealed record Intervention(
    double TimeS,
    OperatorCommand Command,
    int? Subject,
    Vec2[] Places,
    double Speed = 1
) : RunEvent(TimeS)
{
    public bool Concerns(int drone) => (Subject ?? drone) == drone;
}
