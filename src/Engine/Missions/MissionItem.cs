namespace SwarmControl.Engine.Missions;

/// <summary>MAVLink's numbers for commands, which mission files use too.</summary>
internal enum Command : ushort
{
    Waypoint = 16,
    Return = 20,
    Land = 21,
    TakeOff = 22,
    SetMode = 176,
    ChangeSpeed = 178,
    SetRelay = 181,
    SetActuator = 187,
    Reposition = 192,
    StartMission = 300,
    Arm = 400,
    SetMessageInterval = 511,
    RequestMessage = 512,
    KeepInVertex = 5001,
    KeepOutVertex = 5002,
    KeepInCircle = 5003,
    KeepOutCircle = 5004,
    RallyPoint = 5100,
    ResetBattery = 42651,
}

/// <summary>MAVLink's numbers for what an altitude is measured from.</summary>
internal enum MavFrame : byte
{
    /// <summary>Above mean sea level.</summary>
    Global = 0,

    /// <summary>Not a place.</summary>
    Mission = 2,
    AboveHome = 3,
    GlobalInt = 5,
    AboveHomeInt = 6,
}

internal static class MavFrames
{
    public static bool IsAboveHome(this MavFrame frame) => frame is MavFrame.AboveHome or MavFrame.AboveHomeInt;
}

/// <summary>
/// One row of a mission, a fence or a list of rally points. A heading of NaN leaves it to the autopilot.
/// </summary>
internal sealed record MissionItem(
    Command Command,
    MavFrame Frame,
    double LatDeg = 0,
    double LonDeg = 0,
    double AltM = 0,
    float Param1 = 0,
    float Param2 = 0,
    float Param3 = 0,
    float Param4 = 0
)
{
    /// <summary>For a rally point, how far its ground is above home, or 0 if it is lower. This is not sent.</summary>
    public double GroundRiseM { get; init; }

    /// <summary>For a waypoint, when the plan's drone left it. This is not sent.</summary>
    public double? DueS { get; init; }

    /// <summary>For a waypoint, how much later than that it is expected to be left. This is not sent.</summary>
    public double LateS { get; init; }
}
