using System.CommandLine;
using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;
using SwarmControl.Formats.Exports;
using SwarmControl.Web.Plots;

namespace SwarmControl.Cli.Commands;

internal sealed class ChargeCommand(Terminal terminal)
    : ScenarioSolverCommand(
        terminal,
        "charge",
        "Plan where and when drones hover to recharge fixed sensors.",
        ChargeSolver.Methods,
        "charge field.json --out schedule.json --plot schedule.svg"
    )
{
    public static (string, string)[] Figures(Schedule schedule) =>
        [
            ("Makespan", $"{schedule.MakespanS:0.##} s"),
            ("Lower bound", Bound(schedule.LowerBoundS, schedule.MakespanS)),
            ("Tasks", $"{schedule.Bookings.Count}, for {DronesUsed(schedule)} drones"),
        ];

    protected override bool PlansRelays => false;

    protected override Scenario Narrow(Scenario scenario) => scenario;

    protected override Solved Solve(ParseResult parsed, Scenario scenario, string method, Budget budget)
    {
        var schedule = ChargeSolver.Solve(scenario, method, budget);
        var enduranceS = scenario.Fleet.Standard.EnduranceS;
        string[] warnings =
            scenario.Fleet.Motion == Motion.Flyable && schedule.MakespanS > enduranceS
                ?
                [
                    $"a battery lasts {enduranceS:0} s in a hover, and this schedule has no swaps; "
                        + "use run to simulate it with battery swaps",
                ]
                : [];
        return new Solved(
            scenario.Name,
            schedule.IsOptimal,
            budget.ElapsedS,
            SolverFiles.Charging(schedule, schedule.Bookings.OrderBy(booking => booking.StartS)),
            () => SchedulePlot.Draw(scenario.Name, schedule, scenario.Bases[0].XY, scenario),
            Figures(schedule),
            warnings
        );
    }

    private static int DronesUsed(Schedule schedule) => schedule.Bookings.DistinctBy(booking => booking.Drone).Count();
}
