using System.CommandLine;
using SwarmControl.Engine;
using SwarmControl.Engine.Solving;
using SwarmControl.Formats.Reporting;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Sim.Injection;
using SwarmControl.Web.Serving;

namespace SwarmControl.Cli.Commands;

internal sealed class FlyCommand : Subcommand
{
    private readonly Terminal terminal;
    private readonly ScenarioInput input;
    private readonly FlightInput flightInput;
    private readonly WebInput web;
    private readonly LiveInput live;
    private readonly ExpectInput expect;
    private readonly Option<string> output;
    private readonly Option<bool> inject,
        adoptFailsafe,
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
        live = new LiveInput(this);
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
        raiseDescent = Takes(
            new Option<bool>(DescentLimit.Option)
            {
                Description =
                    "Plan with fleet.max_climb_mps even where a vehicle's own limit on descent is lower, "
                    + "and let --set-params raise that limit.",
            }
        );
        expect = new ExpectInput(this, terminal);
        (web, input) = (new WebInput(this, terminal), new ScenarioInput(this));
        force = Takes(CommonOptions.Force());
    }

    protected override Exit Execute(ParseResult parsed)
    {
        expect.Begin(parsed);
        Model.Preload();
        var (scenario, assumptions, _) = input.Read(parsed);
        var mode = live.Control(parsed);
        var site = Deployment.SiteFor(scenario, mode);
        Deployment.OriginOf(scenario);
        var folder = new ResultFolder(parsed.GetRequiredValue(output));
        var fingerprint = UnfinishedFlight.Fingerprint(
            parsed.GetValue(inject) ? scenario : scenario with { Faults = [] },
            mode
        );
        if (expect.IsWanted(parsed) && !flightInput.Arms(parsed))
            throw new InputException("--expect and --junit", "need --arm, since only a flight has figures");
        var expectations = expect.Read(parsed, scenario);
        var unfinished = Claim(folder, fingerprint, parsed);
        using var fixTransport = live.OpenFixes(parsed, scenario);
        using var linkFeeds = live.OpenLinkFeeds(parsed, scenario, terminal);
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
        linkFeeds?.Attach(session.Station, vehicles);
        terminal.Error.WriteLine("Checking them");
        var options = new PreflightOptions(
            live.UploadsFence(parsed),
            parsed.GetValue(raiseDescent),
            unfinished?.Flight
        );
        var (deployment, tables) = session.OnTheGround(() =>
            Preflight.Run(session.Station, scenario, vehicles, mode, session.Backup, session.WaitS, options)
        );
        console.Show(GroundControlSession.Rows(tables));
        session.Show(tables);
        foreach (var line in linkFeeds?.Check() ?? [])
            terminal.Error.WriteLine(line);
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
        if (scenario.Relay.CarriesCommands && injector is not { HasOwnLinks: true })
            terminal.Error.WriteLine("note: relay.carries_commands is for simulations; here commands go by the links");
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
        terminal.Error.WriteLine(
            "Flying. Ctrl-C or \"home\" brings every drone home. A second Ctrl-C leaves them to their failsafes."
        );
        return new RecordedFlight(deployment!, session, folder, console, terminal)
        {
            Fingerprint = fingerprint,
            Earlier = unfinished?.Recording,
            Fixes = fixTransport,
            LinkFeeds = linkFeeds,
            Injector = injector,
            Recall = terminal.Stop,
        }.Fly(live.Planner(parsed, deployment!.Site), expectations);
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
}
