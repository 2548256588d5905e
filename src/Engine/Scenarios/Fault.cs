using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Scenarios;

/// <summary>Something that goes wrong, or changes, in a run.</summary>
internal abstract record Fault(double AtS)
{
    /// <summary>How long it lasts.</summary>
    public double ForS { get; init; } = double.PositiveInfinity;

    public bool IsOn(double timeS) => timeS >= AtS && timeS < AtS + ForS;
}

/// <summary>
/// The drones that a fault affects. By default it is the flying drone whose loss cuts off the most sensors.
/// </summary>
/// <param name="Drone">The drone's index.</param>
/// <param name="IsRandom">Whether one flying drone is drawn at random.</param>
/// <param name="Area">A polygon; every drone over it is affected.</param>
internal sealed record FaultTargets(int? Drone = null, bool IsRandom = false, IReadOnlyList<Vec2>? Area = null);

internal abstract record DroneFault(double AtS, FaultTargets Targets) : Fault(AtS);

/// <summary>The drone stops flying and transmitting, permanently.</summary>
internal sealed record DroneFailure(double AtS, FaultTargets Targets) : DroneFault(AtS, Targets);

/// <param name="Drain">How many times faster the battery empties, until it is swapped.</param>
internal sealed record WeakBattery(double AtS, FaultTargets Targets, double Drain) : DroneFault(AtS, Targets);

/// <summary>The drone flies on, but neither sends, receives nor relays.</summary>
internal sealed record RadioDown(double AtS, FaultTargets Targets) : DroneFault(AtS, Targets);

/// <summary>The drone is heard and relays, but misses some of what is sent to it.</summary>
/// <param name="Share">The chance that each message is lost.</param>
internal sealed record LossyUplink(double AtS, FaultTargets Targets, double Share) : DroneFault(AtS, Targets);

/// <summary>The drone's true position drifts from its estimate, until the fault ends or it lands.</summary>
internal sealed record GpsDrift(double AtS, FaultTargets Targets, double SpeedMps, double TowardDeg)
    : DroneFault(AtS, Targets)
{
    public Vec2 VelocityMps => Vec2.OnBearing(TowardDeg) * SpeedMps;
}

/// <summary>The drone is switched off until then.</summary>
internal sealed record DroneAdded(double AtS, int Drone) : Fault(AtS);

internal sealed record Wind(double AtS, double SpeedMps, double FromDeg) : Fault(AtS)
{
    public Vec2 VelocityMps => Vec2.OnBearing(FromDeg) * -SpeedMps;
}

/// <param name="RangeShare">
/// The share of its range that a backbone link keeps when one end is over the ring. Radios report it as their noise.
/// </param>
/// <param name="LossDb">
/// What it takes from both kinds of link of a budget, when one end is over the ring. No radio reports this loss.
/// </param>
internal sealed record Interference(double AtS, IReadOnlyList<Vec2> Ring, double RangeShare, double LossDb = 0)
    : Fault(AtS)
{
    public Area Area { get; } = new([Ring], 0);
}

/// <param name="Sensor">Null for all.</param>
internal sealed record LateFixes(double AtS, int? Sensor, double DelayS) : Fault(AtS);

/// <param name="Sensor">Null for all.</param>
/// <param name="Share">The chance that each fix is lost.</param>
internal sealed record MissingFixes(double AtS, int? Sensor, double Share) : Fault(AtS);

/// <summary>The sensor has left, or has not yet joined. It sends nothing and is not scored.</summary>
internal sealed record SensorAbsent(double AtS, int Sensor) : Fault(AtS);

/// <param name="NoticeS">From when it is declared until drones must be out of it.</param>
internal sealed record NewZone(double AtS, IReadOnlyList<Vec2> Ring, double NoticeS) : Fault(AtS);

internal sealed record BaseLoss(double AtS, int Base) : Fault(AtS);
