using SwarmControl.Engine.Results;
using SwarmControl.Formats.Text;
using static System.Net.WebUtility;

namespace SwarmControl.Web.Reports;

/// <summary>A run or a flight as one page.</summary>
internal static class RunReport
{
    private const int MostRows = 100;

    public static string Write(Digest run, string source, Summary summary)
    {
        var scenario = run.Scenario;
        return Page.Of(scenario.Name, $"""
            <p class=quiet>{HtmlEncode(source)} · {Figures.Count(scenario.Fleet.Drones.Count, "drone")} · {Figures.Count(scenario.Sensors.Count, "sensor")}
            · seed {scenario.Run.Seed} · {Figures.Span(scenario)}</p>
            {(summary.Complete ? "" : $"<p class=warning>This run was stopped early, and ends at {Figures.Clock(summary.EndS)}. The figures cover only that part.</p>")}
            <dl>{string.Concat(Figures.Headlines(summary).Select(figure => $"<div><dt>{figure.Name}</dt><dd>{figure.Value}</dd></div>"))}</dl>
            {(summary.Sensors.Count == 0 ? "" : $"<h2>Sensors connected</h2>{Chart.Draw(run, "connected", moment => moment.Connected, summary.Sensors.Count)}")}
            {(summary.Charging is not { Sensors: > 0 } charging ? "" : $"<h2>Sensors charged, or alive if they drain</h2>{Chart.Draw(run, "connected", moment => moment.Charged, charging.Sensors)}")}
            <h2>Drones airborne</h2>
            {Chart.Draw(run, "airborne", moment => moment.Airborne, scenario.Fleet.Drones.Count)}
            <p class=quiet>Shaded time, for deployment and the way home, is not scored.</p>
            <h2>Every track, and the network at {Figures.Clock(run.Closing?.TimeS ?? 0)}</h2>
            {SiteMap.Draw(run)}
            <p class=legend><span class=drone>▲ drone, link and footprint</span> <span class=sensor>● sensor and its track</span>
            <span class=cut>● sensor cut off</span> <span class=cut>✕ drone lost</span> <span class=cut>▨ no-fly zone</span> <span>■ base</span></p>
            {(summary.Sensors.Count == 0 ? "" : $"<h2>Who was cut off, and why</h2>{Outages(summary)}")}
            <details><summary>Log</summary><table>
            {string.Join('\n', run.Log.Select(line => $"<tr><td class=number>{Figures.Clock(line.TimeS)}<td>{HtmlEncode(line.Text)}"))}
            </table>{(run.LinesLeftOut == 0 ? "" : $"<p class=quiet>{run.LinesLeftOut} more lines: <code>swarmcontrol replay</code> prints them all.</p>")}</details>
            """);
    }

    private static string Outages(Summary summary)
    {
        var sensors = Figures.CutOff(summary);
        if (sensors.Count == 0) return summary.Connected is null ? "<p>No time was scored.</p>" : "<p>No sensor was cut off in the scored time.</p>";
        var rows = sensors.Take(MostRows).Select(sensor =>
            $"<tr><td>{HtmlEncode(sensor.Id)}<td class=number>{Figures.Percent(sensor.Connected)}<td class=number>{sensor.LongestOutageS:0} s<td>{Figures.Why(sensor)}");
        return $"""
            <table><tr><th>Sensor<th class=number>Connected<th class=number>Longest outage<th>Why
            {string.Join('\n', rows)}
            </table>{(sensors.Count > MostRows ? $"<p class=quiet>{sensors.Count - MostRows} more are in summary.json.</p>" : "")}
            """;
    }
}
