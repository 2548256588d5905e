using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Charging;

/// <param name="HasConflicts">True only of the tours that bound a schedule, which must not be flown.</param>
internal sealed record Schedule(IReadOnlyList<Booking> Bookings, double? LowerBoundS, bool HasConflicts = false)
{
    public double MakespanS => Bookings.Max(booking => booking.EndS);

    public bool IsOptimal => !HasConflicts && LowerBoundS is { } bound && Answer.Proves(bound, MakespanS);
}

/// <summary>From a scenario, or from given tasks, to a schedule by any method.</summary>
internal static class ChargeSolver
{
    public static IReadOnlyList<string> Schedulers { get; } =
    ["optimal", "db-optimal", "tsp", .. GreedySchedulers.Names];

    /// <summary>SB-LP gives no drones, so only the schedulers that choose them fit it.</summary>
    public static IReadOnlyList<string> Methods { get; } =
    [
        "joint",
        .. Schedulers.Where(name => name is "optimal" or ['s', ..]).Select(name => $"sb-lp+{name}"),
        .. Schedulers.Where(name => name != "tsp").Select(name => $"db-lp+{name}"),
    ];

    public static Schedule Order(
        string scheduler,
        ChargingFleet chargers,
        IReadOnlyList<HoverTask> tasks,
        Budget budget
    )
    {
        if (scheduler is "tsp" or ['d', ..] && tasks.Any(task => task.Drone is null))
            throw new InputException($"--method {scheduler}", "needs a \"drone\" for every task");
        if (scheduler == "tsp")
            return ExactScheduler.Tours(chargers, tasks, budget);
        if (GreedySchedulers.Names.Contains(scheduler))
            return new Schedule(GreedySchedulers.Run(scheduler, chargers, tasks).Bookings, null);
        return new ExactScheduler(chargers, tasks, choosesDrones: scheduler == "optimal", budget).Solve();
    }

    /// <exception cref="InfeasibleException">No position reaches some sensor.</exception>
    public static Schedule Solve(Scenario scenario, string method, Budget budget)
    {
        var (air, isIdeal) = (scenario.Airspace, scenario.Fleet.Motion == Motion.Ideal);
        var (lowM, highM) = isIdeal ? (0, double.MaxValue) : Candidates.Band(scenario);
        var field = new SensorField(scenario, lowM, highM, new Area(air.Barred, Router.BufferM));
        double[] needsJ = [.. scenario.Sensors.Select(sensor => field.Harvest.Settings.Share * (sensor.NeedsJ ?? 0))];
        if (needsJ.All(need => need == 0))
            throw new InputException("sensors", "none has a \"needs_j\" above 0, so there is nothing to charge");
        if (field.Unreached.Where(s => needsJ[s] > 0).ToList() is [var first, ..] unreached)
        {
            throw new InfeasibleException(
                $"no position{(isIdeal ? "" : " in the altitude band")} charges {scenario.Sensors[first].Id}, "
                    + "at "
                    + $"{field.Harvest.Ground[first]}{(unreached.Count > 1 ? $", or {unreached.Count - 1} more" : "")}"
                    + field.TerrainAdvice(first)
            );
        }

        var costs = new LegCosts(scenario);
        // Drones cruise at the speed of least power, as in the thesis, unless their limits make them slower.
        double FlightS(Vec3 a, Vec3 b) =>
            Math.Max(
                a.DistanceTo(b) / scenario.Fleet.Standard.Power.EnduranceSpeedMps,
                isIdeal ? 0 : costs.FlightS(a, b)
            );
        var chargers = new ChargingFleet(
            scenario.Fleet.Drones.Count,
            scenario.Terrain.ToLocal(scenario.Bases[0]),
            field.Claims,
            FlightS
        );
        Schedule By(ChargingFleet working, Budget share) =>
            method.Split('+') is [var program, var scheduler]
                ? Pipeline(new ThesisPrograms(field, needsJ, working.Drones), program, scheduler, working, share)
                : new JointMethod(field, needsJ, working, scenario.Run.Seed).Solve(share);

        var gain = field.Harvest.Settings.SecondSourceGain;
        if (gain == 0 || chargers.Drones == 1)
            return By(chargers, budget);
        // A schedule spreads its tasks over every drone that it has, so half the fleet is also tried, with the rest
        // free to help.
        var best = WithHelpers(By(chargers, budget.Share(0.5)), chargers, gain);
        try
        {
            return
                WithHelpers(By(chargers with { Drones = chargers.Drones / 2 }, budget), chargers, gain) is var halved
                && halved.MakespanS < best.MakespanS
                ? halved
                : best;
        }
        catch (InfeasibleException)
        {
            return best;
        }
    }

    /// <summary>The best order of one program's tasks proves nothing of other tasks, so there is no bound.</summary>
    private static Schedule Pipeline(
        ThesisPrograms programs,
        string program,
        string scheduler,
        ChargingFleet chargers,
        Budget budget
    )
    {
        var tasks = (
            program == "sb-lp" ? programs.SensorBased(budget.Share(0.7)) : programs.DroneBased(budget.Share(0.7))
        ) ?? throw new InfeasibleException($"{program} found no tasks in time; try joint, or a longer --time-limit");
        return Order(scheduler, chargers, tasks, budget) with { LowerBoundS = null };
    }

    /// <summary>
    /// A drone joins a task if it can be there at the start, and still be at its own next task on time.
    /// </summary>
    private static Schedule WithHelpers(Schedule schedule, ChargingFleet chargers, double gain)
    {
        var (table, order) = (new Timetable(chargers), schedule.Bookings.OrderBy(booking => booking.StartS).ToList());
        foreach (var (i, (task, drone, _, _)) in order.Index())
        {
            var helped = task with { DurationS = task.DurationS / (1 + gain) };
            double StartS(int other) => Math.Max(table.StartS(task, drone), table.ArrivalS(task, other));
            var helper = Enumerable
                .Range(0, chargers.Drones)
                .Select(other => (int?)other)
                .Where(other =>
                    other != drone
                    && StartS(other!.Value) + helped.DurationS is var endS
                    && endS < table.StartS(task, drone) + task.DurationS
                    && (
                        order.Skip(i).FirstOrDefault(later => later.Drone == other) is not { } next
                        || endS + chargers.FlightS(task.At, next.Task.At) <= next.StartS
                    )
                )
                .MinBy(other => (order.Skip(i).Any(later => later.Drone == other), StartS(other!.Value)));
            table.Book(helper is null ? task : helped, drone, helper is null ? 0 : StartS(helper.Value));
            if (helper is not null)
                table.BookHelper(helper.Value);
        }
        return new Schedule(table.Bookings, null);
    }
}
