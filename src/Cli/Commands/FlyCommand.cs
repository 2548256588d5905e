using System.CommandLine;
using System.Reactive.Concurrency;
using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Planners;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;
using SwarmControl.Formats.Recordings;
using SwarmControl.Formats.Reporting;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Links;
using SwarmControl.Sim.Injection;
using SwarmControl.Web.Serving;

namespace SwarmControl.Cli.Commands;

internal sealed class FlyCommand : Subcommand
{
    /// <summary>The time between status lines: often enough to show progress without burying the log.</summary>
    private const int StatusEveryS = 30;

    private readonly Terminal terminal;
    private readonly ScenarioInput input;
    private readonly FlightInput flightInput;
    private readonly WebInput web;
    private readonly Option<string> output,
        control,
        planner;
    private readonly Option<string?> fixes;
    private readonly Option<bool> inject,
        adoptFailsafe,
        uploadFence,
        raiseDescent,
        force;

    public FlyCommand(Terminal terminal)
        : base(
            "fly",
            "Fly a scenario on PX4 and ArduPilot vehicles. Without --arm, only check them.",
            "fly site.json --link udpin:127.0.0.1:14550 --out results/flight",
            "fly site.json --link serial:/dev/ttyUSB0:57600 --control mission --out results/flight --arm"
        )
    {
        this.terminal = terminal;
        output = Takes(
            new Option<string>("--out")
            {
                Description = "The folder for the recording, summary, report and telemetry log.",
                HelpName = "DIR",
                Required = true,
            }
        );
        flightInput = new FlightInput(this);
        control = Takes(
            new Option<string>("--control")
            {
                Description = "Stream setpoints, or send one waypoint at a time for a low-bandwidth link.",
                DefaultValueFactory = _ => "stream",
            }.AcceptOnlyFromAmong("stream", "mission")
        );
        fixes = Takes(
            new Option<string?>("--fixes")
            {
                Description = "Where to listen for sensors' fixes as JSON lines.",
                HelpName = "udpin:HOST:PORT",
            }
        );
        inject = Takes(
            new Option<bool>("--inject")
            {
                Description =
                    "Inject the scenario's faults. Refused unless every vehicle is simulated. "
                    + "With emulate, give both commands the same events.",
            }
        );
        adoptFailsafe = Takes(
            new Option<bool>("--adopt-failsafe")
            {
                Description = "After a restart, also take over a PX4 that is in a failsafe. That cancels the failsafe.",
            }
        );
        uploadFence = Takes(
            new Option<bool>(FenceCheck.Option)
            {
                Description =
                    "Store the scenario's zones and keep-in ring as each vehicle's fence. "
                    + "The polygons and circles that it had are not saved.",
            }
        );
        raiseDescent = Takes(
            new Option<bool>(DescentLimit.Option)
            {
                Description =
                    "Plan with fleet.max_climb_mps even where a vehicle's own limit on descent is lower, "
                    + "and let --set-params raise that limit.",
            }
        );
        planner = Takes(CommonOptions.Planner());
        (web, input) = (new WebInput(this, terminal), new ScenarioInput(this));
        force = Takes(CommonOptions.Force());
    }

    protected override Exit Execute(ParseResult parsed)
    {
        Model.Preload();
        var (scenario, assumptions, _) = input.Read(parsed);
        var mode = Enum.Parse<Control>(parsed.GetRequiredValue(control), ignoreCase: true);
        var site = Deployment.SiteFor(scenario, mode);
        Deployment.OriginOf(scenario);
        var folder = new ResultFolder(parsed.GetRequiredValue(output));
        var fingerprint = UnfinishedFlight.Fingerprint(
            parsed.GetValue(inject) ? scenario : scenario with { Faults = [] },
            mode
        );
        var unfinished = Claim(folder, fingerprint, parsed);
        using var fixTransport = OpenFixes(parsed.GetValue(fixes), scenario);
        foreach (var assumption in assumptions)
            terminal.Error.WriteLine($"note: {assumption}");
        foreach (var warning in FeasibilityWarnings.WhereverThePads(scenario, site))
            terminal.Warn(warning);
        if (!parsed.GetValue(inject) && scenario.Faults.Count > 0)
        {
            terminal.Error.WriteLine(
                "note: fly leaves the scenario's faults out; --inject carries them out on simulated vehicles. "
                    + "An emulator applies the drone faults of its own scenario in either case"
            );
            scenario = scenario with { Faults = [] };
        }
        if (scenario.Relay.CarriesCommands)
            terminal.Error.WriteLine("note: relay.carries_commands is for simulations; here commands go by the links");

        scenario = unfinished?.Flight.Scenario ?? scenario;
        using var session = flightInput.Open(parsed, terminal, folder.TlogPath, folder.ParametersPath);
        session.Station.AdoptsFailsafes = parsed.GetValue(adoptFailsafe);
        var console = new ConsoleState(scenario, Mode.Flight, session.Speed);
        using var server = web.IsWanted(parsed) ? web.Serve(parsed, console, session.Interventions.Enqueue) : null;
        var linkNames = string.Join(", ", session.Station.Links.Select(link => link.Name));
        terminal.Error.WriteLine($"Waiting for {Figures.Count(scenario.Fleet.Drones.Count, "vehicle")} on {linkNames}");
        var vehicles = session.OnTheGround(() =>
            unfinished?.Flight.Gather(session.Station, session.WaitS)
            ?? VehicleDiscovery.Take(session.Station, scenario, session.WaitS)
        )!;
        terminal.Error.WriteLine("Checking them");
        var options = new PreflightOptions(
            parsed.GetValue(uploadFence),
            parsed.GetValue(raiseDescent),
            unfinished?.Flight
        );
        var (deployment, tables) = session.OnTheGround(() =>
            Preflight.Run(session.Station, scenario, vehicles, mode, session.Backup, session.WaitS, options)
        );
        console.Show(
            tables.SelectMany(table =>
                table.Findings.Select(row => new CheckRow(
                    table.Title,
                    row.Topic,
                    $"{row.Verdict}".ToLowerInvariant(),
                    row.Text
                ))
            )
        );
        session.Show(tables);
        if (!session.Arms || deployment is null)
            web.Linger(server);
        GroundControlSession.Insist(tables);
        var injector = parsed.GetValue(inject) ? session.OnTheGround(() => FaultInjector.For(deployment!)) : null;
        if (injector is { LeftToEmulator: > 0 and var left })
        {
            terminal.Warn(
                $"{Figures.Count(left, "fault")} of drones or wind will happen only if emulate was given the same "
                    + "events; the emulator applies those itself"
            );
        }
        if (!session.Arms)
        {
            terminal.Out.WriteLine("Every check has passed. Nothing was armed; add --arm to fly.");
            return Exit.Done;
        }
        var adopted = scenario
            .Fleet.Drones.Where((_, i) => deployment!.Adopts(vehicles[i]))
            .Select(drone => drone.Id)
            .ToList();
        session.Confirm(
            (adopted.Count == 0 ? "" : $"In flight now, and to be taken over: {string.Join(", ", adopted)}. ")
                + $"Each of {Figures.Count(vehicles.Length, "vehicle")} may arm and take off at any time in the "
                + $"next {Figures.Clock(Math.Max(0, scenario.Run.DurationS - (unfinished?.Flight.NowS ?? 0)))}."
        );
        return Fly(
            deployment!,
            BuiltInPlanners.Named(parsed.GetRequiredValue(planner), deployment!.Site),
            session,
            (folder, fingerprint, unfinished?.Recording),
            fixTransport,
            injector,
            console
        );
    }

