using System.Reactive.Concurrency;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.LinkFeeds;
using SwarmControl.Formats.Recordings;
using SwarmControl.Formats.Reporting;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Links;
using SwarmControl.Sim.Injection;
using SwarmControl.Web.Serving;

namespace SwarmControl.Cli;

/// <summary>
/// Flies the live loop on vehicles that have passed their preflight, and records, logs and scores it.
/// </summary>
internal sealed class RecordedFlight(
    Deployment deployment,
    GroundControlSession session,
    ResultFolder folder,
    ConsoleState console,
    Terminal terminal
)
{
    /// <summary>The time between status lines: often enough to show progress without burying the log.</summary>
    private const int StatusEveryS = 30;

    /// <summary>How the result begins to say where it came from.</summary>
    public string Kind { get; init; } = "Flight over MAVLink";

    /// <summary>Lets a later run go on with this flight.</summary>
    public string Fingerprint { get; init; } = "";

    /// <summary>The recording to go on with.</summary>
    public Recording? Earlier { get; init; }

    public ITransport? Fixes { get; init; }

    /// <summary>Where there are none, an injector's simulated radios measure the links.</summary>
    public FeedSet? LinkFeeds { get; init; }

    public FaultInjector? Injector { get; init; }

    /// <summary>Brings the fleet home.</summary>
    public CancellationToken Recall { get; init; }

    /// <summary>Ends the flight at once, with its vehicles where they are.</summary>
    public CancellationToken Abandon { get; init; }

    /// <summary>
    /// Whether the vehicles are ours alone, and wait for our clock. A plan then takes <c>run.plan_latency_s</c> on any
    /// machine, and no injected fault needs undoing.
    /// </summary>
    public bool IsInLockstep { get; init; }

    public Exit Fly(IPlanner planner, Expectations expectations)
    {
        var scenario = deployment.Scenario;
        var simulatesReadings = LinkFeeds is null && Injector is not null && scenario.Radio is BudgetRadio;
        var source = Earlier?.Source
            ?? (Describe(Kind, deployment) + (simulatesReadings ? "; link readings are simulated" : ""));
        if (LinkFeeds is not null && Injector is not null)
        {
            terminal.Warn(
                $"{FeedAddress.Option} replaces the simulated readings, so the planner measures no "
                    + "simulated shadowing or interference"
            );
        }
        if (IsShadowed(deployment) && !simulatesReadings)
        {
            terminal.Warn(
                "with shadowing_db, this flight is scored, and its map drawn, by a simulated field of "
                    + "shadowing, and not by the real radios"
            );
        }
        var (output, log) = (new RunOutput(scenario, source), new RunLog(scenario));
        using var recorder = Earlier is null ? folder.Record(scenario, source) : folder.Continue(Earlier);
        // The events so far are scored on the other thread, so that a long flight does not keep its vehicles waiting.
        session.Later(() =>
        {
            foreach (var runEvent in Earlier?.Events() ?? [])
            {
                output.See(runEvent);
                console.See(runEvent);
            }
        });
        using var planning = new EventLoopScheduler();

        Flight? flight = null;
        flight = new Flight(deployment, session.Station, runEvent => session.Later(() => See(runEvent)))
        {
            Fingerprint = Fingerprint,
            Fixes = Fixes,
            Orders = session.Typed,
            Interventions = session.Interventions,
            FaultInjection = Injector is null ? null : Injector.Inject,
            LinkQuality =
                simulatesReadings ? Injector!.MeasureLinks
                : LinkFeeds is null ? null
                : LinkFeeds.Collect,
            Abandon = Abandon,
        };
        session.InTheAir(async () =>
        {
            try
            {
                await flight.Run(planner, IsInLockstep ? Scheduler.Immediate : planning, Recall);
            }
            finally
            {
                foreach (var failure in Injector is null || IsInLockstep ? [] : await Injector.Restore())
                    session.Later(() => terminal.Warn(failure));
            }
        });
        return output.Finish(folder, recorder.Fault, terminal, expectations);

        void See(RunEvent runEvent)
        {
            recorder.Append(runEvent);
            output.See(runEvent);
            console.See(runEvent);
            foreach (var line in log.Lines(runEvent))
                terminal.Error.WriteLine(Figures.Logged(runEvent.TimeS, line));
            if (runEvent is Frame frame && frame.TimeS > flight!.FromS && frame.TimeS % StatusEveryS == 0)
                terminal.Error.WriteLine(Figures.Logged(frame.TimeS, output.Status));
        }
    }

    /// <summary>Where a result came from, with its vehicles' firmware.</summary>
    public static string Describe(string kind, Deployment deployment)
    {
        var firmwares = deployment
            .Vehicles.Select(vehicle => $"{vehicle.Autopilot.Name} {vehicle.State.Version}".Trim())
            .Distinct();
        return $"{kind}, by telemetry ({string.Join(", ", firmwares)})"
            + (IsShadowed(deployment) ? "; scored by a simulated field of shadowing" : "");
    }

    private static bool IsShadowed(Deployment deployment) =>
        deployment.Scenario.Radio
            is BudgetRadio { Backbone.ShadowingDb: > 0 }
                or BudgetRadio { Access.ShadowingDb: > 0 };
}
