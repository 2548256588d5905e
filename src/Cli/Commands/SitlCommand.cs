using System.CommandLine;
using SwarmControl.Engine;
using SwarmControl.Engine.Solving;
using SwarmControl.Formats.Reporting;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Sim.Injection;
using SwarmControl.Web.Serving;

namespace SwarmControl.Cli.Commands;

internal sealed class SitlCommand : Subcommand
{
    private readonly Terminal terminal;
    private readonly ScenarioInput input;
    private readonly SitlInput sitl;
    private readonly LiveInput live;
    private readonly ExpectInput expect;
    private readonly WebInput web;
    private readonly Option<string> output;
    private readonly Option<bool> force;

    public SitlCommand(Terminal terminal)
        : base(
            "sitl",
            "Start a simulated ArduCopter or PX4 vehicle for each drone, fly the scenario with its faults, "
                + "and stop them.",
            "sitl site.json --firmware ardupilot/build/sitl/bin/arducopter --out results/sitl",
            "sitl site.json --firmware PX4-Autopilot/build/px4_sitl_default/bin/px4 --out results/px4 --speed 2 "
                + "--expect 'connected>=0.95'",
            "sitl results/site --firmware ardupilot/build/sitl/bin/arducopter --out results/missions"
        )
    {
        this.terminal = terminal;
        output = Takes(
            new Option<string>("--out")
            {
                Description = "The folder for the recording, summary and report, and for each vehicle's own logs.",
                HelpName = "DIR",
                Required = true,
            }
        );
        (sitl, live, expect) = (new SitlInput(this), new LiveInput(this), new ExpectInput(this, terminal));
        (web, input) = (
            new WebInput(this, terminal),
            new ScenarioInput(
                this,
                help: "Or a folder that run wrote, whose flights are then flown as stored missions."
            )
        );
        force = Takes(CommonOptions.Force());
    }

    protected override Exit Execute(ParseResult parsed)
    {
        expect.Begin(parsed);
        if (input.PathOf(parsed) is { } path && Directory.Exists(path))
            return FlyMissions(parsed, new ResultFolder(path));
        Model.Preload();
        var (scenario, assumptions, _) = input.Read(parsed);
        var (mode, folder) = (live.Control(parsed), new ResultFolder(parsed.GetRequiredValue(output)));
        var site = Deployment.SiteFor(scenario, mode);
        var expectations = expect.Read(parsed, scenario);
        folder.Claim(parsed.GetValue(force));
        using var fixes = live.OpenFixes(parsed, scenario);
        using var linkFeeds = live.OpenLinkFeeds(parsed, scenario, terminal);
        foreach (var assumption in assumptions)
            terminal.Error.WriteLine($"note: {assumption}");
        foreach (var warning in FeasibilityWarnings.WhereverThePads(scenario, site))
            terminal.Warn(warning);

        var console = new ConsoleState(scenario, Mode.Flight, sitl.Speed(parsed));
        using var started = sitl.Start(parsed, scenario, folder, terminal);
        var session = started.Session;
        using var server = web.IsWanted(parsed) ? web.Serve(parsed, console, session.Interventions.Enqueue) : null;
        var vehicles = started.AwaitReady();
        linkFeeds?.Attach(session.Station, vehicles);
        var options = new PreflightOptions(live.UploadsFence(parsed), RaisesDescent: true);
        var (deployment, tables) = started.OnTheGround(() =>
            Preflight.Run(session.Station, scenario, vehicles, mode, session.Backup, session.WaitS, options)
        );
        console.Show(GroundControlSession.Rows(tables));
        started.Insist(tables);
        var injector = started.OnTheGround(() => FaultInjector.For(deployment!));

        terminal.Error.WriteLine("Flying. Ctrl-C stops every vehicle where it is, and \"home\" lands them first.");
        var flight = new RecordedFlight(deployment!, session, folder, console, terminal)
        {
            Kind = "SITL flight",
            Fixes = fixes,
            LinkFeeds = linkFeeds,
            Injector = injector,
            Abandon = started.Stop,
            IsInLockstep = true,
        };
        return started.InTheAir(deployment!, () => flight.Fly(live.Planner(parsed, deployment!.Site), expectations));
    }

    /// <summary>Flies a result as <c>push</c> would.</summary>
    private Exit FlyMissions(ParseResult parsed, ResultFolder plan)
    {
        if (input.Overrides(parsed) is not [] || live.IsGiven(parsed) || web.IsWanted(parsed))
        {
            throw new InputException(
                input.PathOf(parsed)!,
                "is a result, which is flown as stored missions, so it takes none of --set, --seed, --web "
                    + "and the options of the live loop"
            );
        }
        var (recording, folder) = (plan.Open(), new ResultFolder(parsed.GetRequiredValue(output)));
        RouteCheck.Resolve(recording.Scenario, Control.Stored);
        var missions = MissionInput.All(recording);
        var scenario = PushedFlight.AsRecorded(recording);
        var expectations = expect.Read(parsed, scenario with { Charging = null });
        folder.Claim(parsed.GetValue(force), besides: plan);
        plan.WarnIfCut(recording, terminal);

        using var started = sitl.Start(parsed, scenario, folder, terminal);
        var (session, vehicles) = (started.Session, started.AwaitReady());
        var uploads = missions.ConvertAll(mission => new MissionUpload(mission, vehicles[mission.Sortie.Drone]));
        MissionConflicts.Explain(uploads.ConvertAll(upload => upload.Timed), scenario, terminal);
        started.Insist(started.OnTheGround(() => PushedFlight.Store(uploads, session)));
        var (deployment, tables) = started.OnTheGround(() =>
            Preflight.Run(session.Station, scenario, vehicles, Control.Stored, session.Backup, session.WaitS)
        );
        started.Insist(tables);
        var injector = started.OnTheGround(() => FaultInjector.For(deployment!));
        var flight = new PushedFlight(uploads, session, terminal)
        {
            Folder = folder,
            Kind = "Stored missions in SITL",
            Injector = injector,
            Abandon = started.Stop,
        };
        return started.InTheAir(deployment!, () => flight.Fly(deployment!, expectations));
    }
}
