using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Scenarios;

/// <summary>The state of bases, sensors and interference at one instant, given the scenario's faults.</summary>
internal sealed class Conditions(Scenario scenario, double timeS)
{
    private readonly Fault[] faults = [.. scenario.Faults.Where(fault => fault.IsOn(timeS))];

    public bool IsUp(int baseIndex) => !Array.Exists(faults, fault => fault is BaseLoss loss && loss.Base == baseIndex);

    public bool IsPresent(int sensor) =>
        faults.Length == 0 || !faults.OfType<SensorAbsent>().Any(absent => absent.Sensor == sensor);

    /// <summary>The share of a radio's range that remains under interference at a place.</summary>
    public double RangeShare(Vec2 at) =>
        faults.Length == 0
            ? 1
            : faults
                .OfType<Interference>()
                .Where(noise => noise.Area.Contains(at))
                .Select(noise => noise.RangeShare)
                .Append(1)
                .Min();

    public IEnumerable<T> On<T>()
        where T : Fault => faults.OfType<T>();
}
