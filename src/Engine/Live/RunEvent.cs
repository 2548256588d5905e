using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live;

/// <summary>Something that happened, in seconds from the start of the run.</summary>
internal abstract record RunEvent(double TimeS);

internal readonly record struct Fix(int Sensor, Vec2 At);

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

    /// <summary>Silent in the air. Only <see cref="World"/> concludes this; no drone reports it.</summary>
    Lost,
}

internal readonly record struct Telemetry(int Drone, DroneStatus Status, Vec3 At, Vec3 Velocity, double BatteryJ, bool IsCharging = false);

internal sealed record TelemetryReceived(double TimeS, Telemetry[] Reports) : RunEvent(TimeS);

/// <summary>What each sensor says that it still needs.</summary>
internal sealed record NeedsReported(double TimeS, double[] NeedsJ) : RunEvent(TimeS);

/// <summary>The mission is over: every drone is to fly home.</summary>
internal sealed record Recalled(double TimeS) : RunEvent(TimeS);

/// <summary>A line of the log, in plain words.</summary>
internal sealed record Note(double TimeS, string Text) : RunEvent(TimeS);
