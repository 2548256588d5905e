using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Events;

/// <summary>Simulates position fixes by adding seeded Gaussian noise to each sensor's true position.</summary>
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
