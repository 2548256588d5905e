using SwarmControl.Engine.Results;

namespace SwarmControl.Formats.Reporting;

/// <summary>The figures of two results side by side, the same on the terminal and on the page.</summary>
internal static class FigureComparison
{
    /// <summary>The change is from the first to the second, and is empty where it has no meaning.</summary>
    public static IEnumerable<(string Name, string A, string B, string Change)> Rows(Summary a, Summary b)
    {
        Dictionary<string, string> Of(Summary own) =>
            Figures
                .Headlines(own, withDelivered: (a.Mesh ?? b.Mesh) is not null)
                .Concat(Figures.Mesh(own))
                .ToDictionary();
        var (first, second) = (Of(a), Of(b));
        Dictionary<string, string> changes = new()
        {
            ["Connected"] = Signed(100 * (b.Connected - a.Connected), "0.00", " points"),
            ["Delivered"] = Signed(100 * (b.Delivered - a.Delivered), "0.00", " points"),
            ["Longest outage"] = Signed(b.LongestOutageS - a.LongestOutageS, "0", " s"),
            ["Airborne on average"] = Signed(100 * ((b.MeanAirborne / a.MeanAirborne) - 1), "0.0", " %"),
            ["Energy"] = Signed(100 * ((b.EnergyJ / a.EnergyJ) - 1), "0.0", " %"),
            ["Battery swaps"] = Signed(b.Swaps - a.Swaps, "0", ""),
            ["Lowest battery"] = Signed(100 * (b.LowestBattery - a.LowestBattery), "0", " points"),
            ["Drones lost"] = Signed(b.DronesLost - a.DronesLost, "0", ""),
            ["Closest approach"] = Signed(b.MinSeparationM - a.MinSeparationM, "0.0", " m"),
        };
        return first
            .Keys.Union(second.Keys)
            .Select(name =>
                (
                    name,
                    first.GetValueOrDefault(name, ""),
                    second.GetValueOrDefault(name, ""),
                    changes.GetValueOrDefault(name, "")
                )
            );
    }

    private static string Signed(double? value, string form, string unit) =>
        value is { } known && double.IsFinite(known) ? known.ToString($"+{form};-{form};0", provider: null) + unit : "";
}
