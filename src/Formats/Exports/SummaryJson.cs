using System.Text.Json;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Formats.Exports;

internal static class SummaryJson
{
    private const int Format = 1;

    private static readonly JsonSerializerOptions Style = new() { WriteIndented = true, NewLine = "\n" };

    /// <summary>The keys are spelled out here, so that renaming a property cannot change the file.</summary>
    public static string Write(Scenario scenario, string source, Summary summary) =>
        JsonSerializer.Serialize(
            new
            {
                format = Format,
                name = scenario.Name,
                source,
                seed = scenario.Run.Seed,
                complete = summary.Complete,
                end_s = summary.EndS,
                scored_s = summary.ScoredS,
                connected = summary.Connected,
                delivered = summary.Delivered,
                mesh = summary.Mesh is { } mesh ? Mesh(mesh, summary) : null,
                longest_outage_s = summary.LongestOutageS,
                recovery_s = summary.RecoveryS,
                two_routes = summary.Exposure?.TwoRoutes,
                single_points = summary.Exposure?.SinglePoints.Select(point => new
                {
                    id = point.Id,
                    seconds = point.Seconds,
                    most_sensors = point.MostSensors,
                }),
                mean_airborne = summary.MeanAirborne,
                energy_j = Math.Round(summary.EnergyJ, 3),
                swaps = summary.Swaps,
                drones_lost = summary.DronesLost,
                min_separation_m = summary.MinSeparationM,
                lowest_battery = summary.LowestBattery,
                replan_ms = new
                {
                    p50 = summary.ReplanMs?.P50,
                    p99 = summary.ReplanMs?.P99,
                    max = summary.ReplanMs?.Max,
                },
                charging = summary.Charging is not { } charging
                    ? null
                    : new
                    {
                        sensors = charging.Sensors,
                        met = charging.Met,
                        done_s = charging.DoneS,
                        received_j = charging.ReceivedJ,
                        doubled_s = charging.DoubledS,
                        @short = charging.Short,
                        died = charging.Died.Select(death => new { id = death.Id, at_s = death.AtS }),
                    },
                windows = new
                {
                    tried = summary.Windows.Tried,
                    solved = summary.Windows.Solved,
                    used = summary.Windows.Used,
                },
                sensors = summary.Sensors.Select(sensor => new
                {
                    id = sensor.Id,
                    connected = sensor.Connected,
                    longest_outage_s = sensor.LongestOutageS,
                    cut_off_s = sensor.CutOffS.ToDictionary(
                        pair => JsonNamingPolicy.SnakeCaseLower.ConvertName($"{pair.Key}"),
                        pair => pair.Value
                    ),
                }),
            },
            Style
        ) + "\n";

    private static object Mesh(MeshLosses mesh, Summary summary) =>
        new
        {
            lost_to_rerouting = mesh.Rerouting,
            lost_to_hops = mesh.Hops,
            lost_to_capacity = mesh.Capacity,
            most_hops = mesh.MostHops,
            bottleneck = mesh.Bottleneck is not { } link
                ? null
                : new
                {
                    from = link.From,
                    to = link.To,
                    at_s = link.AtS,
                    load_kbps = link.LoadKbps,
                    overloaded_s = link.OverloadedS,
                },
            delivered = summary.Sensors.ToDictionary(sensor => sensor.Id, sensor => sensor.Delivered),
        };
}
