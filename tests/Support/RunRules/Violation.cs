namespace SwarmControl.Tests.Support.RunRules;

internal enum Rule
{
    EveryDroneEverySecond,
    StartOnGround,
    OwnPad,
    FullDuration,
    NoLateTakeOff,
    EndOnGround,
    EndAtLastLanding,
    OnGroundOnlyAtPads,
    StillWhenParked,
    Floor,
    Ceiling,
    NoFlyZone,
    KeepInFence,
    Speed,
    Climb,
    Acceleration,
    Separation,
    Reserve,
    NoFlatBattery,
    Capacity,
    NoGainInFlight,
    SwapTime,
    PowerDraw,
    NoUnscheduledLoss,
    ScheduledFailureOccurs,
    BusiestDroneFails,
    FailureIsPermanent,
    ReportedConnectivity,
}

/// <param name="Drones">The indices of those that broke it.</param>
internal sealed record Violation(Rule Rule, int TimeS, string Detail, params int[] Drones)
{
    public override string ToString() => $"{Rule} at {TimeS} s, drones [{string.Join(", ", Drones)}]: {Detail}";
}
