using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Events;

/// <summary>What every drone is to do until the next plan.</summary>
/// <param name="TimeS">The time of the snapshot that it was planned from.</param>
/// <param name="Orders">One for each drone.</param>
/// <param name="CutOff">The sensors that are not expected to be connected now.</param>
internal sealed record Plan(double TimeS, Order[] Orders, AglVec3[] Stations, CutOff[] CutOff, string[] Notes)
    : RunEvent(TimeS)
{
    /// <summary>Wall time spent planning: the only thing in a simulated run that a seed does not fix.</summary>
    public double ReplanMs { get; init; }

    public WindowUse Window { get; init; }

    /// <summary>
    /// For each drone, the whole seconds that it can stay out before it must leave for home. Empty if the planner does
    /// not say.
    /// </summary>
    public int[] SlackS { get; init; } = [];
}

/// <summary>
/// The outcome of the rolling-horizon solve of the trajectory problem. Recordings store these numbers.
/// </summary>
internal enum WindowUse
{
    NotTried = 0,

    /// <summary>It was solved, and the search's layout was as good.</summary>
    NoBetter = 1,
    Used = 2,

    /// <summary>It was too large, or had no answer within its budget.</summary>
    Unsolved = 3,
}

/// <summary>What a drone is ordered to do. Recordings store these numbers.</summary>
internal enum TaskType
{
    /// <summary>Stay on the ground, or go back to it.</summary>
    Home = 0,

    /// <summary>Return at once, because the battery has only enough left for the way home.</summary>
    LowBatteryReturn = 1,

    /// <summary>Fly out to a station.</summary>
    Transit = 2,

    /// <summary>Hold a station, or carry links or sensors on the way to or from one.</summary>
    Relay = 3,

    /// <summary>Hover at the goal, with the charger on once it is there.</summary>
    Charge = 4,

    /// <summary>Hold a station by circling the goal.</summary>
    Loiter = 5,

    /// <summary>Stay at the goal, because the operator says so.</summary>
    Hold = 6,
}

/// <param name="SpeedMps">The horizontal speed to hold on the way to the goal.</param>
internal readonly record struct Order(TaskType Task, AglVec3 Goal, double SpeedMps)
{
    public bool IsHomeward => Task is TaskType.Home or TaskType.LowBatteryReturn;
}

/// <summary>Why a sensor is not connected. Recordings store these numbers.</summary>
internal enum Cause
{
    /// <summary>The planner believed it connected.</summary>
    Unforeseen = 0,
    AwaitingDrone = 1,
    TooFewDrones = 2,
    OutOfRange = 3,
    InZone = 4,
    NoRoute = 5,
    NoFix = 6,
    TooManyHops = 7,
    NoCapacity = 8,
}

internal readonly record struct CutOff(int Sensor, Cause Cause);

internal static class Causes
{
    public static string InWords(this Cause cause) =>
        cause switch
        {
            Cause.AwaitingDrone => "waiting for a drone to arrive",
            Cause.TooFewDrones => "too few drones",
            Cause.OutOfRange => "too far to reach and return on one battery",
            Cause.InZone => "too deep inside a no-fly zone to be covered from outside",
            Cause.NoRoute => "zones or terrain block every chain of relays that was tried",
            Cause.NoFix => "its position is not known",
            Cause.TooManyHops => "no chain of relays within radio.max_hops was found",
            Cause.NoCapacity => "the channel has no room for its data",
            _ => "a link or footprint was lost before the planner knew",
        };
}
