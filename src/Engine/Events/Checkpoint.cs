namespace SwarmControl.Engine.Events;

/// <summary>What a flight knows of one vehicle that the vehicle could not tell it again.</summary>
/// <param name="Component">Its autopilot's MAVLink component id.</param>
/// <param name="Autopilot">Its firmware's number in a heartbeat.</param>
/// <param name="IsOurs">False from when a pilot or a failsafe takes it until the operator takes it back.</param>
/// <param name="OffsetM">The altitude that it reports, less its true altitude.</param>
/// <param name="UptimeS">Its own clock, by which a later power-up is told.</param>
/// <param name="FullVolts">The voltage of its fullest battery, or 0 if that is not known.</param>
/// <param name="UsedVolts">That of its last used one, or 0.</param>
/// <param name="DoubtsGauge">Whether it has been powered up since it last flew.</param>
internal readonly record struct VehicleMemory(
    int Component,
    int Autopilot,
    bool IsOurs,
    bool IsArmed,
    double OffsetM,
    double UptimeS,
    bool NeedsBattery,
    int FailedLaunches,
    double FullVolts,
    double UsedVolts,
    bool DoubtsGauge
);

/// <summary>What a restart needs to go on with a flight, beyond its other events.</summary>
/// <param name="UnixMs">The time of day, which ties the flight's clock to one that runs while we do not.</param>
/// <param name="Fingerprint">Stands for the scenario as it was given, and for the kind of control.</param>
internal sealed record Checkpoint(double TimeS, long UnixMs, string Fingerprint, VehicleMemory[] Vehicles)
    : RunEvent(TimeS);
