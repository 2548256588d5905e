using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;

namespace SwarmControl.Sim.Scoring;

/// <summary>
/// The closest approach of real vehicles, once the drift of their altimeters is known. Telemetry cannot show a drift,
/// so each pass of one over another is kept, and judged again with the drift that each one's landing measured.
/// </summary>
internal sealed class DriftTally
{
    private readonly Dictionary<int, double> armedS = [];
    private readonly List<(int Drone, double FromS, double ToS, double DriftM)> sorties = [];
    private readonly List<(double TimeS, int A, int B, Vec3 From, Vec3 To)> passes = [];

    public void Add(DatumTaken datum)
    {
        if (datum.DriftM is not { } driftM)
            armedS[datum.Drone] = datum.TimeS;
        else if (armedS.TryGetValue(datum.Drone, out var fromS) && fromS < datum.TimeS)
            sorties.Add((datum.Drone, fromS, datum.TimeS, driftM));
    }

    /// <param name="leastM">The closest approach so far. No drift can bring a wider pass under it.</param>
    public void Add(Frame before, Frame now, double? leastM)
    {
        if (armedS.Count == 0)
            return;
        var flying = Enumerable
            .Range(0, now.Drones.Length)
            .Where(i => before.Drones[i].State == DroneState.Flying && now.Drones[i].State == DroneState.Flying)
            .ToList();
        foreach (var (n, a) in flying.Index())
        {
            foreach (var b in flying.Skip(n + 1))
            {
                var (from, to) = (before.Drones[a].At - before.Drones[b].At, now.Drones[a].At - now.Drones[b].At);
                if (Vec3.LeastLength(from.XY.AtHeight(0), to.XY.AtHeight(0)) < leastM)
                    passes.Add((now.TimeS, a, b, from, to));
            }
        }
    }

    /// <summary>The reported closest approach, or less if the drifts make it so. It is never more.</summary>
    public double? Lessen(double? reportedM)
    {
        var byDrone = sorties.ToLookup(sortie => sortie.Drone);
        double DriftM(int drone, double timeS) =>
            byDrone[drone]
                .Where(sortie => sortie.FromS <= timeS && timeS <= sortie.ToS)
                .Sum(sortie => sortie.DriftM * (timeS - sortie.FromS) / (sortie.ToS - sortie.FromS));

        foreach (var (timeS, a, b, from, to) in passes)
        {
            var error = new Vec3(0, 0, DriftM(a, timeS) - DriftM(b, timeS));
            reportedM = Math.Min(reportedM!.Value, Vec3.LeastLength(from - error, to - error));
        }
        return reportedM;
    }
}
