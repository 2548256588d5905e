using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Web.Views;

namespace SwarmControl.Web.Reports;

/// <summary>
/// What a page keeps of a whole run. Scenes are thinned as they come, so a long run of a large fleet still makes a
/// small page.
/// </summary>
internal sealed class RunHistory
{
    private const int MostLines = 2000,
        MostMoments = 20_000;

    /// <summary>The JSON that a report's scenes may take, and about what a drone and a sensor add to each.</summary>
    private const int AllScenesBytes = 4_000_000,
        DroneBytes = 100,
        SensorBytes = 40;

    private readonly SceneProjector projector;
    private int seen,
        stride = 1;
    private double? slowestMs;
    private double drawnJ;

    /// <param name="detail">How many times more to keep than a report does.</param>
    public RunHistory(Scenario scenario, int detail = 1)
    {
        (Scenario, projector, Outages, Charges) = (
            scenario,
            new SceneProjector(scenario),
            new Outages(scenario),
            new ChargingIntervals(scenario)
        );
        var sceneBytes = (DroneBytes * scenario.Fleet.Drones.Count) + (SensorBytes * scenario.Sensors.Count);
        (Detail, MostScenes) = (detail, detail * Math.Clamp(AllScenesBytes / sceneBytes, 4, 1000));
        projector.Projected += Keep;
        projector.Compared += link => (link.IsAccess ? Access : Backbone).Add(link);
        projector.Logged += line =>
        {
            if (Log.Count < detail * MostLines)
                Log.Add(line);
            else
                LinesLeftOut++;
        };
    }

    public Scenario Scenario { get; }

    public int Detail { get; }

    public int MostScenes { get; }

    public List<Scene> Scenes { get; private set; } = [];

    /// <summary>Every change in the counts, so no outage is thinned away.</summary>
    public List<Moment> Moments { get; } = [];

    /// <summary>The last frame before the fleet turns for home.</summary>
    public Frame? Closing { get; private set; }

    public Scene? Last { get; private set; }

    /// <summary>The energy drawn in flight so far, at each scene.</summary>
    public List<(double TimeS, double Joules)> Energy { get; private set; } = [];

    public Outages Outages { get; }

    public ChargingIntervals Charges { get; }

    public MarginScatter Backbone { get; } = new();

    public MarginScatter Access { get; } = new();

    public List<LogLine> Log { get; } = [];

    public int LinesLeftOut { get; private set; }

    public void See(RunEvent runEvent) => projector.See(runEvent);

    /// <summary>The run as the front end plays it.</summary>
    public object Reel(bool withHistory) => PlaybackJson.Of(this, withHistory);

    private void Keep(Scene scene, Moment now, bool?[] connected)
    {
        Outages.Add(scene, connected);
        Charges.Add(scene.Frame);
        var isKept = seen++ % stride == 0;
        slowestMs = now.ReplanMs > slowestMs || slowestMs is null ? now.ReplanMs : slowestMs;
        if (
            Moments.Count == 0
            || Moments[^1] with { TimeS = now.TimeS, ReplanMs = now.ReplanMs } != now
            || (isKept && Moments.Count < MostMoments)
        )
        {
            Moments.Add(now with { ReplanMs = slowestMs });
            slowestMs = null;
        }

        drawnJ += Last?.Frame.Drones.Zip(scene.Frame.Drones)
            .Where(d => d is { First.State: DroneState.Flying, Second.State: DroneState.Flying })
            .Sum(d => d.First.BatteryJ - d.Second.BatteryJ)
            ?? 0;
        (Last, Closing) = (scene, now.TimeS <= Scenario.Run.DurationS ? scene.Frame : Closing);
        if (!isKept)
            return;
        Scenes.Add(scene);
        Energy.Add((now.TimeS, drawnJ));
        if (Scenes.Count > MostScenes)
        {
            (Scenes, Energy, stride) = (
                [.. Scenes.Where((_, i) => i % 2 == 0)],
                [.. Energy.Where((_, i) => i % 2 == 0)],
                2 * stride
            );
        }
    }
}
