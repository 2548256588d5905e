using System.CommandLine;
using SwarmControl.Engine.Live.Planners;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;
using SwarmControl.Formats.Plans;
using SwarmControl.Formats.Reporting;
using SwarmControl.Sim;
using SwarmControl.Web.Serving;

namespace SwarmControl.Cli.Commands;

internal sealed class RunCommand : Subcommand
{
    private readonly Terminal terminal;
    private readonly ScenarioInput input;
    private readonly Option<string> output,
        planner;
    private readonly Option<string?> plan;
    private readonly Option<double?> speed;
    private readonly Option<bool> force;
    private readonly WebInput web;
    private readonly ExpectInput expect;

    public RunCommand(Terminal terminal)
        : base(
            "run",
            "Simulate a scenario with live replanning.",
            "run site.json --out results/site",
            "run site.json --out results/few --set fleet.count=4 --seed 7"
        )
    {
        this.terminal = terminal;
        output = Takes(
            new Option<string>("--out")
            {
                Description = "The folder for the recording, summary and report.",
                HelpName = "DIR",
                Required = true,
            }
        );
        input = new ScenarioInput(this, simulates: true);
        planner = Takes(CommonOptions.Planner());
        plan = Takes(
            new Option<string?>("--plan") { Description = "Fly a file that plan or charge wrote.", HelpName = "FILE" }
        );
        speed = Takes(
            CommonOptions.Speed("Run at X times real time, not as fast as possible. With --web the default is 1.")
        );
        (web, expect) = (new WebInput(this, terminal), new ExpectInput(this, terminal));
        force = Takes(CommonOptions.Force());
    }

    protected override Exit Execute(ParseResult parsed)
    {
        expect.Begin(parsed);
        Model.Preload();
        var (scenario, assumptions, _) = input.Read(parsed);
        var path = parsed.GetValue(plan);
        var schedule = path is null ? null : PlanReader.ReadSchedule(path, scenario);
        var follower =
            path is not null && schedule is null
                ? new PlanFollower(scenario, PlanReader.ReadPlan(path, scenario))
                : null;
        scenario = follower?.Scenario
            ?? (
                schedule is null
                    ? scenario
                    : scenario with
                    {
                        Positions = [.. schedule.Select(booking => scenario.Terrain.ToAgl(booking.Task.At)).Distinct()],
                    }
            );
        var simulation = new Simulation(scenario, site =>
            follower?.Follower(site) ?? BuiltInPlanners.Named(parsed.GetRequiredValue(planner), site, schedule)
        );
        foreach (
            var assumption in follower is null
                ? assumptions
                : [$"step 0 of the plan is at {scenario.Run.WarmupS} s, after deployment"]
        )
        {
            terminal.Error.WriteLine($"note: {assumption}");
        }

        var folder = new ResultFolder(parsed.GetRequiredValue(output));
        var expectations = expect.Read(parsed, scenario);
        folder.Claim(parsed.GetValue(force));
        if (!web.IsWanted(parsed))
            return Simulate(simulation, folder, parsed.GetValue(speed), terminal, expectations);

        var console = new ConsoleState(scenario, Mode.Simulation, parsed.GetValue(speed) ?? 1);
        using var server = web.Serve(parsed, console, simulation.Orders.Enqueue);
        return Simulate(simulation, folder, parsed.GetValue(speed) ?? 1, terminal, expectations, console);
    }

    public static Exit Simulate(
        Simulation simulation,
        ResultFolder folder,
        double? speed,
        Terminal terminal,
        Expectations expectations,
        ConsoleState? console = null
    )
    {
        var scenario = simulation.Scenario;
        foreach (var warning in FeasibilityWarnings.Warnings(scenario, simulation.Site))
            terminal.Warn(warning);

        var source = scenario.Run.As switch
        {
            FlownAs.Ardupilot => "Simulation as ArduCopter",
            FlownAs.Px4 => "Simulation as PX4",
            FlownAs.Mixed => "Simulation as ArduCopter and PX4",
            _ => "Simulation",
        };
        var output = new RunOutput(scenario, source);
        using var recorder = folder.Record(scenario, source);
        ProgressBar.Show(terminal, progress => simulation.Run(
                runEvent =>
                {
                    recorder.Append(runEvent);
                    output.See(runEvent);
                    console?.See(runEvent);
                    if (runEvent is Frame frame)
                    {
                        var airborne = frame.Drones.Count(drone => drone.State == DroneState.Flying);
                        progress(
                            frame.TimeS / scenario.Run.DurationS,
                            $"{Figures.Clock(frame.TimeS)}, {airborne} airborne"
                        );
                    }
                },
                speed,
                terminal.Stop
            ));

        return output.Finish(folder, recorder.Fault, terminal, expectations);
    }
}
