using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Web.Views;

namespace SwarmControl.Web.Reports;

/// <summary>Counts a run's outages, and keeps the longest.</summary>
internal sealed class Outages(Scenario scenario)
{
    private const int MostKept = 100;

    private readonly Outage?[] open = new Outage?[scenario.Sensors.Count];
    private List<Outage> ended = [];
    private Frame? before;

    public int Count { get; private set; }

    /// <summary>The longest, in time order. Pages number them from 1 in this order.</summary>
    public List<Outage> Listed() => [.. Longest(ended.Concat(open.OfType<Outage>())).OrderBy(outage => outage.StartS)];

    public void Add(Scene scene, bool?[] connected)
    {
        var frame = scene.Frame;
        var isScored = frame.TimeS >= scenario.Run.WarmupS && frame.TimeS <= scenario.Run.DurationS;
        var causes = isScored && Array.IndexOf(connected, false) >= 0 ? scene.PlannerCauses() : null;
        string[]? lost = null;
        for (var s = 0; s < open.Length; s++)
        {
            if (causes is not null && connected[s] == false)
            {
                Count += open[s] is null ? 1 : 0;
                (open[s] ??= new Outage(s, scene, lost ??= NewlyLost(frame))).Add(scene, causes[s]);
            }
            else if (open[s] is { } outage)
            {
                ended.Add(outage);
                open[s] = null;
            }
        }
        if (ended.Count > 2 * MostKept)
            ended = [.. Longest(ended)];
        before = frame;
    }

    private static IEnumerable<Outage> Longest(IEnumerable<Outage> outages) =>
        outages.OrderByDescending(outage => outage.LengthS).Take(MostKept);

    private static bool IsOut(DroneSample drone) =>
        drone.State == DroneState.Failed || drone.Flags.HasFlag(DroneFlags.RadioDown);

    private string[] NewlyLost(Frame frame) =>
        [
            .. scenario
                .Fleet.Drones.Where(
                    (_, i) =>
                        before?.Drones[i] is { State: DroneState.Flying } was && !IsOut(was) && IsOut(frame.Drones[i])
                )
                .Select(drone => drone.Id),
        ];
}