    /// <returns>The flight to go on with, if the folder holds one.</returns>
    private UnfinishedFlight? Claim(ResultFolder folder, string fingerprint, ParseResult parsed)
    {
        var unfinished = UnfinishedFlight.In(folder, flightInput.Speed(parsed));
        if (unfinished is null || parsed.GetValue(force))
        {
            folder.Claim(parsed.GetValue(force));
            if (unfinished is not null)
                terminal.Warn("--force replaces an unfinished flight with a new one; leave it out to go on with it");
            return null;
        }
        unfinished.Claim(folder, fingerprint, parsed.GetValue(inject));
        terminal.Error.WriteLine(
            $"This flight stopped at {Figures.Clock(unfinished.Flight.StoppedS)}, and goes on from "
                + $"{Figures.Clock(unfinished.Flight.NowS)}"
        );
        return unfinished;
    }

    private static ITransport? OpenFixes(string? url, Scenario scenario)
    {
        if (url is not null)
        {
            return LinkAddress.Parse(url) is { Scheme: "udpin" } address
                ? address.Open()
                : throw new InputException($"--fixes {url}", "must be udpin:HOST:PORT");
        }

        return scenario.Sensors.FirstOrDefault(sensor => sensor.Source == FixSource.Udp) is { } waiting
            ? throw new InputException(
                $"sensor {waiting.Id}",
                "gets its fixes on UDP; say where to listen with --fixes udpin:HOST:PORT"
            )
            : null;
    }

    private Exit Fly(
        Deployment deployment,
        IPlanner chosen,
        GroundControlSession session,
        (ResultFolder Folder, string Fingerprint, Recording? Earlier) result,
        ITransport? fixTransport,
        FaultInjector? injector,
        ConsoleState console
    )
    {
        var (scenario, (folder, fingerprint, earlier)) = (deployment.Scenario, result);
        var firmwares = deployment
            .Vehicles.Select(vehicle => $"{vehicle.Autopilot.Name} {vehicle.State.Version}".Trim())
            .Distinct();
        var source = earlier?.Source ?? $"Flight over MAVLink, by telemetry ({string.Join(", ", firmwares)})";
        var (output, log) = (new RunOutput(scenario, source), new RunLog(scenario));
        using var recorder = earlier is null ? folder.Record(scenario, source) : folder.Continue(earlier);
        // The events so far are scored on the other thread, so that a long flight does not keep its vehicles waiting.
        session.Later(() =>
        {
            foreach (var runEvent in earlier?.Events() ?? [])
            {
                output.See(runEvent);
                console.See(runEvent);
            }
        });
        using var planning = new EventLoopScheduler();
        terminal.Error.WriteLine(
            "Flying. Ctrl-C or \"home\" brings every drone home. A second Ctrl-C leaves them to their failsafes."
        );

        Flight? flight = null;
        flight = new Flight(deployment, session.Station, runEvent => session.Later(() => See(runEvent)))
        {
            Fingerprint = fingerprint,
            Fixes = fixTransport,
            Orders = session.Typed,
            Interventions = session.Interventions,
            FaultInjection = injector is null ? null : injector.Inject,
        };
        session.InTheAir(async () =>
        {
            try
            {
                await flight.Run(chosen, planning, terminal.Stop);
            }
            finally
            {
                foreach (var failure in injector is null ? [] : await injector.Restore())
                    session.Later(() => terminal.Warn(failure));
            }
        });
        return output.Finish(folder, recorder.Fault, terminal);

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
}
