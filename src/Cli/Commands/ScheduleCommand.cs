using System.CommandLine;
using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Solving;
using SwarmControl.Formats.Exports;
using SwarmControl.Formats.Plans;
using SwarmControl.Web.Plots;

namespace SwarmControl.Cli.Commands;

internal sealed class ScheduleCommand : SolverCommand
{
    private readonly Argument<string> tasks;

    public ScheduleCommand(Terminal terminal)
        : base(
            terminal,
            "schedule",
            "Put given charging tasks in order.",
            ChargeSolver.Schedulers,
            "schedule tasks.json --out schedule.json --method db-optimal"
        ) =>
        tasks = Takes(
            new Argument<string>("TASKS")
            {
                Description =
                    "A JSON file with drones, speed_mps, base, and tasks of at, duration_s, sensors and drone.",
            }
        );

    protected override Func<string, Budget, Solved> Read(ParseResult parsed)
    {
        var file = TaskReader.Read(parsed.GetRequiredValue(tasks));
        return (method, budget) =>
        {
            var schedule = ChargeSolver.Order(method, file.Fleet, file.Tasks, budget);
            return new Solved(
                file.Name,
                schedule.IsOptimal,
                budget.ElapsedS,
                SolverFiles.Charging(
                    schedule,
                    file.Tasks.Select(task => schedule.Bookings.First(booking => ReferenceEquals(booking.Task, task)))
                ),
                () => SchedulePlot.Draw(file.Name, schedule, file.Fleet.Base.XY, null),
                ChargeCommand.Figures(schedule),
                schedule.HasConflicts
                    ? ["tsp ignores conflicts: it is a bound on the drone-based schedulers, and must not be flown"]
                    : []
            );
        };
    }
}
