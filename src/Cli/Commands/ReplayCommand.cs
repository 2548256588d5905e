using System.CommandLine;
using System.Diagnostics;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Recordings;
using SwarmControl.Formats.Reporting;
using SwarmControl.Web.Reports;
using SwarmControl.Web.Serving;
using SwarmControl.Web.Views;

namespace SwarmControl.Cli.Commands;

internal sealed class ReplayCommand : Subcommand
{
    private readonly Terminal terminal;
    private readonly Argument<string> result;
    private readonly Option<double?> speed;
    private readonly WebInput web;

    public ReplayCommand(Terminal terminal)
        : base(
            "replay",
            "Play a recording back as a log of launches, reliefs, failures and outages.",
            "replay results/site",
            "replay results/site --web"
        )
    {
        (this.terminal, result) = (terminal, Takes(CommonOptions.Folder()));
        speed = Takes(CommonOptions.Speed("Play at X times real time, not all at once."));
        web = new WebInput(this, terminal);
    }

    protected override Exit Execute(ParseResult parsed)
    {
        var folder = new ResultFolder(parsed.GetRequiredValue(result));
        var recording = folder.Open();
        if (web.IsWanted(parsed))
            return Serve(parsed, folder, recording);
        var log = new RunLog(recording.Scenario);
        var (wall, nowS) = (Stopwatch.StartNew(), 0.0);
        foreach (var runEvent in recording.Events())
        {
            nowS = Math.Max(nowS, runEvent.TimeS);
            var earlyS = (nowS / parsed.GetValue(speed)) - wall.Elapsed.TotalSeconds;
            if (terminal.Stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(Math.Clamp(earlyS ?? 0, 0, 86_400))))
                return Exit.Done;
            foreach (
                var line in runEvent is Frame frame
                    ? log.Changes(frame.Connected(recording.Scenario))
                    : log.Lines(runEvent)
            )
            {
                terminal.Out.WriteLine(Figures.Logged(runEvent.TimeS, line));
            }
        }
        folder.WarnIfCut(recording, terminal);
        return Exit.Done;
    }

    private Exit Serve(ParseResult parsed, ResultFolder folder, Recording recording)
    {
        var history = new RunHistory(recording.Scenario, detail: 5);
        foreach (var runEvent in recording.Events())
            history.See(runEvent);
        folder.WarnIfCut(recording, terminal);
        using var server = web.Serve(
            parsed,
            new ConsoleState(recording.Scenario, Mode.Replay, 1),
            _ => { },
            ViewJson.Write(history.Reel(withHistory: true))
        );
        web.Linger(server);
        return Exit.Done;
    }
}
