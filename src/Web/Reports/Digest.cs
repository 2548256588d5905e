using SwarmControl.Engine.Live;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Text;

namespace SwarmControl.Web.Reports;

internal readonly record struct Moment(double TimeS, int Connected, int Airborne, int Charged);

/// <summary>What a report keeps of a run. Frames are thinned as they come, so a long run of a large fleet still makes a small page.</summary>
internal sealed class Digest(Scenario scenario)
{
    private const int MostPoints = 40_000, MostLines = 2000;

    private readonly int mostFrames = Math.Max(8, MostPoints / (scenario.Fleet.Drones.Count + scenario.Sensors.Count));
    private int seen, stride = 1;

    public Scenario Scenario => scenario;

    public List<Frame> Frames { get; private set; } = [];

    /// <summary>Every change in the counts, so no outage is thinned away.</summary>
    public List<Moment> Moments { get; } = [];

    /// <summary>The last frame before the fleet turns for home.</summary>
    public Frame? Closing { get; private set; }

    public Frame? Last { get; private set; }

    public List<(double TimeS, string Text)> Log { get; } = [];

    public int LinesLeftOut { get; private set; }

    public void See(RunEvent news)
    {
        foreach (var line in Figures.Log(news))
        {
            if (Log.Count < MostLines) Log.Add((news.TimeS, line));
            else LinesLeftOut++;
        }
        if (news is not Frame frame) return;

        var charged = frame.Charges.Where((account, s) => scenario.Charges(s) && !account.IsDead(scenario.Sensors[s]) && (scenario.Sensors[s].Store is not null || account.OwedJ(scenario, s) == 0));
        var now = new Moment(frame.TimeS, frame.Connected(scenario).Count(up => up == true), frame.Drones.Count(drone => drone.State == DroneState.Flying), charged.Count());
        if (Moments.Count == 0 || Moments[^1] with { TimeS = now.TimeS } != now) Moments.Add(now);
        (Last, Closing) = (frame, frame.TimeS <= scenario.Run.DurationS ? frame : Closing);

        if (seen++ % stride == 0) Frames.Add(frame);
        if (Frames.Count > mostFrames) (Frames, stride) = ([.. Frames.Where((_, i) => i % 2 == 0)], 2 * stride);
    }
}
