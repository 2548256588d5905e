using System.CommandLine;
using System.Diagnostics;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Text;

namespace SwarmControl.Cli.Commands;

internal sealed class ReplayCommand : Verb
{
    private const int MostNamed = 6;

    private readonly Terminal terminal;
    private readonly Argument<string> result;
    private readonly Option<double?> speed;

    public ReplayCommand(Terminal terminal)
        : base("replay", "Play a recording back as a log of launches, reliefs, failures and outages.", "replay results/site", "replay results/site --speed 60")
    {
        (this.terminal, result) = (terminal, Takes(Common.Folder()));
        speed = Takes(Common.Speed("Play at X times real time, not all at once."));
    }

    protected override Exit Execute(ParseResult parsed)
    {
        var folder = new ResultFolder(parsed.GetRequiredValue(result));
        var recording = folder.Open();
        var connected = new bool[recording.Scenario.Sensors.Count];
        var (wall, nowS) = (Stopwatch.StartNew(), 0.0);
        foreach (var news in recording.Events())
        {
            nowS = Math.Max(nowS, news.TimeS);
            var earlyS = (nowS / parsed.GetValue(speed)) - wall.Elapsed.TotalSeconds;
            if (terminal.Stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(Math.Clamp(earlyS ?? 0, 0, 86_400)))) return Exit.Done;
            foreach (var line in news is Frame frame ? Changes(recording.Scenario, frame, connected) : Figures.Log(news))
                terminal.Out.WriteLine($"{Figures.Clock(news.TimeS),7}  {line}");
        }
        folder.WarnIfCut(recording, terminal);
        return Exit.Done;
    }

    private static IEnumerable<string> Changes(Scenario scenario, Frame frame, bool[] connected)
    {
        var now = frame.Connected(scenario);
        var changed = Enumerable.Range(0, connected.Length).Where(i => now[i] is { } isUp && connected[i] != isUp).ToList();
        foreach (var i in changed) connected[i] = !connected[i];
        return changed.GroupBy(i => connected[i], i => scenario.Sensors[i].Id).Select(ids =>
            $"{(ids.Key ? "Connected" : "Cut off")}: {string.Join(", ", ids.Take(MostNamed))}{(ids.Count() > MostNamed ? $" and {ids.Count() - MostNamed} more" : "")}"
            + $" ({now.Count(up => up == true)} of {now.Count(up => up is not null)} connected)");
    }
}
