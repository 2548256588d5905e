using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Scenarios;

/// <summary>What a scenario's faults make true of the site at one instant, whatever the drones do.</summary>
internal sealed class Conditions(Scenario scenario, double timeS)
{
    private readonly Fault[] faults = [.. scenario.Faults.Where(fault => fault.IsOn(timeS))];

    public bool IsUp(int home) => !Array.Exists(faults, fault => fault is BaseLoss loss && loss.Base == home);

    public bool IsPresent(int sensor) =>
        faults.Length == 0 || !faults.OfType<SensorAbsent>().Any(absent => absent.Sensor == sensor);

    /// <summary>What is left of the range of a radio at a place.</summary>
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
