using Google.OrTools.LinearSolver;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Charging;

/// <summary>
/// Chooses hover times and their order together. Several schedules are drafted, each has its times fitted to its order
/// by a linear program, and the shortest is kept. The thesis's best pipeline is one of the drafts.
/// </summary>
internal sealed class JointMethod(SensorField field, double[] needsJ, ChargingFleet chargers, long seed)
{
    private const int MostSliced = 200,
        Swaps = 6000;

    private static readonly double[] Urgencies = [0.02, 0.1, 0.5];

    private readonly Dictionary<Vec3, Spot> spots = field.Spots.ToDictionary(spot => spot.At);

    public Schedule Solve(Budget budget)
    {
        // Every answer depends on these two, so they are not cut short.
        var (unhurried, isSmall) = (new Budget(double.PositiveInfinity), needsJ.Count(need => need > 0) <= MostSliced);
        var boundS = field.Share(needsJ, chargers.Drones, unhurried)!.Value.MakespanS;
        var tasks = field
            .Spots.Zip(field.Share(needsJ, chargers.Drones, unhurried, thrift: 0.2)!.Value.Seconds, (spot, seconds) =>
                new HoverTask(spot.At, seconds, spot.Claims)
            )
            .Where(task => task.DurationS > 1e-6)
            .ToList();
        List<Timetable> drafts =
        [
            .. Urgencies.TakeWhile((_, i) => i == 0 || !budget.IsSpent).Select(urgency => Dispatch(tasks, urgency)),
        ];
        if (isSmall)
        {
            var thesis = Task.Run(() =>
                new ThesisPrograms(field, needsJ, chargers.Drones).SensorBased(
                    budget.Share(Math.Min(0.5, 2.5 / Math.Max(1, budget.LeftS)))
                )
            );
            var (slices, slicedS) = new ConcurrentSets(field, needsJ, chargers.Drones).Solve(budget.Share(0.6));
            if (slices.Count > 0)
                drafts.Add(Arrange(slices, budget));
            if (thesis.Result is { } chosen)
                drafts.AddRange(GreedySchedulers.Run("sb-wt", chargers, chosen), Dispatch(chosen, 0.1));
            boundS = Math.Max(boundS, slicedS);
        }
        budget.Report("fitting the times");
        var best = drafts
            .Concat(
                drafts
                    .OrderBy(draft => draft.MakespanS)
                    .Take(isSmall ? 3 : 1)
                    .Select(draft => Fit(Fit(draft, budget), budget))
            )
            .MinBy(table => table.MakespanS)!;
        return new Schedule(best.Bookings, Math.Min(boundS, best.MakespanS));
    }

    /// <summary>
    /// Gives the first free drone the task that it can start soonest, less a credit for the work that is queued on its
    /// claims.
    /// </summary>
    private Timetable Dispatch(List<HoverTask> tasks, double urgency)
    {
        var (table, left, queuedS) = (new Timetable(chargers), tasks.ToList(), new double[chargers.Claims]);
        foreach (var task in tasks)
            Array.ForEach(task.Claims, claim => queuedS[claim] += task.DurationS);
        while (left.Count > 0)
        {
            var drone = Enumerable.Range(0, chargers.Drones).MinBy(table.FreeS);
            var next = left.MinBy(task =>
                table.StartS(task, drone) - (urgency * task.Claims.Max(claim => queuedS[claim]))
            )!;
            table.Book(next, table.SoonestWithLeastWait(next));
            Array.ForEach(next.Claims, claim => queuedS[claim] -= next.DurationS);
            left.Remove(next);
        }
        return table;
    }

    /// <summary>
    /// Anneals the order of the slices. A spot that is in two slices running is one task, with no flight between.
    /// </summary>
    private Timetable Arrange(List<Slice> order, Budget budget)
    {
        var (random, best) = (new SeededRandom(seed, "slices"), Fly(order));
        var currentS = best.MakespanS;
        for (var i = 0; i < Swaps && !budget.IsSpent; i++)
        {
            var (next, a, b) = (order.ToList(), random.Below(order.Count), random.Below(order.Count));
            if (i % 2 == 0)
            {
                next.Reverse(Math.Min(a, b), Math.Abs(a - b) + 1);
            }
            else
            {
                next.RemoveAt(a);
                next.Insert(b, order[a]);
            }
            var table = Fly(next);
            if (table.MakespanS < currentS - (0.5 * (Swaps - i) / Swaps * Math.Log(random.Next())))
                (order, currentS) = (next, table.MakespanS);
            if (table.MakespanS < best.MakespanS)
                best = table;
        }
        return best;
    }

    private Timetable Fly(List<Slice> order)
    {
        var table = new Timetable(chargers);
        foreach (var (i, slice) in order.Index())
        {
            foreach (var p in slice.Spots.Where(p => i == 0 || !order[i - 1].Spots.Contains(p)))
            {
                var task = new HoverTask(
                    field.Spots[p].At,
                    order.Skip(i).TakeWhile(later => later.Spots.Contains(p)).Sum(later => later.Seconds),
                    field.Spots[p].Claims
                );
                table.Book(task, table.SoonestWithLeastWait(task));
            }
        }
        return table;
    }

    /// <summary>
    /// Keeps who does what after whom, and finds the best lengths. Time that a drone spent waiting becomes charge.
    /// </summary>
    private Timetable Fit(Timetable draft, Budget budget)
    {
        using var model = new Model(isInteger: false);
        var (makespan, gives) = (model.Real(cost: 1), SensorField.MeetNeeds(model, needsJ));
        var (lastOf, lengths) = (
            new (Booking Booking, Variable Start, Variable Length)?[chargers.Claims + chargers.Drones],
            new List<Variable>()
        );
        foreach (var booking in draft.Bookings)
        {
            var (task, own) = (booking.Task, lastOf[chargers.Claims + booking.Drone]);
            var (start, length) = (
                model.Real(least: own is null ? chargers.FlightS(chargers.Base, task.At) : 0),
                model.Real(1e-6)
            );
            foreach (
                var before in task
                    .Claims.Select(claim => lastOf[claim])
                    .Append(own)
                    .Where(entry => entry is not null)
                    .Select(entry => entry!.Value)
                    .DistinctBy(entry => entry.Booking)
            )
            {
                model.AtLeast(
                    before.Booking == own?.Booking ? chargers.FlightS(before.Booking.Task.At, task.At) : 0,
                    (start, 1),
                    (before.Start, -1),
                    (before.Length, -1)
                );
            }

            model.AtLeast(0, (makespan, 1), (start, -1), (length, -1));
            gives(spots[task.At], length);
            lengths.Add(length);
            foreach (var claim in task.Claims.Append(chargers.Claims + booking.Drone))
                lastOf[claim] = (booking, start, length);
        }
        if (model.Solve(budget) != Outcome.Optimal)
            return draft;

        var table = new Timetable(chargers);
        foreach (
            var (booking, seconds) in draft
                .Bookings.Zip(lengths, (booking, length) => (booking, length.SolutionValue()))
                .Where(pair => pair.Item2 > 1e-6)
        )
        {
            table.Book(booking.Task with { DurationS = seconds }, booking.Drone);
        }

        return table;
    }
}
