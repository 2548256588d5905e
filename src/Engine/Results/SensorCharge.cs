using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Results;

/// <param name="NeedJ">The energy that the sensor still needs.</param>
/// <param name="DoubledS">How long two chargers have reached it at once.</param>
internal readonly record struct SensorCharge(double NeedJ, double ReceivedJ, double DoubledS)
{
    public bool IsDead(Sensor sensor) => NeedJ >= sensor.Store?.CapacityJ;

    /// <summary>
    /// The energy still to deliver: its need, less the part of its initial need that partial charging omits.
    /// </summary>
    public double OwedJ(Scenario scenario, int sensor) =>
        Math.Max(0, NeedJ - ((1 - scenario.Charging!.Share) * (scenario.Sensors[sensor].NeedsJ ?? 0)));
}

/// <param name="Met">
/// How many of the sensors that want charge have had every need met, or are still alive if they drain.
/// </param>
/// <param name="DoneS">When the last need was met, if all were.</param>
/// <param name="Short">The sensors that are alive and still owed charge.</param>
internal sealed record ChargingScore(
    int Sensors,
    int Met,
    double? DoneS,
    double ReceivedJ,
    double DoubledS,
    IReadOnlyList<string> Short,
    IReadOnlyList<(string Id, double AtS)> Died
);
