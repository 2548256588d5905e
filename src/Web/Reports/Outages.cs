using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Web.Views;

namespace SwarmControl.Web.Reports;

/// <summary>A stretch of scored time in which some sensor was cut off.</summary>
internal sealed class Outage(double startS, IReadOnlyList<string> lost)
{
    public double StartS => startS;

    public double EndS { get; set; }

    /// <summary>The drones that failed or fell silent as it began.</summary>
    public IReadOnlyList<string> Lost => lost;

    public SortedSet<int> Sensors { get; } = [];

    /// <summary>Sensor-seconds, by the reason that the planner gave.</summary>
    public Dictionary<Cause, int> Causes { get; } = [];
}

internal sealed class Outages(Scenario scenario)
{
    private Frame? before;
    private Outage? open;

    public List<Outage> All { get; } = [];

    public void Add(Scene scene, bool?[] connected)
    {
        var frame = scene.Frame;
        var cutOff =
            frame.TimeS < scenario.Run.WarmupS || frame.TimeS > scenario.Run.DurationS
                ? []
                : Enumerable.Range(0, connected.Length).Where(s => connected[s] == false).ToList();
        if (cutOff.Count == 0)
        {
            open = null;
        }
        else
        {
            if (open is null)
            {
                All.Add(
                    open = new Outage(
                        frame.TimeS,
                        [
                            .. scenario
                                .Fleet.Drones.Where((_, i) => Serves(before, i) && IsOut(frame.Drones[i]))
                                .Select(drone => drone.Id),
                        ]
                    )
                );
            }

            open.EndS = frame.TimeS + 1;
            open.Sensors.UnionWith(cutOff);
            var causes = scene
                .Plan?.CutOff.DistinctBy(cut => cut.Sensor)
                .ToDictionary(cut => cut.Sensor, cut => cut.Cause)
                ?? [];
            foreach (var cause in cutOff.Select(s => causes.GetValueOrDefault(s)))
                open.Causes[cause] = open.Causes.GetValueOrDefault(cause) + 1;
        }
        before = frame;
    }

    private static bool IsOut(DroneSample drone) =>
        drone.State == DroneState.Failed || drone.Flags.HasFlag(DroneFlags.RadioDown);

    private static bool Serves(Frame? frame, int drone) =>
        frame?.Drones[drone] is { State: DroneState.Flying } sample && !IsOut(sample);
}
