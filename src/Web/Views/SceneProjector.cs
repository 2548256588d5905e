using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Reporting;

namespace SwarmControl.Web.Views;

/// <summary>
/// Turns a run's events into what pages show: a scene and a moment each second, and lines of the log.
/// </summary>
internal sealed class SceneProjector(Scenario scenario)
{
    private readonly RunLog runLog = new(scenario);
    private readonly DroneStatus[] reports = new DroneStatus[scenario.Fleet.Drones.Count];
    private readonly Queue<Plan> plans = new();
    private readonly LinkComparison links = new(scenario);
    private Lazy<Router> router = RouterRound(scenario.Airspace.Barred);
    private IReadOnlyList<Vec2>[] zones = [];
    private Vec3[]? pads;
    private Plan? plan;
    private double? slowestMs;

    /// <summary>Raised for each frame, with whether each sensor is connected.</summary>
    public event Action<Scene, Moment, bool?[]>? Projected;

    public event Action<LogLine>? Logged;

    /// <summary>Raised once for each reading of a link, and each report that one is missing.</summary>
    public event Action<ComparedLink>? Compared;

    public void See(RunEvent runEvent)
    {
        foreach (var text in runLog.Lines(runEvent))
            Logged?.Invoke(new LogLine(runEvent.TimeS, text));
        switch (runEvent)
        {
            case Plan latest:
                plans.Enqueue(latest);
                slowestMs = Math.Max(slowestMs ?? 0, latest.ReplanMs);
                break;
            case TelemetryReceived batch:
                foreach (
                    var report in batch.Reports.Where(report => report.Drone >= 0 && report.Drone < reports.Length)
                )
                {
                    reports[report.Drone] = report.Status;
                }

                break;
            case ZoneDeclared zone:
                zones = [.. zones, zone.Ring];
                router = RouterRound([.. scenario.Airspace.Barred, .. zones]);
                break;
            case LinksMeasured batch:
                links.See(batch);
                break;
            case Frame frame:
                See(frame);
                break;
        }
    }

    private static Lazy<Router> RouterRound(IReadOnlyList<IReadOnlyList<Vec2>> zones) => new(() => new Router(zones));

    private void See(Frame frame)
    {
        // A flight's frames come some seconds late, after plans that they must not be explained by.
        while (plans.TryPeek(out var next) && next.TimeS < frame.TimeS)
            plan = plans.Dequeue();
        var connected = frame.Connected(scenario);
        foreach (var text in runLog.Changes(connected))
            Logged?.Invoke(new LogLine(frame.TimeS, text));
        var charged = frame.Charges.Where(
            (account, s) =>
                scenario.Charges(s)
                && !account.IsDead(scenario.Sensors[s])
                && (scenario.Sensors[s].Store is not null || account.OwedJ(scenario, s) == 0)
        );
        var moment = new Moment(
            frame.TimeS,
            connected.Count(up => up == true),
            connected.Count(up => up is not null),
            frame.Drones.Count(drone => drone.State == DroneState.Flying),
            charged.Count(),
            slowestMs
        );
        (pads, slowestMs) = (pads ?? Array.ConvertAll(frame.Drones, drone => drone.At), null);
        var (fresh, shown) = links.At(frame);
        foreach (var link in fresh)
            Compared?.Invoke(link);
        Projected?.Invoke(
            new Scene(frame, plan, [.. reports], pads, zones, router) { Measured = shown, MeasuredCount = links.Count },
            moment,
            connected
        );
    }
}
