using SwarmControl.Engine.Results;
using SwarmControl.Formats.Reporting;
using static System.Net.WebUtility;

namespace SwarmControl.Web.Reports;

/// <summary>One of the two results on a comparison's page.</summary>
/// <param name="Path">As the user named it.</param>
internal sealed record Compared(string Path, string Source, RunHistory Run, Summary Summary);

/// <summary>Two results on one page, drawn to the same scales.</summary>
internal static class ComparisonReport
{
    /// <summary>The width of a drawing that takes half of the page.</summary>
    private const double HalfPx = 560;

    /// <param name="doubts">Why the two may not be comparable.</param>
    public static string Write(Compared a, Compared b, Divergence divergence, IEnumerable<string> doubts)
    {
        Compared[] both = [a, b];
        var (endS, first) = (both.Max(each => each.Summary.EndS), divergence.Partings.FirstOrDefault());
        var mostWh = both.Max(each => each.Summary.EnergyJ) / Figures.JoulesPerWh;
        var (sensors, drones) = (
            both.Max(each => each.Summary.Sensors.Count),
            both.Max(each => each.Run.Scenario.Fleet.Drones.Count)
        );
        string Charts(string title, Func<Chart, Compared, string> draw) =>
            Pair(title, each => draw(new Chart(each.Run, HalfPx, endS) { MarkS = first?.TimeS }, each));
        string Pair(string title, Func<Compared, string> draw) =>
            $"<section><h2>{title}</h2><div class=pair><div><b>A</b>{draw(a)}</div><div><b>B</b>"
            + $"{draw(b)}</div></div></section>";

        var isCharged = both.Any(each => each.Summary.Charging is not null);
        var bounds = SiteMap.Bounds(both.Select(each => each.Run));
        return Page.Of(
            a.Run.Scenario.Name == b.Run.Scenario.Name
                ? $"{a.Run.Scenario.Name}, compared"
                : $"{a.Run.Scenario.Name} and {b.Run.Scenario.Name}",
            $"""
            <div class=pair id=compared>{Heading("A", a)}{Heading("B", b)}</div>
            {string.Concat(doubts.Select(doubt => $"<p class=warning>{HtmlEncode(doubt)}</p>"))}
            <section><h2>Figures</h2>{Table(a.Summary, b.Summary)}</section>
            <section><h2>Where they part</h2>{Partings(divergence)}
            {new Chart(a.Run, 2 * HalfPx, endS) { MarkS = first?.TimeS }.Line("distance", divergence.Gaps)}
            <p class=quiet>The greatest distance, in metres, between the two places of a drone that flies in both.
            The dashed line on each chart is the first difference, and shaded time is not scored.</p></section>
            {Pair("Tracks, and the network at the mission's end", each =>
                SiteMap.Draw(each.Run, HalfPx, bounds, ReferenceEquals(each, a) ? first?.First : first?.Second))}
            {SiteMap.Legend}
            {(sensors == 0 ? "" : Charts("Sensors connected", (chart, _) => chart.Connected(sensors)))}
            {(isCharged ? Charts("Chargers on", (chart, _) => chart.Charging()) : "")}
            {Charts("Each drone's flights", (chart, _) => chart.Flights())}
            {Charts("Drones airborne", (chart, _) => chart.Count("airborne", moment => moment.Airborne, drones))}
            {Charts("Batteries in flight, %", (chart, _) => chart.Batteries())}
            {Charts("Energy drawn, Wh", (chart, each) => chart.Energy(each.Run.Energy, mostWh))}
            {Pair("Logs", each => RunReport.Log(each.Run))}
            """
        );
    }

    private static string Heading(string letter, Compared result) =>
        $"<p><b>{letter}: {HtmlEncode(result.Path)}</b><br><span class=quiet>{HtmlEncode(result.Source)} · seed "
        + $"{result.Run.Scenario.Run.Seed} · {Figures.Span(result.Run.Scenario)}</span></p>";

    private static string Table(Summary a, Summary b) =>
        "<table class=narrow><thead><tr><th><th class=number>A<th class=number>B<th class=number>From A to B<tbody>"
        + string.Concat(
            FigureComparison
                .Rows(a, b)
                .Select(row =>
                    $"<tr><td>{row.Name}<td class=number>{HtmlEncode(row.A)}<td class=number>"
                    + $"{HtmlEncode(row.B)}<td class=number>{row.Change}"
                )
        )
        + "</table>";

    private static string Partings(Divergence divergence) =>
        divergence.Partings is []
            ? "<p class=finding>They do not part in the time that both cover.</p>"
            : string.Concat(
                divergence.Partings.Select(
                    (parting, i) =>
                        $"<p{(i == 0 ? " class=finding" : "")}>At {Figures.Clock(parting.TimeS)}, "
                        + $"{HtmlEncode(parting.Text)}.</p>"
                )
            );
}
