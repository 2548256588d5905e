using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Reporting;
using SwarmControl.Web.Views;
using static System.Net.WebUtility;

namespace SwarmControl.Web.Reports;

/// <summary>A run or a flight as one page.</summary>
internal static class RunReport
{
    private const int MostSensorRows = 100;

    public static string Write(RunHistory run, string source, Summary summary)
    {
        var scenario = run.Scenario;
        var drones = Figures.Count(scenario.Fleet.Drones.Count, "drone");
        var sensors = Figures.Count(scenario.Sensors.Count, "sensor");
        var warning = summary.Complete
            ? ""
            : $"<p class=warning>This run was stopped early, and ends at {Figures.Clock(summary.EndS)}. "
                + "The figures cover only that part.</p>";
        var mapTitle = $"Every track, and the network at {Figures.Clock(run.Closing?.TimeS ?? 0)}";
        return Page.Of(
            scenario.Name,
            $"""
            <p class=quiet>{HtmlEncode(source)} · {drones} · {sensors}
            · seed {scenario.Run.Seed} · {Figures.Span(scenario)}</p>
            {warning}
            {Headlines(summary)}
            {Player(run)}
            {Charts(run, summary)}
            {Section(mapTitle, SiteMap.Draw(run) + SiteMap.Legend)}
            {Section("Packets", Packets(summary))}
            {Section("Who was cut off, and what the planner said", Sensors(summary))}
            {Log(run)}
            """
        );
    }

    private static string Headlines(Summary summary)
    {
        var verdict = ConnectionTarget.ClassOf(summary.Connected);
        var figures = Figures
            .Headlines(summary)
            .Select(
                (each, i) => $"<div><dt>{each.Name}</dt><dd class='{(i == 0 ? verdict : "")}'>{each.Value}</dd></div>"
            );
        var target = summary.Connected is null
            ? ""
            : $"<p class=quiet id=target>The target of {Figures.Percent(ConnectionTarget.Default)} connected is "
                + $"<b class={verdict}>{verdict}</b>. A figure that meets it is green, and one below it is red.</p>";
        return $"<dl>{string.Concat(figures)}</dl>{target}";
    }

    private static string Charts(RunHistory run, Summary summary)
    {
        var (scenario, chart, relayed) = (run.Scenario, new Chart(run), summary.Sensors.Count);
        var charged = summary.Charging is { Sensors: > 0 } charging
            ? chart.Count("charged", moment => moment.Charged, charging.Sensors)
            : null;
        return string.Join(
            '\n',
            Section("Sensors connected", relayed == 0 ? null : chart.Connected(relayed)),
            Section("Outages", relayed == 0 ? null : Outages(run, summary)),
            Section("Links, measured against expected", MeasuredLinks.Write(run)),
            Section("Sensors charged, or alive if they drain", charged),
            Section("Chargers on", scenario.Charging is null ? null : chart.Charging()),
            Section("Drones airborne", chart.Count("airborne", moment => moment.Airborne, scenario.Fleet.Drones.Count)),
            Section("Batteries in flight, %", chart.Batteries()),
            Section(
                "Energy drawn, Wh",
                chart.Energy(run.Energy)
                    + "<p class=quiet>Shaded time, for deployment and the way home, is not scored.</p>"
            )
        );
    }

    private static string Section(string title, string? body) =>
        body is null ? "" : $"<section><h2>{title}</h2>{body}</section>";

    private static string Player(RunHistory run) =>
        Assets.Script is not { } script || run.Last is null
            ? ""
            : "<section id=player></section><script type=application/json id=reel>"
                + $"{ViewJson.Write(run.Reel(withHistory: false))}</script><script>{script}</script>";

    private static string Outages(RunHistory run, Summary summary)
    {
        var (scenario, listed) = (run.Scenario, run.Outages.Listed());
        if (listed.Count == 0)
        {
            return summary.Connected is null
                ? "<p>No time was scored.</p>"
                : "<p>No sensor was cut off in the scored time.</p>";
        }

        string Row(Outage outage, int i) =>
            $"<tr data-time={outage.StartS} data-sensor={outage.Sensor}><td class=number>{i + 1}"
            + $"<td class=number>{Figures.Clock(outage.StartS)}<td class=number>{outage.LengthS:0} s"
            + $"<td>{HtmlEncode(scenario.Sensors[outage.Sensor].Id)}<td>{Places.InWords(scenario, outage.Place)}<td>"
            + (outage.Lost.Count == 0 ? "" : $"{HtmlEncode(RunLog.Names(outage.Lost))} lost; ")
            + string.Join("; then ", outage.RadioCauses(scenario).Select(cause => cause.InWords()))
            + $"<td>{outage.PlannerCause.InWords()}";
        return Table(
            "<th class=number>No.<th class=number>From<th class=number>For<th>Sensor<th>Where it began"
                + "<th>Cause, by true positions<th>The planner said",
            [.. listed.Select(Row)],
            run.Outages.Count,
            "shorter ones are left out."
        );
    }

    private static string? Sensors(Summary summary)
    {
        static string Row(SensorScore sensor) =>
            $"<tr><td>{HtmlEncode(sensor.Id)}"
            + $"<td class='number {ConnectionTarget.ClassOf(sensor.Connected)}'>{Figures.Percent(sensor.Connected)}"
            + $"<td class=number>{sensor.LongestOutageS:0} s<td>{Figures.Why(sensor)}";
        return Figures.CutOff(summary) is [_, ..] sensors
            ? Table(
                "<th>Sensor<th class=number>Connected<th class=number>Longest outage<th>Why",
                [.. sensors.Take(MostSensorRows).Select(Row)],
                sensors.Count,
                "more are in summary.json."
            )
            : null;
    }

    private static string? Packets(Summary summary)
    {
        if (summary.Mesh is null)
            return null;
        static string Row(SensorScore sensor) =>
            $"<tr><td>{HtmlEncode(sensor.Id)}<td class=number>{Figures.Percent(sensor.Connected)}"
            + $"<td class=number>{Figures.Percent(sensor.Delivered)}";
        var figures = Figures.Mesh(summary).Select(each => $"{each.Name}: {HtmlEncode(each.Value)}. ");
        var losing = summary.Sensors.Where(s => s.Delivered < s.Connected).OrderBy(s => s.Delivered).ToList();
        return $"<p>{string.Concat(figures)}</p>"
            + (
                losing.Count == 0
                    ? ""
                    : Table(
                        "<th>Sensor<th class=number>Connected<th class=number>Delivered",
                        [.. losing.Take(MostSensorRows).Select(Row)],
                        losing.Count,
                        "more are in summary.json."
                    )
            );
    }

    public static string Log(RunHistory run)
    {
        var lines = run.Log.Select(line =>
            $"<tr><td class=number>{Figures.Clock(line.TimeS)}<td>{HtmlEncode(line.Text)}"
        );
        var rest =
            run.LinesLeftOut == 0
                ? ""
                : $"<p class=quiet>{run.LinesLeftOut} more lines: <code>swarmcontrol replay</code> prints all.</p>";
        return $"<details><summary>Log</summary><table>\n{string.Join('\n', lines)}\n</table>{rest}</details>";
    }

    /// <param name="rest">Follows the count of rows that are left out, if any are.</param>
    private static string Table(string head, string[] rows, int count, string rest) =>
        $"<table><thead><tr>{head}<tbody>\n{string.Join('\n', rows)}\n</table>"
        + (count > rows.Length ? $"<p class=quiet>{count - rows.Length} {rest}</p>" : "");
}
