using System.CommandLine;
using SwarmControl.Engine;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Exports;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Cli.Commands;

internal sealed class ExportCommand : Verb
{
    private readonly Terminal terminal;
    private readonly Argument<string> result;
    private readonly Option<string> format, output;
    private readonly Option<bool> force;

    public ExportCommand(Terminal terminal)
        : base("export", "Write a result in another format.", "export results/site --format csv --out tracks.csv")
    {
        (this.terminal, result) = (terminal, Takes(Common.Folder()));
        format = Takes(new Option<string>("--format")
        {
            Description = "csv: every drone once a second. scenario: what was run, with its defaults and tracks spelled out.",
            Required = true,
        }.AcceptOnlyFromAmong("csv", "scenario"));
        output = Takes(new Option<string>("--out") { Description = "The file to write.", HelpName = "PATH", Required = true });
        force = Takes(Common.Force());
    }

    protected override Exit Execute(ParseResult parsed)
    {
        var (folder, path) = (new ResultFolder(parsed.GetRequiredValue(result)), parsed.GetRequiredValue(output));
        var recording = folder.Open();
        if (Path.GetFileName(path) == Path.GetFileName(folder.RecordingPath)) throw new InputException(path, "is a recording's name, and an export never replaces one");
        Common.WriteFile(path, parsed.GetValue(force), file =>
        {
            if (parsed.GetValue(format) == "csv") CsvExport.Write(file, recording.Scenario, recording.Events().OfType<Frame>());
            else file.Write(ScenarioWriter.Write(recording.Scenario));
        });
        folder.WarnIfCut(recording, terminal);
        terminal.Out.WriteLine($"Wrote {path}");
        return Exit.Done;
    }
}
