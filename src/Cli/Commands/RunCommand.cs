using System.CommandLine;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Text;
using SwarmControl.Sim;

namespace SwarmControl.Cli.Commands;

internal sealed class RunCommand : Verb
{
    private const string Source = "Simulation";

    private readonly Terminal terminal;
    private readonly ScenarioInput input;
    private readonly Option<string> output;
    private readonly Option<double?> speed;
    private readonly Option<bool> force;

    public RunCommand(Terminal terminal)
        : base("run", "Simulate a scenario with live replanning.", "run site.json --out results/site", "run site.json --out results/few --set fleet.count=4 --seed 7")
    {
        this.terminal = terminal;
        output = Takes(new Option<string>("--out") { Description = "The folder for the recording, summary and report.", HelpName = "DIR", Required = true });
        input = new ScenarioInput(this);
        Takes(new Option<string>("--planner", "--method") { Description = "Both run the local search.", DefaultValueFactory = _ => "auto" }.AcceptOnlyFromAmong("auto", "search"));
        speed = Takes(Common.Speed("Run at X times real time, not as fast as possible."));
        force = Takes(Common.Force());
    }

    protected override Exit Execute(ParseResult parsed)
    {
        var (scenario, assumptions) = input.Read(parsed);
        var simulation = new Simulation(scenario);
        var folder = new ResultFolder(parsed.GetRequiredValue(output));
        folder.Claim(parsed.GetValue(force));
        foreach (var assumption in assumptions) terminal.Error.WriteLine($"note: {assumption}");
        foreach (var warning in Outlook.Warnings(simulation.Site)) terminal.Warn(warning);

        var debrief = new Debrief(scenario, Source);
        using var recorder = folder.Record(scenario, Source);
        ProgressBar.Show(terminal, progress => simulation.Run(
            news =>
            {
                recorder.Append(news);
                debrief.See(news);
                if (news is Frame frame)
                    progress(frame.TimeS / scenario.Run.DurationS, $"{Figures.Clock(frame.TimeS)}, {frame.Drones.Count(d => d.State == DroneState.Flying)} airborne");
            },
            parsed.GetValue(speed),
            terminal.Stop));

        var summary = debrief.Publish(folder, terminal);
        if (recorder.Fault is { } fault) throw new IOException($"{folder.RecordingPath} is incomplete: {fault.Message}");
        return debrief.Verdict(summary, terminal);
    }
}
