using System.Text.Json;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Tests.Solvers;

/// <summary>Seeded cases that are small enough to enumerate.</summary>
internal static class SmallCase
{
    public static Budget Ample => new(120);

    /// <summary>
    /// Six positions in two layers, each sensor under one of them, and a chain from the base through all.
    /// </summary>
    public static Scenario Relay(int seed, params string[] changes)
    {
        var random = new SeededRandom(seed, "case");
        var positions = Enumerable
            .Range(0, 6)
            .Select(i =>
                new[] { 20 + (30 * (i / 2)) + random.Below(5), (30 * (i % 2)) + random.Below(5), i % 3 == 0 ? 30 : 40 }
            )
            .ToArray();
        double[] Fix(int t) =>
            positions[random.Below(6)] is var under
                ? [2 * t, under[0] + random.Between(-9, 9), under[1] + random.Between(-9, 9)]
                : [];
        return Parse(
            new
            {
                @base = new double[3],
                radio = new { link_range_m = 52, beam_deg = 60 },
                fleet = new { count = 4, motion = "ideal" },
                relay = new
                {
                    step_s = 2,
                    steps = 3,
                    alpha = seed % 3 / 2.0,
                },
                positions,
                sensors = Enumerable.Range(0, 2).Select(_ => new { track = Enumerable.Range(0, 3).Select(Fix) }),
            },
            changes
        );
    }

    public static Scenario Placement(int seed, params string[] changes)
    {
        var random = new SeededRandom(seed, "case");
        return Parse(
            new
            {
                radio = new { link_range_m = 110, sensor_range_m = 100 },
                fleet = new { count = 3 },
                positions = new
                {
                    area = new[] { new double[2], [300, 200] },
                    spacing_m = 100,
                    heights_m = Enumerable.Repeat(50, 1),
                },
                sensors = Enumerable
                    .Range(0, 30)
                    .Select(_ => new
                    {
                        at = new[] { random.Between(-30, 330), random.Between(-30, 230) },
                        priority = seed % 2 == 0 ? 1 : 1 + random.Below(4),
                    }),
            },
            changes
        );
    }

    public static IEnumerable<Vec3[]> Subsets(Scenario scenario) =>
        Enumerable
            .Range(1, (1 << scenario.Positions.Count) - 1)
            .Select(mask =>
                scenario.Positions.Where((_, p) => (mask & (1 << p)) != 0).Select(scenario.Terrain.ToLocal).ToArray()
            )
            .Where(set => set.Length <= scenario.Fleet.Drones.Count);

    /// <summary>By the simulator's network, which shares no code with the solvers' graphs.</summary>
    public static bool Connects(Scenario scenario, int step, IEnumerable<Vec3?> drones)
    {
        var network = new Network(scenario.TrueLinks(), scenario.Antennas, [.. drones]);
        return scenario.Sensors.All(sensor =>
            network.Server(sensor.Track.At(step * scenario.Relay.StepS)) != Network.None
        );
    }

    private static Scenario Parse(object json, string[] changes) =>
        ScenarioReader.Parse(JsonSerializer.Serialize(json), "case.json", changes).Scenario;
}
