using SwarmControl.Engine.Events;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Web.Views;

namespace SwarmControl.Web.Serving;

internal enum Mode
{
    Simulation,
    Flight,
    Replay,
}

internal sealed record CheckRow(string Vehicle, string Topic, string Verdict, string Text);

/// <summary>
/// The state of a live run, between the loop and its viewers. The loop only leaves references here; each viewer comes
/// for what is new when it is ready, so one that is slow misses scenes and delays nobody.
/// </summary>
internal sealed class ConsoleState
{
    private const int MostLines = 2000,
        MostMoments = 7200;

    private readonly Lock gate = new();
    private readonly SceneProjector projector;
    private readonly Tail<LogLine> log = new(MostLines);
    private readonly Tail<Moment> history = new(MostMoments);
    private volatile Latest? latest;
    private volatile Status status;

    public ConsoleState(Scenario scenario, Mode mode, double speed)
    {
        (Scenario, Mode, projector, status) = (
            scenario,
            mode,
            new SceneProjector(scenario),
            new Status("waiting", speed, [])
        );
        projector.Logged += line =>
        {
            lock (gate)
                log.Add(line);
        };
        projector.Saw += (scene, moment, _) =>
        {
            latest = new Latest(scene, new Lazy<string>(() => ViewJson.Write(ViewJson.Scene(scenario, scene))));
            lock (gate)
                history.Add(moment);
        };
    }

    public Scenario Scenario { get; }

    public Mode Mode { get; }

    public bool IsRunning => status.Phase is "running" or "paused";

    public bool HasEnded => status.Phase == "ended";

    public void Show(IEnumerable<CheckRow> checks) => status = status with { Checks = [.. checks] };

    public void End() => status = status with { Phase = "ended" };

    public void See(RunEvent news)
    {
        projector.See(news);
        status = news switch
        {
            Intervention { Command: OperatorCommand.Pause } => status with { Phase = "paused" },
            Intervention { Command: OperatorCommand.Play } play => status with
            {
                Phase = "running",
                Speed = play.Speed,
            },
            Ended => status with { Phase = "ended" },
            _ => status.Phase == "waiting" ? status with { Phase = "running" } : status,
        };
    }

    /// <summary>One line of JSON with all that a viewer has not yet been sent.</summary>
    public string News(Viewer viewer)
    {
        var (now, shown) = (status, latest);
        (LogLine[] Lines, Moment[] Moments) fresh;
        lock (gate)
            fresh = (log.Since(ref viewer.Lines), history.Since(ref viewer.Moments));
        var rest = ViewJson.Write(
            new
            {
                phase = now.Phase,
                speed = now.Speed,
                checks = ReferenceEquals(viewer.Checks, now.Checks)
                    ? null
                    : now.Checks.Select(row => new[] { row.Vehicle, row.Topic, row.Verdict, row.Text }),
                pads = viewer.Scene is null && shown is not null
                    ? ViewJson.Line(shown.Scene.Pads.Select(pad => pad.XY))
                    : null,
                history = fresh.Moments.Select(ViewJson.Row),
                log = fresh.Lines.Select(ViewJson.Row),
            }
        );
        var scene = ReferenceEquals(viewer.Scene, shown) ? "null" : shown!.Json.Value;
        (viewer.Scene, viewer.Checks) = (shown, now.Checks);
        return $"{rest[..^1]},\"scene\":{scene}}}\n";
    }

    /// <summary>How far one viewer has got.</summary>
    internal sealed class Viewer
    {
        internal long Lines,
            Moments;
        internal object? Scene,
            Checks;
    }

    private sealed record Status(string Phase, double Speed, CheckRow[] Checks);

    /// <param name="Json">Is written once, by the first viewer who wants it.</param>
    private sealed record Latest(Scene Scene, Lazy<string> Json);

    /// <summary>The last items of a list that only grows.</summary>
    private sealed class Tail<T>(int most)
    {
        private readonly T[] items = new T[most];
        private long count;

        public void Add(T item) => items[count++ % most] = item;

        public T[] Since(ref long had)
        {
            var first = Math.Max(had, count - most);
            had = count;
            return [.. Enumerable.Range(0, (int)(count - first)).Select(i => items[(first + i) % most])];
        }
    }
}
