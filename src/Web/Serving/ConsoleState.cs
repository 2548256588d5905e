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
/// The state of a live run, shared by the loop and its viewers. The loop only stores references here. Each viewer asks
/// for updates when it is ready, so a slow one misses scenes and delays nobody.
/// </summary>
internal sealed class ConsoleState
{
    private const int MostLines = 2000,
        MostMoments = 7200;

    private readonly Lock listLock = new();
    private readonly SceneProjector projector;
    private readonly RingBuffer<LogLine> log = new(MostLines);
    private readonly RingBuffer<Moment> history = new(MostMoments);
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
            lock (listLock)
                log.Add(line);
        };
        projector.Projected += (scene, moment, _) =>
        {
            latest = new Latest(scene, new Lazy<string>(() => SceneJson(scene)));
            lock (listLock)
                history.Add(moment);
        };
    }

    public Scenario Scenario { get; }

    public Mode Mode { get; }

    public bool IsRunning => status.Phase is "running" or "paused";

    public bool HasEnded => status.Phase == "ended";

    public void Show(IEnumerable<CheckRow> checks) => status = status with { Checks = [.. checks] };

    public void End() => status = status with { Phase = "ended" };

    public void See(RunEvent runEvent)
    {
        projector.See(runEvent);
        status = runEvent switch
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
    public string UpdateFor(Viewer viewer)
    {
        var (now, shown) = (status, latest);
        (LogLine[] Lines, Moment[] Moments) unsent;
        lock (listLock)
            unsent = (log.Since(ref viewer.Lines), history.Since(ref viewer.Moments));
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
                history = unsent.Moments.Select(ViewJson.Row),
                log = unsent.Lines.Select(ViewJson.Row),
            }
        );
        var scene = ReferenceEquals(viewer.Scene, shown) ? "null" : shown!.Json.Value;
        (viewer.Scene, viewer.Checks) = (shown, now.Checks);
        return $"{rest[..^1]},\"scene\":{scene}}}\n";
    }

    private string SceneJson(Scene scene) =>
        ViewJson.Write(
            ViewJson.Scene(Scenario, scene, network => TrueNetwork.CoversCircles(Scenario) ? null : network.Coverage())
        );

    /// <summary>What one viewer has been sent.</summary>
    internal sealed class Viewer
    {
        internal long Lines,
            Moments;
        internal object? Scene,
            Checks;
    }

    private sealed record Status(string Phase, double Speed, CheckRow[] Checks);

    /// <param name="Json">Is computed once, on the thread of the first viewer that asks.</param>
    private sealed record Latest(Scene Scene, Lazy<string> Json);

    /// <summary>The last items of a list that only grows.</summary>
    private sealed class RingBuffer<T>(int capacity)
    {
        private readonly T[] items = new T[capacity];
        private long count;

        public void Add(T item) => items[count++ % capacity] = item;

        public T[] Since(ref long sent)
        {
            var first = Math.Max(sent, count - capacity);
            sent = count;
            return [.. Enumerable.Range(0, (int)(count - first)).Select(i => items[(first + i) % capacity])];
        }
    }
}
