using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Charging;

/// <summary>
/// Branch and bound over the order of starts. Any schedule can be shifted left until each task starts as early as those
/// before it allow, so only such schedules are tried, and each only once.
/// </summary>
/// <param name="choosesDrones">False keeps each task's own drone.</param>
internal sealed class ExactScheduler(
    ChargingFleet chargers,
    IReadOnlyList<HoverTask> tasks,
    bool choosesDrones,
    Budget budget
)
{
    private const double Tolerance = 1e-9;

    private readonly bool[] isBooked = new bool[tasks.Count];
    private readonly double[] loadS = new double[chargers.Claims + chargers.Drones],
        earliestS = new double[chargers.Claims + chargers.Drones];
    private Timetable? best;
    private bool isCut;

    /// <summary>The bound equals the makespan when the search has finished.</summary>
    public Schedule Solve()
    {
        var fitting = GreedySchedulers.Names.Where(name =>
            name[0] == 's' ? choosesDrones : tasks.All(task => task.Drone is not null)
        );
        best = fitting.Select(name => GreedySchedulers.Run(name, chargers, tasks)).MinBy(table => table.MakespanS);
        var boundS = Bound(new Timetable(chargers), 0);
        Extend(new Timetable(chargers), -1);
        return new Schedule(best!.Bookings, isCut ? Math.Min(boundS, best.MakespanS) : best.MakespanS);
    }

    /// <summary>
    /// Each drone's shortest tour of its own tasks, with no regard to conflicts (Dias da Silva 2023, section 6.3).
    /// </summary>
    public static Schedule Tours(ChargingFleet chargers, IReadOnlyList<HoverTask> tasks, Budget budget)
    {
        var tours = tasks
            .GroupBy(task => task.Drone)
            .Select(own =>
            {
                var alone = own.Select(task => (Free: task with { Claims = [] }, Task: task)).ToList();
                var tour = new ExactScheduler(
                    chargers,
                    alone.ConvertAll(pair => pair.Free),
                    choosesDrones: false,
                    budget
                ).Solve();
                return tour with
                {
                    Bookings =
                    [
                        .. tour.Bookings.Select(booking =>
                            booking with
                            {
                                Task = alone.First(pair => ReferenceEquals(pair.Free, booking.Task)).Task,
                            }
                        ),
                    ],
                };
            })
            .ToList();
        return new Schedule(
            [.. tours.SelectMany(tour => tour.Bookings)],
            tours.Max(tour => tour.LowerBoundS),
            HasConflicts: true
        );
    }

    private void Extend(Timetable table, int last)
    {
        var nowS = last < 0 ? 0 : table.Bookings[^1].StartS;
        if (Bound(table, nowS) >= best!.MakespanS - Tolerance)
            return;
        if (table.Bookings.Count == tasks.Count)
        {
            best = table;
            budget.Report($"best {best.MakespanS:0.#} s");
            return;
        }
        var moves = Enumerable
            .Range(0, tasks.Count)
            .Where(k => !isBooked[k])
            .SelectMany(k =>
                Drones(table, tasks[k]).Select(drone => (Task: k, Drone: drone, StartS: table.StartS(tasks[k], drone)))
            )
            .Where(move => move.StartS > nowS || (move.StartS == nowS && move.Task > last))
            .OrderBy(move => move.StartS)
            .ToList();
        foreach (var (k, drone, _) in moves.TakeWhile(_ => !(isCut |= budget.IsSpent)))
        {
            isBooked[k] = true;
            Extend(table.Copy().Book(tasks[k], drone), k);
            isBooked[k] = false;
        }
    }

    /// <summary>Drones that have not flown are alike, so only the first of them is tried.</summary>
    private IEnumerable<int> Drones(Timetable table, HoverTask task) =>
        choosesDrones
            ? Enumerable.Range(
                0,
                Math.Min(
                    chargers.Drones,
                    table.Bookings.Select(booking => booking.Drone + 1).DefaultIfEmpty().Max() + 1
                )
            )
            : [task.Drone!.Value];

    /// <summary>
    /// Whatever is claimed, and each drone and the fleet, must still get through all that is left for it.
    /// </summary>
    private double Bound(Timetable table, double nowS)
    {
        Array.Clear(loadS);
        Array.Fill(earliestS, double.MaxValue);
        var (boundS, totalS) = (
            table.MakespanS,
            Enumerable.Range(0, chargers.Drones).Sum(drone => Math.Max(nowS, table.FreeS(drone)))
        );
        foreach (var task in tasks.Where((_, k) => !isBooked[k]))
        {
            var startS = Math.Max(nowS, table.StartS(task, choosesDrones ? table.Soonest(task) : task.Drone!.Value));
            (boundS, totalS) = (Math.Max(boundS, startS + task.DurationS), totalS + task.DurationS);
            foreach (var claim in choosesDrones ? task.Claims : [.. task.Claims, chargers.Claims + task.Drone!.Value])
            {
                (loadS[claim], earliestS[claim]) = (loadS[claim] + task.DurationS, Math.Min(earliestS[claim], startS));
                boundS = Math.Max(boundS, earliestS[claim] + loadS[claim]);
            }
        }
        return Math.Max(boundS, totalS / chargers.Drones);
    }
}
