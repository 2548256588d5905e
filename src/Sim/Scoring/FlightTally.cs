using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Sim.Scoring;

/// <summary>Energy, swaps and separation over a whole run, warm-up and the way home included.</summary>
internal sealed class FlightTally(Scenario scenario)
{
    private readonly IReadOnlyList<Drone> fleet = scenario.Fleet.Drones;
    private readonly double?[] lastInFlightJ = new double?[scenario.Fleet.Drones.Count];
    private readonly List<int> flying = [];

    public double EnergyJ { get; private set; }

    /// <summary>The take-offs with a fresh battery after an earlier flight.</summary>
    public int Swaps { get; private set; }

    /// <summary>The closest approach of two flying drones, on straight lines between frames.</summary>
    public double? MinSeparationM { get; private set; }

    public double? LowestBattery { get; private set; }

    public void Add(Frame before, Frame now)
    {
        flying.Clear();
        for (var i = 0; i < fleet.Count; i++)
        {
            var (was, drone) = (before.Drones[i], now.Drones[i]);
            if (was.State == DroneState.Failed && drone.State != DroneState.Failed && drone.BatteryJ < was.BatteryJ)
            {
                // A real vehicle is heard again, and has drawn this in its silence.
                EnergyJ += was.BatteryJ - drone.BatteryJ;
                LowestBattery = Math.Min(LowestBattery ?? 1, drone.BatteryJ / fleet[i].BatteryJ);
            }
            if (drone.State != DroneState.Flying)
                continue;
            if (was.State == DroneState.Flying)
            {
                EnergyJ += was.BatteryJ - drone.BatteryJ;
                LowestBattery = Math.Min(LowestBattery ?? 1, drone.BatteryJ / fleet[i].BatteryJ);
                flying.Add(i);
            }
            else if (drone.BatteryJ - lastInFlightJ[i] > (fleet[i].BatteryJ - fleet[i].SwapBelowJ) / 2)
            {
                // A smaller rise is a voltage gauge recovering off load.
                Swaps++;
            }
            lastInFlightJ[i] = drone.BatteryJ;
        }
        if (flying.Count > 1)
            UpdateMinSeparation(before.Drones, now.Drones);
    }

    /// <summary>A sweep from west to east, which skips pairs too far apart in x to lower the minimum.</summary>
    private void UpdateMinSeparation(DroneSample[] before, DroneSample[] now)
    {
        flying.Sort((a, b) => now[a].At.X.CompareTo(now[b].At.X));
        var strideM = 2 * flying.Max(i => Math.Abs(now[i].At.X - before[i].At.X));
        var leastM = MinSeparationM ?? double.MaxValue;
        for (var i = 0; i < flying.Count; i++)
        {
            for (var j = i + 1; j < flying.Count && now[flying[j]].At.X - now[flying[i]].At.X - strideM < leastM; j++)
            {
                leastM = Math.Min(
                    leastM,
                    Vec3.LeastLength(before[flying[i]].At - before[flying[j]].At, now[flying[i]].At - now[flying[j]].At)
                );
            }
        }
        MinSeparationM = leastM;
    }
}
