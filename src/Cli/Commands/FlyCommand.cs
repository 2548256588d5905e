using System.CommandLine;
using System.Reactive.Concurrency;
using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Planners;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Reporting;
using SwarmControl.Formats.Text;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Links;
using SwarmControl.Sim.Faults;
using SwarmControl.Sim.Injection;
using SwarmControl.Web.Serving;

namespace SwarmControl.Cli.Commands;

internal sealed class FlyCommand : Subcommand
{
    private const int StatusEveryS = 30;

    private readonly Terminal terminal;
    private readonly ScenarioInput input;
    private readonly FlightInput fieldInput;
    private readonly WebInput web;
    private readonly Option<string> output,
        control,
        planner;
    private readonly Option<string?> fixes;
    private readonly Option<bool> inject,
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
        fieldInput = new FlightInput(this);
        control = Takes(
            new Option<string>("--control")
            {
                Description = "Stream setpoints, or send one waypoint at a time for a thin link.",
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
                    "Carry out the scenario's faults. Refused unless every vehicle is simulated. Give an emulator the same events.",
            }
        );
        planner = Takes(CommonOptions.Planner());
        (web, input) = (new WebInput(this, terminal), new ScenarioInput(this));
        force = Takes(CommonOptions.Force());
    }

    protected override Exit Execute(ParseResult parsed)
    {
        var (scenario, assumptions, _) = input.Read(parsed);
        var mode = Enum.Parse<Control>(parsed.GetRequiredValue(control), ignoreCase: true);
        var site = Deployment.SiteFor(scenario, mode);
        Deployment.OriginOf(scenario);
        var folder = new ResultFolder(parsed.GetRequiredValue(output));
        folder.Claim(parsed.GetValue(force));
        using var lines = OpenFixes(parsed.GetValue(fixes), scenario);
        foreach (var assumption in assumptions)
            terminal.Error.WriteLine($"note: {assumption}");
        foreach (var warning in FeasibilityWarnings.Warnings(scenario, site))
            terminal.Warn(warning);
        if (!parsed.GetValue(inject) && scenario.Faults.Count > 0)
        {
            terminal.Error.WriteLine(
                "note: fly leaves the scenario's faults out; --inject carries them out on simulated vehicles. An emulator that has the same events plays its drones' own"
            );
            scenario = scenario with { Faults = [] };
        }
        if (scenario.Relay.CarriesCommands)
            terminal.Error.WriteLine("note: relay.carries_commands is for simulations; here commands go by the links");

        using var field = fieldInput.Open(parsed, terminal, folder.TlogPath);
        var board = new ConsoleState(scenario, Mode.Flight, field.Speed);
        using var server = web.IsWanted(parsed) ? web.Serve(parsed, board, field.Interventions.Enqueue) : null;
        terminal.Error.WriteLine(
            $"Waiting for {Figures.Count(scenario.Fleet.Drones.Count, "vehicle")} on {string.Join(", ", field.Station.Links.Select(link => link.Name))}"
        );
        var vehicles = field.OnTheGround(() => VehicleDiscovery.Take(field.Station, scenario, field.WaitS))!;
        terminal.Error.WriteLine("Checking them");
        var (deployment, tables) = field.OnTheGround(() =>
            Preflight.Run(field.Station, scenario, vehicles, mode, field.MayChange, field.WaitS)
        );
        board.Show(
            tables.SelectMany(table =>
                table.Findings.Select(row => new CheckRow(
                    table.Title,
                    row.Topic,
                    $"{row.Verdict}".ToLowerInvariant(),
                    row.Text
                ))
            )
        );
        field.Show(tables);
        if (!field.Arms || deployment is null)
            web.Linger(server);
        GroundControlSession.Insist(tables);
        var injector = parsed.GetValue(inject) ? field.OnTheGround(() => FaultInjector.For(deployment!)) : null;
        if (injector is { LeftToEmulator: > 0 and var left })
        {
            terminal.Warn(
                $"{Figures.Count(left, "fault")} of drones or wind will happen only if emulate was given the same events; it plays those itself"
            );
        }
        if (!field.Arms)
        {
            terminal.Out.WriteLine("Every check has passed. Nothing was armed; add --arm to fly.");
            return Exit.Done;
        }
        var adopted = scenario
            .Fleet.Drones.Where((_, i) => deployment!.Adopts(vehicles[i]))
            .Select(drone => drone.Id)
            .ToList();
        field.Confirm(
            (adopted.Count == 0 ? "" : $"In flight now, and to be taken over: {string.Join(", ", adopted)}. ")
                + $"Each of {Figures.Count(vehicles.Length, "vehicle")} may arm and take off at any time in the next {Figures.Clock(scenario.Run.DurationS)}."
        );
        return Fly(
            deployment!,
            BuiltInPlanners.Named(parsed.GetRequiredValue(planner), deployment!.Site),
            field,
            folder,
            lines,
            injector,
            board
        );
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
        GroundControlSession field,
        ResultFolder folder,
        ITransport? lines,
        FaultInjector? injector,
        ConsoleState board
    )
    {
        var scenario = deployment.Scenario;
        var firmwares = deployment
            .Vehicles.Select(vehicle => $"{vehicle.Autopilot.Name} {vehicle.State.Version}".Trim())
            .Distinct();
        var source = $"Flight over MAVLink, by telemetry ({string.Join(", ", firmwares)})";
        var (output, logbook) = (new RunOutput(scenario, source), new RunLog(scenario));
        using var recorder = folder.Record(scenario, source);
        using var planning = new EventLoopScheduler();
        terminal.Error.WriteLine(
            "Flying. Ctrl-C or \"home\" brings every drone home. A second Ctrl-C leaves them to their failsafes."
        );

        var flight = new Flight(deployment, field.Station, news => field.Later(() => See(news)))
        {
            Fixes = lines,
            Orders = field.Typed,
            Interventions = field.Interventions,
            FaultInjection = injector is null ? null : injector.Inject,
        };
        field.InTheAir(async () =>
        {
            try
            {
                await flight.Run(chosen, planning, terminal.Stop);
            }
            finally
            {
                foreach (var complaint in injector is null ? [] : await injector.Restore())
                    field.Later(() => terminal.Warn(complaint));
            }
        });
        return output.Finish(folder, recorder.Fault, terminal);

        void See(RunEvent news)
        {
            recorder.Append(news);
            output.See(news);
            board.See(news);
            foreach (var line in logbook.Lines(news))
                terminal.Error.WriteLine(Figures.Logged(news.TimeS, line));
            if (news is Frame { TimeS: > 0 } frame && frame.TimeS % StatusEveryS == 0)
                terminal.Error.WriteLine(Figures.Logged(frame.TimeS, output.Status));
        }
    }
}
