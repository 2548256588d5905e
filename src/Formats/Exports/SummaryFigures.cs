using System.Text.Json;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Formats.Exports;

/// <summary>
/// The numbers of a run's summary.json, by names such as <c>replan_ms.p99</c> and <c>sensors.medic.connected</c>.
/// </summary>
internal static class SummaryFigures
{
    private static readonly string[] Always =
    [
        "connected",
        "delivered",
        "longest_outage_s",
        "recovery_s",
        "two_routes",
        "mean_airborne",
        "energy_j",
        "swaps",
        "drones_lost",
        "min_separation_m",
        "lowest_battery",
        "end_s",
        "scored_s",
        "replan_ms.p50",
        "replan_ms.p99",
        "replan_ms.max",
    ];

    private static readonly string[] OfCharging = ["sensors", "met", "done_s", "received_j", "doubled_s"];

    private static readonly string[] OfMesh =
    [
        "lost_to_rerouting",
        "lost_to_hops",
        "lost_to_capacity",
        "most_hops",
        "bottleneck.load_kbps",
        "bottleneck.overloaded_s",
    ];

    /// <summary>The names that a scenario's summary will have.</summary>
    public static string[] Keys(Scenario scenario) =>
        [
            .. Always,
            .. scenario.Charging is null ? [] : OfCharging.Select(key => $"charging.{key}"),
            .. scenario.Mesh.IsIdeal
                ? []
                : OfMesh
                    .Concat(scenario.Sensors.Select(sensor => $"delivered.{sensor.Id}"))
                    .Select(key => $"mesh.{key}"),
            .. scenario.Sensors.SelectMany(sensor =>
                new[] { $"sensors.{sensor.Id}.connected", $"sensors.{sensor.Id}.longest_outage_s" }
            ),
        ];

    /// <summary>A figure that has no value is left out.</summary>
    public static Dictionary<string, double> Of(Scenario scenario, Summary summary)
    {
        using var json = JsonDocument.Parse(SummaryJson.Write(scenario, "", summary));
        Dictionary<string, double> figures = [];
        Add("", json.RootElement);
        return figures;

        void Add(string key, JsonElement value)
        {
            if (value.ValueKind == JsonValueKind.Number)
                figures[key] = value.GetDouble();
            if (value.ValueKind == JsonValueKind.Object)
            {
                foreach (var part in value.EnumerateObject())
                    Add(key == "" ? part.Name : $"{key}.{part.Name}", part.Value);
            }
            if (key == "sensors")
            {
                foreach (var sensor in value.EnumerateArray())
                    Add($"{key}.{sensor.GetProperty("id")}", sensor);
            }
        }
    }
}
