using System.Text.Json;
using SwarmControl.Engine.Charging;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Text;
using static SwarmControl.Formats.Plans.Bounded;

namespace SwarmControl.Formats.Plans;

internal sealed record TaskFile(string Name, ChargingFleet Fleet, IReadOnlyList<HoverTask> Tasks);

/// <summary>Reads the charging tasks that <c>schedule</c> puts in order.</summary>
internal static class TaskReader
{
    public static TaskFile Read(string path) => Parse(TextFile.Read(path), path);

    /// <summary>Keys that it does not use, such as an author's results, are left alone.</summary>
    public static TaskFile Parse(string json, string path)
    {
        var root = SettingParser.Parse(json, path, "the task file");
        var (drones, speedMps, listed) = (
            Whole(root["drones"], 1, 10_000),
            root.Find("speed_mps") is { } speed ? Number(speed, 1e-3) : 10.2,
            root["tasks"].Items
        );
        if (listed.Count is 0 or > 2000)
            throw root["tasks"].Error("must list from 1 to 2000 tasks");
        if (listed.FirstOrDefault(task => task["sensors"].Kind != JsonValueKind.Array) is { } odd)
            throw odd["sensors"].Error("must be a list");
        var sensors = listed
            .SelectMany(task => task["sensors"].Items)
            .Select(sensor => sensor.Label)
            .Distinct()
            .ToList();
        var places = listed.Select(task => Place(task["at"])).Distinct().ToList();
        return new TaskFile(
            root.Find("name")?.Label ?? Path.GetFileNameWithoutExtension(path),
            new ChargingFleet(
                drones,
                root.Find("base") is { } home ? Place(home) : default,
                sensors.Count + places.Count,
                (a, b) => a.DistanceTo(b) / speedMps
            ),
            [
                .. listed.Select(task => new HoverTask(
                    Place(task["at"]),
                    Number(task["duration_s"], 0),
                    [
                        .. task["sensors"].Items.Select(sensor => sensors.IndexOf(sensor.Label)).Distinct(),
                        sensors.Count + places.IndexOf(Place(task["at"])),
                    ],
                    task.Find("drone") is { } drone ? Whole(drone, 0, drones - 1) : null
                )),
            ]
        );
    }
}
