using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Events;

/// <summary>Makes the fixes of sensors that follow a scenario's tracks.</summary>
internal sealed class FixNoise(Scenario scenario)
{
    private readonly SeededRandom[] streams =
    [
        .. scenario.Sensors.Select(sensor => new SeededRandom(scenario.Run.Seed, $"fixes of {sensor.Id}")),
    ];

    public Fix Fix(Vec2 at, int sensor)
    {
        var (east, north) = streams[sensor].NormalPair();
        return new Fix(sensor, at + (new Vec2(east, north) * scenario.Run.FixNoiseM));
    }
}
