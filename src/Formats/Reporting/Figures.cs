using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Formats.Reporting;

/// <summary>A run's figures in words, the same on the terminal and in the report.</summary>
internal static class Figures
{
    public const double JoulesPerWh = 3600;

    /// <summary>Rounded down, so that only a share of exactly 1 is shown as 100 %.</summary>
    public static string Percent(double? share) =>
        share is { } known ? $"{Math.Floor((known * 10_000) + 1e-9) / 100:0.##} %" : "not scored";

    public static string Logged(double timeS, string text) => Clock(timeS).PadLeft(7) + "  " + text;

    public static string Clock(double seconds) =>
        (long)seconds is var whole && whole >= 3600
            ? $"{whole / 3600}:{whole / 60 % 60:00}:{whole % 60:00}"
            : $"{whole / 60}:{whole % 60:00}";

    /// <summary>The time that a run's figures are about.</summary>
    public static string Span(Scenario scenario) =>
        scenario.Run.EndsWhenCharged
            ? "run until charged"
            : $"scored from {Clock(scenario.Run.WarmupS)} to {Clock(scenario.Run.DurationS)}";

    public static string Count(int count, string thing) => $"{count} {thing}{(count == 1 ? "" : "s")}";

    /// <param name="withDelivered">
    /// Whether to give what is delivered even by an ideal mesh, which loses nothing.
    /// </param>
    public static IEnumerable<(string Name, string Value)> Headlines(Summary summary, bool withDelivered = false) =>
        [
            .. summary.Sensors.Count == 0
                ? Array.Empty<(string, string)>()
                :
                [
                    ("Connected", Percent(summary.Connected)),
                    .. Delivery(summary, withDelivered),
                    ("Longest outage", summary.Connected is null ? "not scored" : $"{summary.LongestOutageS:0} s"),
                ],
            .. summary.Exposure is not { } exposure
                ? Array.Empty<(string, string)>()
                :
                [
                    ("With two routes", Percent(exposure.TwoRoutes)),
                    (
                        "Single points of failure",
                        exposure.SinglePoints is [var worst, ..] all
                            ? $"{Count(all.Count, "drone")}; longest {worst.Id}, {worst.Seconds:0} s"
                            : "none"
                    ),
                ],
            .. summary.Charging is not { } charging
                ? Array.Empty<(string, string)>()
                :
                [
                    (
                        "Charged",
                        $"{charging.Met} of "
                            + $"{charging.Sensors}{(charging.DoneS is { } doneS ? $", by {Clock(doneS)}" : "")}"
                    ),
                    (
                        "Died",
                        charging.Died.Count == 0
                            ? "none"
                            : string.Join(
                                ", ",
                                charging.Died.Take(5).Select(death => $"{death.Id} at {Clock(death.AtS)}")
                            ) + (charging.Died.Count > 5 ? $" and {charging.Died.Count - 5} more" : "")
                    ),
                    ("Under two chargers", $"{charging.DoubledS:0.#} s"),
                ],
            ("Airborne on average", summary.MeanAirborne is { } mean ? $"{mean:0.0#}" : "not scored"),
            ("Energy", $"{summary.EnergyJ / JoulesPerWh:0} Wh"),
            ("Battery swaps", $"{summary.Swaps}"),
            ("Lowest battery", summary.LowestBattery is { } share ? $"{Math.Floor(share * 100)} %" : "no flight"),
            ("Drones lost", $"{summary.DronesLost}"),
            (
                "Closest approach",
                summary.MinSeparationM is { } metres ? $"{Math.Floor(metres * 10) / 10:0.0} m" : "no two flew"
            ),
            ("Replan, p50 / p99", summary.ReplanMs is { } ms ? $"{ms.P50:0.0#} / {ms.P99:0.0} ms" : "none"),
            .. summary.Windows is { Tried: > 0 } windows
                ? [("Solver's layouts", $"better in {windows.Used} of {windows.Tried}")]
                : Array.Empty<(string, string)>(),
        ];

    /// <summary>The sensors that were ever cut off, worst first.</summary>
    public static List<SensorScore> CutOff(Summary summary) =>
        [.. summary.Sensors.Where(s => s.CutOffS.Count > 0).OrderBy(s => s.Connected)];

    public static string Why(SensorScore sensor) =>
        string.Join(
            "; ",
            sensor
                .CutOffS.OrderByDescending(pair => pair.Value)
                .Select(pair => $"{pair.Value:0} s: {pair.Key.InWords()}")
        );

    /// <summary>Where the mesh lost packets, and its bottleneck. Empty for an ideal mesh.</summary>
    public static IEnumerable<(string Name, string Value)> Mesh(Summary summary)
    {
        if (summary.Mesh is not { } mesh)
            yield break;
        (string Name, double Share)[] losses =
        [
            ("rerouting", mesh.Rerouting),
            ("the limit on hops", mesh.Hops),
            ("capacity", mesh.Capacity),
        ];
        foreach (var (name, share) in losses.Where(loss => loss.Share > 0))
            yield return ($"Lost to {name}", $"{Math.Ceiling((share * 10_000) - 1e-9) / 100:0.##} points");
        yield return ("Longest route", Count(mesh.MostHops, "hop"));
        if (mesh.Bottleneck is not { } link)
            yield break;
        yield return (
            "Bottleneck",
            $"{link.From} to {link.To} at {Clock(link.AtS)}, asked for {link.LoadKbps:0.#} of "
                + $"{link.CapacityKbps:0.#} kbps"
        );
        yield return ("Overloaded", link.OverloadedS > 0 ? $"for {link.OverloadedS:0} s" : "never");
    }

    private static (string, string)[] Delivery(Summary summary, bool always) =>
        always || summary.Mesh is not null ? [("Delivered", Percent(summary.Delivered))] : [];
}
