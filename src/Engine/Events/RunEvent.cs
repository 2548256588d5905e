using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Events;

/// <summary>Something that happened, in seconds from the start of the run.</summary>
internal abstract record RunEvent(double TimeS);

/// <summary>A sensor's reported position.</summary>
/// <param name="AgeS">How long before its arrival it was taken.</param>
internal readonly record struct Fix(int Sensor, Vec2 At, double AgeS = 0);

internal sealed record FixesReceived(double TimeS, Fix[] Fixes) : RunEvent(TimeS);

internal enum DroneStatus
{
    /// <summary>On its pad, and may be launched.</summary>
    Ready,

    /// <summary>On the ground, and may not be launched: its battery is being swapped, or it is switched off.</summary>
    Servicing,

    /// <summary>Taking off under its autopilot's own control.</summary>
    Launching,

    /// <summary>Following our setpoints.</summary>
    Flying,

    /// <summary>Touching down under its autopilot's own control.</summary>
    Landing,

    /// <summary>A pilot or a failsafe has it. We see it and keep clear.</summary>
    Overridden,

    /// <summary>Silent in the air. Only the state estimator concludes this; no drone reports it.</summary>
    Lost,

    /// <summary>
    /// Silent outside the relay network's reach, and presumed to be following its last order. Only the state estimator
    /// concludes this.
    /// </summary>
    Unheard,
}

/// <param name="ErrorM">The position uncertainty that its GPS receiver reports.</param>
internal readonly record struct Telemetry(
    int Drone,
    DroneStatus Status,
    Vec3 At,
    Vec3 Velocity,
    double BatteryJ,
    bool IsCharging = false,
    double ErrorM = 0
);

internal sealed record TelemetryReceived(double TimeS, Telemetry[] Reports) : RunEvent(TimeS);

/// <summary>The energy that each sensor reports that it still needs.</summary>
internal sealed record NeedsReported(double TimeS, double[] NeedsJ) : RunEvent(TimeS);

/// <summary>The velocity of the air, as the flying drones find it.</summary>
internal sealed record WindMeasured(double TimeS, Vec2 VelocityMps) : RunEvent(TimeS);

/// <param name="RangeShare">The share of a radio's range that remains under the interference there.</param>
internal readonly record struct Reading(Vec2 At, double RangeShare);

/// <summary>Reception readings from the radios that are in contact.</summary>
internal sealed record ReceptionMeasured(double TimeS, Reading[] Readings) : RunEvent(TimeS);

/// <summary>The heartbeats of bases, by index.</summary>
internal sealed record BasesHeard(double TimeS, int[] Bases) : RunEvent(TimeS);

/// <summary>A sensor has signed off. Its next fix signs it on again.</summary>
internal sealed record SensorLeft(double TimeS, int Sensor) : RunEvent(TimeS);

internal sealed record ZoneDeclared(double TimeS, Vec2[] Ring) : RunEvent(TimeS);

/// <summary>A real vehicle's altitude has been compared with its pad's: as it armed, or after it landed.</summary>
/// <param name="OffsetM">What it reports, less the truth. Telemetry and frames are already corrected by this.</param>
/// <param name="DriftM">After a landing, how far the offset has moved since arming.</param>
internal sealed record DatumTaken(double TimeS, int Drone, double OffsetM, double? DriftM = null) : RunEvent(TimeS);

/// <summary>The mission is over: every drone is to fly home.</summary>
internal sealed record Recalled(double TimeS) : RunEvent(TimeS);

/// <summary>A line of the log, in plain words.</summary>
internal sealed record Note(double TimeS, string Text) : RunEvent(TimeS);

/// <summary>The last event of a run. A recording without it was cut short.</summary>
/// <param name="Complete">False when the run was stopped before the fleet was home.</param>
internal sealed record Ended(double TimeS, bool Complete) : RunEvent(TimeS);
