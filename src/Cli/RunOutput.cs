using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Exports;
using SwarmControl.Formats.Reporting;
using SwarmControl.Sim.Scoring;
using SwarmControl.Web.Reports;

namespace SwarmControl.Cli;

/// <summary>Collects a run's events, live or recorded, and then prints and writes its summary and report.</summary>
internal sealed class RunOutput(Scenario scenario, string source)
{
    /// <summary>Keeps the terminal's summary short. The report lists every sensor.</summary>
    private const int MostSensorsShown = 5;

    private readonly Scorer scorer = new(scenario);
    private readonly RunHistory history = new(scenario);

    public string Status
    {
        get
        {
            var now = history.Moments[^1];
            var (served, wanted) = scenario.Radio is null
                ? ($"{now.Charged} charged", scenario.Sensors.Count)
                : ($"{now.Connected} connected", now.Wanted);
            return $"{served} of {Figures.Count(wanted, "sensor")}, {now.Airborne} airborne";
        }
    }

    public void See(RunEvent runEvent)
    {
        scorer.See(runEvent);
        history.See(runEvent);
    }

    /// <summary>Prints the figures, and writes nothing.</summary>
    public void Show(Terminal terminal) => Print(scorer.Sum(), terminal);

    public Summary Publish(ResultFolder folder, Terminal terminal)
    {
        var summary = scorer.Sum();
        Print(summary, terminal);
        OutputFile.Write(folder.SummaryPath, force: true, file =>
            file.Write(SummaryJson.Write(scenario, source, summary))
        );
        OutputFile.Write(folder.ReportPath, force: true, file => file.Write(RunReport.Write(history, source, summary)));
        terminal.Out.WriteLine($"Report: {folder.ReportPath}");
        return summary;
    }

    /// <summary>
    /// Publishes a run that has just ended. A complete run that never connected a sensor is infeasible.
    /// </summary>
    public Exit Finish(ResultFolder folder, Exception? recordingFault, Terminal terminal, Expectations? expectations)
    {
        var summary = Publish(folder, terminal);
        if (recordingFault is not null)
            throw new IOException($"{folder.RecordingPath} is incomplete: {recordingFault.Message}");
        var exit = Feasibility(summary, terminal);
        return expectations?.Judge(exit, scenario, summary) ?? exit;
    }

    private Exit Feasibility(Summary summary, Terminal terminal)
    {
        if (
            summary is not { Complete: true, Connected: 0 }
            || summary.Sensors.FirstOrDefault(sensor => sensor.MainCause is not null) is not { } first
        )
        {
            return Exit.Done;
        }

        terminal.Error.WriteLine(
            $"error: no sensor was ever connected. From {scenario.Run.WarmupS} s, {first.Id}: "
                + $"{first.MainCause!.Value.InWords()}"
        );
        return Exit.Infeasible;
    }

    private void Print(Summary summary, Terminal terminal)
    {
        var ending = summary.Complete
            ? Figures.Span(scenario)
            : $"STOPPED at {Figures.Clock(summary.EndS)} of {Figures.Clock(scenario.Run.DurationS)}; "
                + "the figures cover only that part";
        var drones = Figures.Count(scenario.Fleet.Drones.Count, "drone");
        var sensors = Figures.Count(scenario.Sensors.Count, "sensor");
        terminal.Out.WriteLine($"{scenario.Name}: {drones}, {sensors}, {ending}");
        terminal.Table(Figures.Headlines(summary).Concat(Figures.Mesh(summary)));

        var cutOff = Figures.CutOff(summary);
        if (cutOff.Count == 0)
            return;
        terminal.Out.WriteLine(
            $"Cut off{(cutOff.Count > MostSensorsShown ? $" (the worst {MostSensorsShown} of {cutOff.Count})" : "")}:"
        );
        terminal.Table(cutOff.Take(MostSensorsShown).Select(sensor => (sensor.Id, Figures.Why(sensor))));
    }
}
