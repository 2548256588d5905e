using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine;

/// <summary>A place in metres from a scenario's origin.</summary>
/// <param name="EastM">x.</param>
/// <param name="NorthM">y.</param>
/// <param name="UpM">z: above the origin, and not above the ground below.</param>
public readonly record struct Position(double EastM, double NorthM, double UpM)
{
    internal static Position Of(Vec3 at) => new(at.X, at.Y, at.Z);
}

/// <summary>
/// A site, a fleet and its sensors, checked and ready to plan or run. Immutable. SwarmControl.Formats loads one.
/// </summary>
public sealed class LoadedScenario
{
    internal LoadedScenario(Scenario scenario, IReadOnlyList<string> notes) => (Scenario, Notes) = (scenario, notes);

    /// <summary>The scenario's own name, or its file's.</summary>
    public string Name => Scenario.Name;

    /// <summary>In the scenario's order, which every result keeps.</summary>
    public IReadOnlyList<string> DroneIds => [.. Scenario.Fleet.Drones.Select(drone => drone.Id)];

    /// <summary>In the scenario's order, which every result keeps.</summary>
    public IReadOnlyList<string> SensorIds => [.. Scenario.Sensors.Select(sensor => sensor.Id)];

    /// <summary>What was assumed or left out in loading it, in plain words.</summary>
    public IReadOnlyList<string> Notes { get; }

    internal Scenario Scenario { get; }
}
