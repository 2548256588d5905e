using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Reporting;
using SwarmControl.Web.Views;
using static System.Net.WebUtility;

namespace SwarmControl.Web.Reports;

/// <summary>A run or a flight as one page.</summary>
internal static class RunReport
{
    private const int MostRows = 100;

    private const string Legend = """
        <p class=legend><span class=drone>▲ drone, link and footprint</span> <span class=sensor>● sensor and its track</span>
        <span class=cut>○ sensor cut off</span> <span class=cut>✕ drone lost</span> <span class=cut>▨ no-fly zone</span> <span>■ base</span></p>
        """;

    public static string Write(RunHistory run, string source, Summary summary)
    {
        var (scenario, chart) = (run.Scenario, new Chart(run));
        return Page.Of(
            scenario.Name,
            $"""
            <p class=quiet>{HtmlEncode(source)} · {Figures.Count(scenario.Fleet.Drones.Count, "drone")} · {Figures.Count(
                scenario.Sensors.Count,
                "sensor"
            )}
            · seed {scenario.Run.Seed} · {Figures.Span(scenario)}</p>
            {(
                summary.Complete
                    ? ""
                    : $"<p class=warning>This run was stopped early, and ends at {Figures.Clock(summary.EndS)}. The figures cover only that part.</p>"
            )}
            <dl>{string.Concat(
                Figures.Headlines(summary).Select(figure => $"<div><dt>{figure.Name}</dt><dd>{figure.Value}</dd></div>")
            )}</dl>
            {Player(run)}
            {Section(
                "Sensors connected",
                summary.Sensors.Count == 0 ? null : chart.Count("connected", moment => moment.Connected, summary.Sensors.Count)
            )}
            {Section("Outages", summary.Sensors.Count == 0 ? null : Outages(run, summary))}
            {Section(
                "Sensors charged, or alive if they drain",
                summary.Charging is { Sensors: > 0 } charging ? chart.Count("connected", moment => moment.Charged, charging.Sensors) : null
            )}
            {Section("Chargers on", scenario.Charging is null ? null : chart.Charging())}
            {Section("Drones airborne", chart.Count("airborne", moment => moment.Airborne, scenario.Fleet.Drones.Count))}
            {Section("Batteries in flight, %", chart.Batteries())}
            {Section(
                "Energy drawn, Wh",
                chart.Energy(run.Energy) + "<p class=quiet>Shaded time, for deployment and the way home, is not scored.</p>"
            )}
            {Section($"Every track, and the network at {Figures.Clock(run.Closing?.TimeS ?? 0)}", SiteMap.Draw(run) + Legend)}
            {Section("Who was cut off, and why", Sensors(summary))}
            <details><summary>Log</summary><table>
            {string.Join('\n', run.Log.Select(line => $"<tr><td class=number>{Figures.Clock(line.TimeS)}<td>{HtmlEncode(line.Text)}"))}
            </table>{(
                run.LinesLeftOut == 0
                    ? ""
                    : $"<p class=quiet>{run.LinesLeftOut} more lines: <code>swarmcontrol replay</code> prints them all.</p>"
            )}</details>
            """
        );
    }

    private static string Section(string title, string? body) =>
        body is null ? "" : $"<section><h2>{title}</h2>{body}</section>";

    private static string Player(RunHistory run) =>
        Assets.Script is not { } script || run.Last is null
            ? ""
            : $"<section id=player></section><script type=application/json id=reel>{ViewJson.Write(run.Reel(withHistory: false))}</script><script>{script}</script>";

    /// <summary>The longest, in time order.</summary>
    private static string Outages(RunHistory run, Summary summary)
    {
        var all = run.Outages.All;
        if (all.Count == 0)
            return summary.Connected is null
                ? "<p>No time was scored.</p>"
                : "<p>No sensor was cut off in the scored time.</p>";
        var rows = all.OrderByDescending(outage => outage.EndS - outage.StartS)
            .Take(MostRows)
            .OrderBy(outage => outage.StartS)
            .Select(outage =>
                $"<tr data-time={outage.StartS}><td class=number>{Figures.Clock(outage.StartS)}<td class=number>{outage.EndS - outage.StartS:0} s"
                + $"<td>{HtmlEncode(RunLog.Names([.. outage.Sensors.Select(s => run.Scenario.Sensors[s].Id)]))}"
                + $"<td>{(outage.Lost.Count == 0 ? "" : $"{HtmlEncode(RunLog.Names(outage.Lost))} lost; then ")}{outage.Causes.MaxBy(cause => cause.Value).Key.InWords()}"
            );
        return Table(
            "<th class=number>From<th class=number>For<th>Cut off<th>Cause",
            rows,
            all.Count,
            "shorter ones are left out."
        );
    }

    private static string? Sensors(Summary summary) =>
        Figures.CutOff(summary) is [_, ..] sensors
            ? Table(
                "<th>Sensor<th class=number>Connected<th class=number>Longest outage<th>Why",
                sensors
                    .Take(MostRows)
                    .Select(s =>
                        $"<tr><td>{HtmlEncode(s.Id)}<td class=number>{Figures.Percent(s.Connected)}<td class=number>{s.LongestOutageS:0} s<td>{Figures.Why(s)}"
                    ),
                sensors.Count,
                "more are in summary.json."
            )
            : null;

    private static string Table(string head, IEnumerable<string> rows, int count, string rest) =>
        $"<table><thead><tr>{head}<tbody>\n{string.Join('\n', rows)}\n</table>{(count > MostRows ? $"<p class=quiet>{count - MostRows} {rest}</p>" : "")}";
}
