using System.Collections;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Placement;

/// <summary>A placement problem as bit sets and flat arrays, which all starts of a search share.</summary>
internal sealed class BitTables
{
    public BitTables(PlacementProblem problem)
    {
        Links =
        [
            .. problem
                .Links.Append(problem.Gateways ?? [])
                .Select(near =>
                {
                    var bits = new BitArray(problem.Stations.Length);
                    foreach (var j in near)
                        bits[j] = true;
                    return bits;
                }),
        ];
        (Positions, Places) = (
            Array.ConvertAll(problem.Stations, station => station.Position),
            Array.ConvertAll(problem.Stations, station => station.At)
        );
        var sensors = problem
            .Groups.SelectMany(
                (group, g) =>
                    group.Sensors.Select(_ => (group.Stations, Worth: problem.Worth[g] / group.Sensors.Length))
            )
            .ToList();
        (Words, Worth) = ((sensors.Count + 63) / 64, [.. sensors.Select(sensor => sensor.Worth)]);
        (IsEven, Footprints) = (
            Array.TrueForAll(Worth, worth => worth == Worth[0]),
            Array.ConvertAll(problem.Stations, _ => new ulong[Words])
        );
        foreach (var (bit, sensor) in sensors.Index())
        {
            foreach (var station in sensor.Stations)
                Footprints[station][bit / 64] |= 1UL << bit;
        }

        // Chance alone makes one footprint's count differ from the next by about its square root.
        var perSensor = problem.Groups.Sum(group => group.Weight) / sensors.Count;
        StartTemperature =
            0.7
            * Math.Sqrt(
                Math.Max(
                    problem.Groups.Sum(group => group.Weight * group.Stations.Length) / problem.Stations.Length,
                    perSensor
                ) * perSensor
            );
    }

    /// <summary>For each station and last the base, the stations that it links to.</summary>
    public BitArray[] Links { get; }

    public int[] Positions { get; }

    public Vec3[] Places { get; }

    /// <summary>For each station, a bit for each sensor.</summary>
    public ulong[][] Footprints { get; }

    public int Words { get; }

    public double[] Worth { get; }

    /// <summary>Whether every sensor is worth the same, so that bits can just be counted.</summary>
    public bool IsEven { get; }

    public double StartTemperature { get; }
}
