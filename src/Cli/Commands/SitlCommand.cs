using System.CommandLine;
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
            "Start a simulated ArduCopter or PX4 vehicle for each drone, fly the scenario with its faults, and stop them.",
            "sitl site.json --firmware ardupilot/build/sitl/bin/arducopter --out results/sitl",
            "sitl site.json --firmware PX4-Autopilot/build/px4_sitl_default/bin/px4 --out results/px4 --speed 2 "
                + "--expect 'connected>=0.95'"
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
        (web, input) = (new WebInput(this, terminal), new ScenarioInput(this));
        force = Takes(CommonOptions.Force());
    }

    protected override Exit Execute(ParseResult parsed)
    {
        Model.Preload();
        var (scenario, assumptions, _) = input.Read(parsed);
        var (mode, folder) = (live.Control(parsed), new ResultFolder(parsed.GetRequiredValue(output)));
        var site = Deployment.SiteFor(scenario, mode);
        var expectations = expect.Read(parsed, scenario);
        folder.Claim(parsed.GetValue(force));
        using var fixes = live.OpenFixes(parsed, scenario);
        foreach (var assumption in assumptions)
            terminal.Error.WriteLine($"note: {assumption}");
        foreach (var warning in FeasibilityWarnings.WhereverThePads(scenario, site))
            terminal.Warn(warning);

        var console = new ConsoleState(scenario, Mode.Flight, sitl.Speed(parsed));
        using var started = sitl.Start(parsed, scenario, folder, terminal);
        var session = started.Session;
        using var server = web.IsWanted(parsed) ? web.Serve(parsed, console, session.Interventions.Enqueue) : null;
        var vehicles = started.AwaitReady();
        var options = new PreflightOptions(live.UploadsFence(parsed), RaisesDescent: true);
        var (deployment, tables) = started.OnTheGround(() =>
            Preflight.Run(session.Station, scenario, vehicles, mode, session.Backup, session.WaitS, options)
        );
        console.Show(GroundControlSession.Rows(tables));
        started.Insist(tables);
        var injector = started.OnTheGround(() => FaultInjector.For(deployment!));

        terminal.Error.WriteLine("Flying. Ctrl-C stops every vehicle where it is, and \"home\" lands them first.");
        return started.InTheAir(deployment!, () => new RecordedFlight(deployment!, session, folder, console, terminal)
            {
                Kind = "SITL flight",
                Fixes = fixes,
                Injector = injector,
                Abandon = started.Stop,
                IsInLockstep = true,
            }.Fly(live.Planner(parsed, deployment!.Site), expectations));
    }
}
