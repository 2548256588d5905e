using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Results;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// Flies stored missions on the plan's clock, and gives the frames by which they are scored. Sensors are taken to keep
/// to their tracks.
/// </summary>
/// <param name="uploads">Each vehicle's first is stored already. Its later ones are stored as it lands.</param>
internal sealed class MissionFlight(
    Deployment deployment,
    IReadOnlyList<MissionUpload> uploads,
    Action<RunEvent> observe
)
{
    private const int TicksPerFrame = 10;

    /// <summary>As <see cref="Flight.FaultInjection"/>.</summary>
    public Func<Frame, Fix[], IEnumerable<RunEvent>>? FaultInjection { get; init; }

    /// <summary>As <see cref="Flight.Abandon"/>.</summary>
    public CancellationToken Abandon { get; init; }

    /// <summary>
    /// Whether every mission was flown to its landing, apart from those that an injected fault ended.
    /// </summary>
    public bool WasFlown { get; private set; }

    /// <param name="recall">Starts no more, and sends those on a mission home.</param>
    public async Task Run(CancellationToken recall)
    {
        var (scenario, clock, frames) = (
            deployment.Scenario,
            deployment.Vehicles[0].Clock,
            new TelemetryFrames(deployment)
        );
        // The plan's time now. No time is spent waiting for its first launch.
        var fromS = Math.Floor(uploads.Min(upload => upload.Timed.StartS));
        var (startS, ticks) = (clock.NowS - fromS, 0);
        double NowS() => Math.Round(clock.NowS - startS, 3);
        Frame Now(double timeS) =>
            new(timeS, frames.Latest(), [.. scenario.Sensors.Select(each => each.Track.At(timeS))]);
        for (var timeS = 0; timeS <= fromS; timeS++)
            frames.Begin(Now(timeS));
        frames.Record(startS);
        using var sampling = clock.Every(Timing.TickS, () =>
        {
            frames.Record(startS);
            if (++ticks % TicksPerFrame != 0)
                return;
            foreach (var note in FaultInjection?.Invoke(Now(NowS()), []).OfType<Note>() ?? [])
                observe(note);
            frames.Begin(Now(NowS()));
            foreach (var frame in frames.Finish(NowS()))
                observe(frame);
        });

        var flying = Task.WhenAll(
            uploads
                .GroupBy(upload => upload.Vehicle)
                .Select(own => new MissionRun(NowS, text => observe(new Note(NowS(), text)), recall).Fly([.. own]))
        );
        await clock.Until(() => flying.IsCompleted || Abandon.IsCancellationRequested);
        var homeS = NowS();
        await clock.Until(() => frames.FinishedS > homeS || Abandon.IsCancellationRequested);
        WasFlown = flying.IsCompleted && (await flying).All(landed => landed);
        // The time after the last landing is scored too, since the plan may still have wanted drones then.
        var isComplete = frames.FinishedS > homeS && !recall.IsCancellationRequested;
        for (var timeS = NowS() - (NowS() % 1) + 1; isComplete && timeS <= scenario.Run.DurationS; timeS++)
            frames.Begin(Now(timeS));
        foreach (var frame in isComplete ? frames.Finish(double.PositiveInfinity) : [])
            observe(frame);
        observe(new Ended(frames.FinishedS, isComplete));
    }
}
