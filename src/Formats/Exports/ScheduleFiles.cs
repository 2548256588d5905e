using System.Text.Json;
using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Exports;

/// <param name="Sensors">How many of the claims are sensors. The rest are positions.</param>
internal sealed record TaskFile(string Name, Crew Crew, IReadOnlyList<HoverTask> Tasks, int Sensors);

/// <summary>Given charging tasks, and schedules.</summary>
internal static class ScheduleFiles
{
    public static TaskFile ReadTasks(string path) => ParseTasks(TextFile.Read(path), path);

    /// <summary>Keys that it does not use, such as an author's results, are left alone.</summary>
    public static TaskFile ParseTasks(string json, string path)
    {
        static double Number(Setting value, double least, double most = 1e9) =>
            value.Kind == JsonValueKind.Number && value.Number >= least && value.Number <= most ? value.Number : throw value.Error($"must be a number from {least} to {most}");
        static Vec3 Place(Setting at) => at.Items is [var x, var y, var z] ? new(Number(x, -1e6), Number(y, -1e6), Number(z, -1e6)) : throw at.Error("must be [x, y, z]");
        static int Whole(Setting value, int least, int most) => double.IsInteger(Number(value, least, most)) ? (int)value.Number : throw value.Error("must be a whole number");

        var root = SettingParser.Parse(json, path, "the task file");
        var (drones, speedMps, listed) = (Whole(root["drones"], 1, 10_000), root.Find("speed_mps") is { } speed ? Number(speed, 1e-3) : 10.2, root["tasks"].Items);
        if (listed.Count is 0 or > 2000) throw root["tasks"].Error("must list from 1 to 2000 tasks");
        if (listed.FirstOrDefault(task => task["sensors"].Kind != JsonValueKind.Array) is { } odd) throw odd["sensors"].Error("must be a list");
        var sensors = listed.SelectMany(task => task["sensors"].Items).Select(sensor => sensor.Label).Distinct().ToList();
        var places = listed.Select(task => Place(task["at"])).Distinct().ToList();
        return new TaskFile(
            root.Find("name")?.Label ?? Path.GetFileNameWithoutExtension(path),
            new Crew(drones, root.Find("base") is { } home ? Place(home) : default, sensors.Count + places.Count, (a, b) => a.DistanceTo(b) / speedMps),
            [.. listed.Select(task => new HoverTask(
                Place(task["at"]), Number(task["duration_s"], 0), [.. task["sensors"].Items.Select(sensor => sensors.IndexOf(sensor.Label)).Distinct(), sensors.Count + places.IndexOf(Place(task["at"]))],
                task.Find("drone") is { } drone ? Whole(drone, 0, drones - 1) : null))],
            sensors.Count);
    }

    /// <param name="bookings">The schedule's, in the order to write them.</param>
    public static object Body(Schedule schedule, IEnumerable<Booking> bookings) => new
    {
        makespan_s = schedule.MakespanS,
        lower_bound_s = schedule.LowerBoundS,
        ignores_conflicts = schedule.HasConflicts,
        tasks = bookings.Select(b => new { drone = b.Drone, at = new[] { b.Task.At.X, b.Task.At.Y, b.Task.At.Z }, start_s = b.StartS, end_s = b.EndS, helper = b.Helper }),
    };
}
