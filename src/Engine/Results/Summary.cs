using SwarmControl.Engine.Events;

namespace SwarmControl.Engine.Results;

/// <summary>The figures of a run, by true positions. A figure with no sample is null, not zero.</summary>
/// <param name="Complete">Whether the run went on until the fleet was home.</param>
/// <param name="ScoredS">How much of the time from warm-up to the mission's end was run.</param>
/// <param name="Connected">The share of scored sensor-time in which a sensor reached a base.</param>
/// <param name="Delivered">The same share, less what rerouting, hops and capacity lose.</param>
/// <param name="LowestBattery">The least share of its battery that any drone had in flight.</param>
/// <param name="Mesh">Null when the mesh is ideal, or nothing was scored.</param>
internal sealed record Summary(
    bool Complete,
    double EndS,
    double ScoredS,
    double? Connected,
    double? Delivered,
    double? LongestOutageS,
    double? MeanAirborne,
    double EnergyJ,
    int Swaps,
    int DronesLost,
    double? MinSeparationM,
    double? LowestBattery,
    Percentiles? ReplanMs,
    WindowCounts Windows,
    IReadOnlyList<SensorScore> Sensors,
    ChargingScore? Charging,
    double? RecoveryS,
    Exposure? Exposure,
    MeshLosses? Mesh
);

/// <param name="TwoRoutes">
/// The share of scored sensor-time in which a sensor would have stayed connected after the loss of any one drone.
/// </param>
internal sealed record Exposure(double TwoRoutes, IReadOnlyList<SinglePoint> SinglePoints);

/// <param name="Seconds">For how long some sensor depended on this drone alone.</param>
internal sealed record SinglePoint(string Id, double Seconds, int MostSensors);

/// <summary>How often the rolling-horizon problem was tried, was solved, and gave the layout that was flown.</summary>
internal sealed record WindowCounts(int Tried, int Solved, int Used);

/// <param name="CutOffS">The scored time for which it was cut off, by the reason that the planner gave.</param>
internal sealed record SensorScore(
    string Id,
    double? Connected,
    double? Delivered,
    double LongestOutageS,
    IReadOnlyDictionary<Cause, double> CutOffS
)
{
    public Cause? MainCause => CutOffS.Count == 0 ? null : CutOffS.MaxBy(pair => pair.Value).Key;
}

internal sealed record Percentiles(double P50, double P99, double Max)
{
    /// <summary>By nearest rank, so each is a value that occurred.</summary>
    public static Percentiles? Of(IEnumerable<double> values)
    {
        var sorted = values.Order().ToArray();
        return sorted.Length == 0 ? null : new Percentiles(At(0.5), At(0.99), At(1));

        double At(double share) => sorted[(int)Math.Ceiling(share * sorted.Length) - 1];
    }
}
