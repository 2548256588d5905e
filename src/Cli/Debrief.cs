using SwarmControl.Engine.Live;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Exports;
using SwarmControl.Formats.Text;
using SwarmControl.Sim.Scoring;
using SwarmControl.Web.Reports;

namespace SwarmControl.Cli;

/// <summary>Watches a run, live or recorded, and then writes and prints what came of it.</summary>
internal sealed class Debrief(Scenario scenario, string source)
{
    private const int MostSensorsShown = 5;

    private readonly Scorer scorer = new(scenario);
    private readonly Digest digest = new(scenario);

    public string Status =>
        $"{(scenario.Radio is null ? $"{digest.Moments[^1].Charged} charged" : $"{digest.Moments[^1].Connected} connected")} of {Figures.Count(scenario.Sensors.Count, "sensor")}, {digest.Moments[^1].Airborne} airborne";

    public void See(RunEvent news)
    {
        scorer.See(news);
        digest.See(news);
    }

    public Summary Publish(ResultFolder folder, Terminal terminal)
    {
        var summary = scorer.Sum();
        Print(summary, terminal);
        Common.WriteFile(folder.SummaryPath, force: true, file => file.Write(SummaryJson.Write(scenario, source, summary)));
        Common.WriteFile(folder.ReportPath, force: true, file => file.Write(RunReport.Write(digest, source, summary)));
        terminal.Out.WriteLine($"Report: {folder.ReportPath}");
        return summary;
    }

    /// <summary>A whole mission that connected nobody has no answer to give.</summary>
    public Exit Verdict(Summary summary, Terminal terminal)
    {
        if (summary is not { Complete: true, Connected: 0, Sensors: [var first, ..] })
            return Exit.Done;
        terminal.Error.WriteLine(
            $"error: no sensor was ever connected. From {scenario.Run.WarmupS} s, {first.Id}: {first.MainCause!.Value.InWords()}"
        );
        return Exit.Infeasible;
    }

    private void Print(Summary summary, Terminal terminal)
    {
        var ending = summary.Complete
            ? Figures.Span(scenario)
            : $"STOPPED at {Figures.Clock(summary.EndS)} of {Figures.Clock(scenario.Run.DurationS)}; the figures cover only that part";
        terminal.Out.WriteLine(
            $"{scenario.Name}: {Figures.Count(scenario.Fleet.Drones.Count, "drone")}, {Figures.Count(scenario.Sensors.Count, "sensor")}, {ending}"
        );
        terminal.Table(Figures.Headlines(summary));

        var cutOff = Figures.CutOff(summary);
        if (cutOff.Count == 0)
            return;
        terminal.Out.WriteLine($"Cut off{(cutOff.Count > MostSensorsShown ? $" (the worst {MostSensorsShown} of {cutOff.Count})" : "")}:");
        terminal.Table(cutOff.Take(MostSensorsShown).Select(sensor => (sensor.Id, Figures.Why(sensor))));
    }
}
