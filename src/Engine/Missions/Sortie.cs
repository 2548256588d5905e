using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;

namespace SwarmControl.Engine.Missions;

internal readonly record struct Waypoint(double TimeS, Vec3 At, bool IsCharging = false);

/// <summary>One drone's flight in a result, from take-off until it lands, fails or the recording stops.</summary>
/// <param name="Number">From 1, among that drone's flights.</param>
internal sealed record Sortie(int Drone, int Number, List<Waypoint> Path)
{
    /// <summary>What its battery held at its launch.</summary>
    public double BatteryJ { get; init; }

    /// <summary>What it held at its end.</summary>
    public double LeftJ { get; init; }

    public double LaunchS => Path[0].TimeS;

    public double EndS => Path[^1].TimeS;

    public Vec2 Pad => Path[0].At.XY;

    /// <summary>In order of launch. A hop that never left its pad is not a flight.</summary>
    public static List<Sortie> In(IEnumerable<Frame> frames)
    {
        List<(int Drone, List<Waypoint> Path, double BatteryJ)> flights = [];
        Dictionary<int, List<Waypoint>> open = [];
        Dictionary<List<Waypoint>, double> leftJ = [];
        foreach (var frame in frames)
        {
            foreach (var (i, drone) in frame.Drones.Index())
            {
                if (drone.State != DroneState.Flying)
                    open.Remove(i);
                else if (open.TryAdd(i, []))
                    flights.Add((i, open[i], drone.BatteryJ));
                if (!open.TryGetValue(i, out var path))
                    continue;
                path.Add(new Waypoint(frame.TimeS, drone.At, drone.IsCharging));
                leftJ[path] = drone.BatteryJ;
            }
        }
        return
        [
            .. flights
                .Where(flight => flight.Path.Exists(point => point.At.DistanceTo(flight.Path[0].At) > 10))
                .GroupBy(flight => flight.Drone)
                .SelectMany(own =>
                    own.Select(
                        (flight, n) =>
                            new Sortie(flight.Drone, n + 1, flight.Path)
                            {
                                BatteryJ = flight.BatteryJ,
                                LeftJ = leftJ[flight.Path],
                            }
                    )
                )
                .OrderBy(sortie => sortie.LaunchS),
        ];
    }
}
