using System.Text.Json;
using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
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
        var sensors = listed.SelectMany(task => task["sensors"].Items).Select(sensor => sensor.Label).Distinct().ToList();
        var places = listed.Select(task => Place(task["at"])).Distinct().ToList();
        return new TaskFile(
            root.Find("name")?.Label ?? Path.GetFileNameWithoutExtension(path),
            new Crew(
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
            ],
            sensors.Count
        );
    }

    /// <summary>A result of <c>charge</c>, or null for a file that is something else.</summary>
    public static List<Booking>? ReadSchedule(string path, Scenario scenario)
    {
        var root = SettingParser.Parse(TextFile.Read(path), path, "the plan");
        if (root.Find("tasks") is not { } tasks)
            return null;
        SolverFiles.CheckFormat(root);
        if (scenario.Charging is null)
            throw root.Error("is a charging schedule, and the scenario has no \"charging\"");
        if (root.Is("ignores_conflicts"))
            throw root.Error("ignores conflicts, so it is only a bound and must not be flown");
        if (tasks.Items.Count == 0)
            throw tasks.Error("must list at least one task");
        return
        [
            .. tasks.Items.Select(task =>
            {
                if (task.Find("helper") is { } helper)
                    throw helper.Error("puts two chargers over one sensor, which is never flown; charge again with no second_source_gain");
                var (at, startS) = (SolverFiles.InAirspace(Place(task["at"]), task["at"], scenario), Number(task["start_s"], 0));
                return new Booking(
                    new HoverTask(at, Number(task["end_s"], startS) - startS, []),
                    Whole(task["drone"], 0, scenario.Fleet.Drones.Count - 1),
                    startS
                );
            }),
        ];
    }

    /// <param name="bookings">The schedule's, in the order to write them.</param>
    public static object Body(Schedule schedule, IEnumerable<Booking> bookings) =>
        new
        {
            makespan_s = schedule.MakespanS,
            lower_bound_s = schedule.LowerBoundS,
            ignores_conflicts = schedule.HasConflicts,
            tasks = bookings.Select(b => new
            {
                drone = b.Drone,
                at = new[] { b.Task.At.X, b.Task.At.Y, b.Task.At.Z },
                start_s = b.StartS,
                end_s = b.EndS,
                helper = b.Helper,
            }),
        };

    private static double Number(Setting value, double least, double most = 1e9) =>
        value.Kind == JsonValueKind.Number && value.Number >= least && value.Number <= most
            ? value.Number
            : throw value.Error($"must be a number from {least} to {most}");

    private static Vec3 Place(Setting at) =>
        at.Items is [var x, var y, var z] ? new(Number(x, -1e6), Number(y, -1e6), Number(z, -1e6)) : throw at.Error("must be [x, y, z]");

    private static int Whole(Setting value, int least, int most) =>
        double.IsInteger(Number(value, least, most)) ? (int)value.Number : throw value.Error("must be a whole number");
}
