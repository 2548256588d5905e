using System.CommandLine;

namespace SwarmControl.Cli.Commands;

internal sealed class ReportCommand : Subcommand
{
    private readonly Terminal terminal;
    private readonly Argument<string> result;

    public ReportCommand(Terminal terminal)
        : base("report", "Rebuild a result's summary and report from its recording.", "report results/site") =>
        (this.terminal, result) = (terminal, Takes(CommonOptions.Folder()));

    protected override Exit Execute(ParseResult parsed)
    {
        var folder = new ResultFolder(parsed.GetRequiredValue(result));
        var recording = folder.Open();
        var output = new RunOutput(recording.Scenario, recording.Source);
        foreach (var runEvent in recording.Events())
            output.See(runEvent);
        folder.WarnIfCut(recording, terminal);
        output.Publish(folder, terminal);
        return Exit.Done;
    }
}
