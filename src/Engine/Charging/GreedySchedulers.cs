namespace SwarmControl.Engine.Charging;

/// <summary>
/// The eight greedy schedulers (Dias da Silva 2023, section 6.2). Ties go to the earlier task and the lower drone.
/// </summary>
internal static class GreedySchedulers
{
    public static IReadOnlyList<string> Names { get; } =
    ["db-stf", "db-ltf", "db-tof", "db-wt", "sb-stf", "sb-ltf", "sb-tof", "sb-wt"];

    public static Timetable Run(string name, ChargingFleet chargers, IReadOnlyList<HoverTask> tasks)
    {
        var (table, rule) = (new Timetable(chargers), name[3..]);
        List<HoverTask> left =
            rule == "stf" ? [.. tasks.OrderBy(task => task.DurationS)]
            : rule == "ltf" ? [.. tasks.OrderByDescending(task => task.DurationS)]
            : [.. tasks];
        if (name[0] == 's')
            ChooseDrones(table, left, rule);
        else
            KeepDrones(table, left, rule, chargers.Drones);
        return table;
    }

    /// <summary>Algorithms 6.2, A.3 and A.4: each task in turn goes to the drone that can start it soonest.</summary>
    private static void ChooseDrones(Timetable table, List<HoverTask> left, string rule)
    {
        while (left.Count > 0)
        {
            var next =
                rule == "tof" ? left.MinBy(task => table.ArrivalS(task, table.Soonest(task)))!
                : rule == "wt" ? left.MinBy(task => table.StartS(task, table.Soonest(task)))!
                : left[0];
            table.Book(next, table.Soonest(next));
            left.RemoveAt(left.FindIndex(task => ReferenceEquals(task, next)));
        }
    }

    /// <summary>
    /// Algorithms 6.1, A.1 and A.2: a clock jumps from one task's end to the next, and a drone sets off only when it is
    /// given a task.
    /// </summary>
    private static void KeepDrones(Timetable table, List<HoverTask> left, string rule, int drones)
    {
        for (
            var nowS = 0.0;
            left.Count > 0;
            nowS = Enumerable.Range(0, drones).Select(table.FreeS).Where(endS => endS > nowS).DefaultIfEmpty(nowS).Min()
        )
        {
            double ArrivalS(HoverTask task) =>
                Math.Max(nowS, table.FreeS(task.Drone!.Value)) + table.FlightS(task, task.Drone!.Value);
            bool IsFree(HoverTask task) => table.FreeS(task.Drone!.Value) <= nowS;
            if (rule == "tof")
                left = [.. left.OrderBy(ArrivalS)];
            HoverTask? Next() =>
                rule switch
                {
                    "wt" => left.MinBy(task => Math.Max(table.ClearS(task), ArrivalS(task))) is { } soonest
                    && IsFree(soonest)
                        ? soonest
                        : null,
                    // Algorithm A.1 leaves out the second choice, but figure 6.3 and the author's results have it.
                    "tof" => left.Find(task => IsFree(task) && table.ClearS(task) <= nowS) ?? left.Find(IsFree),
                    _ => left.Find(IsFree),
                };
            while (Next() is { } next)
            {
                table.Book(next, next.Drone!.Value, ArrivalS(next));
                left.RemoveAt(left.FindIndex(task => ReferenceEquals(task, next)));
            }
        }
    }
}
