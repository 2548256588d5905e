using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Web.Views;

namespace SwarmControl.Web.Reports;

/// <summary>A stretch of scored time in which one sensor was cut off.</summary>
/// <param name="lost">The drones that failed or fell silent as it began.</param>
internal sealed class Outage(int sensor, Scene first, IReadOnlyList<string> lost)
{
    /// <summary>The radio's cause is worked out at no more than this many evenly spaced seconds.</summary>
    private const int MostSamples = 16;

    private readonly Dictionary<Cause, int> plannerSeconds = [];
    private List<Scene> samples = [];
    private int seen,
        stride = 1;

    public int Sensor => sensor;

    public Scene First => first;

    public double StartS => first.Frame.TimeS;

    public double LengthS { get; private set; }

    /// <summary>Where the sensor was when it was cut off.</summary>
    public Vec2 Place => first.Frame.Sensors[sensor];

    public IReadOnlyList<string> Lost => lost;

    /// <summary>What the planner said for the longest time.</summary>
    public Cause PlannerCause => plannerSeconds.MaxBy(cause => cause.Value).Key;

    /// <summary>What the radio says by true positions: each cause once, in the order in which they appeared.</summary>
    public IEnumerable<RadioCause> RadioCauses(Scenario scenario) =>
        samples
            .Select(scene => new TrueNetwork(scenario, scene.Frame))
            .Select(network => network.CauseOf(sensor, network.SensorLink(sensor)))
            .Distinct();

    /// <summary>Adds a second.</summary>
    public void Add(Scene scene, Cause plannerCause)
    {
        LengthS = scene.Frame.TimeS + 1 - StartS;
        plannerSeconds[plannerCause] = plannerSeconds.GetValueOrDefault(plannerCause) + 1;
        if (seen++ % stride == 0)
            samples.Add(scene);
        if (samples.Count > MostSamples)
            (samples, stride) = ([.. samples.Where((_, i) => i % 2 == 0)], 2 * stride);
    }
}
