using SwarmControl.Engine.Events;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Recordings;
using SwarmControl.Formats.Reporting;
using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Sim.Injection;

namespace SwarmControl.Cli;

/// <summary>Stores missions on vehicles, flies them, and scores the flight.</summary>
/// <param name="uploads">In order of launch. A vehicle may have several.</param>
internal sealed class PushedFlight(
    IReadOnlyList<MissionUpload> uploads,
    GroundControlSession session,
    Terminal terminal
)
{
    /// <summary>Where the flight is recorded, if anywhere.</summary>
    public ResultFolder? Folder { get; init; }

    public string Kind { get; init; } = "Stored missions";

    public FaultInjector? Injector { get; init; }

    /// <inheritdoc cref="RecordedFlight.Recall"/>
    public CancellationToken Recall { get; init; }

    /// <inheritdoc cref="RecordedFlight.Abandon"/>
    public CancellationToken Abandon { get; init; }

    /// <summary>
    /// Stores each vehicle's first mission. Those on one link take turns, so that they do not fill it.
    /// </summary>
    public static async Task<List<Checklist>> Store(IEnumerable<MissionUpload> uploads, GroundControlSession session)
    {
        var firsts = uploads.DistinctBy(upload => upload.Vehicle).ToList();
        var tables = new Checklist[firsts.Count];
        await Task.WhenAll(
            firsts
                .Index()
                .GroupBy(entry => entry.Item.Vehicle.Peer.Link)
                .Select(async link =>
                {
                    foreach (var (i, upload) in link)
                        tables[i] = await upload.Store(session.Arms, session.Backup);
                })
        );
        return [.. tables];
    }

    /// <summary>
    /// The scenario with only the drones that have a mission, and so with no faults. Mission heights are above home, so
    /// the origin's altitude is left out.
    /// </summary>
    public static Scenario WithOnly(Scenario scenario, IEnumerable<Mission> missions) =>
        scenario with
        {
            Origin = scenario.Origin! with { AmslM = null },
            Fleet = scenario.Fleet with { Drones = [.. missions.Select(mission => mission.Drone).Distinct()] },
            Faults = [],
        };

    /// <summary>
    /// A result's scenario, with the pads that it used, and with each failure striking the drone that it did.
    /// </summary>
    public static Scenario AsRecorded(Recording recording)
    {
        var (scenario, failedS, first) = (recording.Scenario, new Dictionary<int, double>(), (Frame?)null);
        foreach (var frame in recording.Events().OfType<Frame>())
        {
            first ??= frame;
            foreach (var (i, _) in frame.Drones.Index().Where(each => each.Item.State == DroneState.Failed))
                failedS.TryAdd(i, frame.TimeS);
        }
        var drones = scenario.Fleet.Drones.Zip(first!.Drones, (drone, parked) =>
            drone with
            {
                Pad = parked.At.XY.AboveGround(0),
            }
        );
        var failures = failedS.Select(failure => new DroneFailure(failure.Value, new FaultTargets(Drone: failure.Key)));
        return scenario with
        {
            Fleet = scenario.Fleet with { Drones = [.. drones], LostLink = LostLink.Direct },
            Faults =
            [
                .. scenario
                    .Faults.Where(fault => fault is not DroneFailure)
                    .Concat(failures)
                    .OrderBy(fault => fault.AtS),
            ],
        };
    }

    /// <exception cref="RefusedException">A mission was not flown to its end.</exception>
    public Exit Fly(Deployment deployment, Expectations? expectations = null)
    {
        var (scenario, source) = (deployment.Scenario, RecordedFlight.Describe(Kind, deployment));
        var output = new RunOutput(scenario, source);
        using var recorder = Folder?.Record(scenario, source);
        var flight = new MissionFlight(deployment, uploads, runEvent => session.Later(() => See(runEvent)))
        {
            FaultInjection = Injector is null ? null : Injector.Inject,
            Abandon = Abandon,
        };
        session.InTheAir(() => flight.Run(Recall));
        var isFlown = flight.WasFlown || Recall.IsCancellationRequested || Abandon.IsCancellationRequested;
        if (scenario.Charging is not null)
            terminal.Warn("what stored missions charge is not scored");
        if (Folder is not null && isFlown)
            return output.Finish(Folder, recorder!.Fault, terminal, expectations);
        if (Folder is null)
            output.Show(terminal);
        else
            output.Publish(Folder, terminal);
        return isFlown ? Exit.Done : throw new RefusedException("not every mission was flown to its end");

        void See(RunEvent runEvent)
        {
            recorder?.Append(runEvent);
            output.See(runEvent);
            if (runEvent is Note note)
                terminal.Out.WriteLine(Figures.Logged(note.TimeS, note.Text));
        }
    }
}
