using System.CommandLine;
using SwarmControl.Engine;
using SwarmControl.Engine.Relay;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;
using SwarmControl.Formats.Exports;
using SwarmControl.Formats.Reporting;
using SwarmControl.Sim;
using SwarmControl.Web.Plots;

namespace SwarmControl.Cli.Commands;

internal sealed class PlanCommand : ScenarioSolverCommand
{
    private readonly Option<int> columns,
        window;
    private readonly Option<bool> pareto;

    public PlanCommand(Terminal terminal)
        : base(
            terminal,
            "plan",
            "Plan relay trajectories over all steps, for sensors whose tracks are known.",
            RelaySolver.Methods,
            "plan site.json --out plan.json --plot plan.svg",
            "run site.json --plan plan.json --out results/planned"
        )
    {
        var defaults = new RelayOptions("");
        pareto = Takes(
            new Option<bool>("--pareto")
            {
                Description =
                    "Also find the Pareto front of distance against energy, by solving for relay.alpha from 0 to 1.",
            }
        );
        columns = Takes(
            new Option<int>("--columns")
            {
                Description = "For cgsp, the most paths to add in each round.",
                HelpName = "N",
                DefaultValueFactory = _ => defaults.Columns,
            }
        );
        window = Takes(
            new Option<int>("--window")
            {
                Description = "For rolling, the number of steps in the horizon.",
                HelpName = "N",
                DefaultValueFactory = _ => defaults.Window,
            }
        );
    }

    protected override Solved Solve(ParseResult parsed, Scenario scenario, string method, Budget budget)
    {
        int Count(Option<int> option) =>
            parsed.GetValue(option) is > 0 and var value
                ? value
                : throw new InputException(option.Name, "must be at least 1");
        var options = new RelayOptions(method, Count(columns), Count(window));
        var plan = new RelaySolver(scenario).Solve(options, budget.Share(parsed.GetValue(pareto) ? 0.2 : 1));
        var front = parsed.GetValue(pareto) ? RelaySolver.Front(scenario, options, budget) : null;
        var solveS = budget.ElapsedS;
        var simulated = scenario.Fleet.Motion == Motion.Flyable ? new PlanSimulation(scenario, plan.Paths) : null;

        List<(string, string)> figures =
        [
            ("Objective", $"{plan.Objective:0.##}, at alpha {plan.Alpha}"),
            ("Lower bound", Bound(plan.LowerBound, plan.Objective)),
            ("Drones", $"{plan.Paths.Length}"),
            (
                "Straight legs",
                $"{plan.DistanceM:0} m and {plan.EnergyJ / 1000:0.0} kJ, without climbs, pads or waiting"
            ),
            (
                "Flown",
                simulated?.Summary is not { } flown
                    ? "no aircraft can fly ideal motion"
                    : $"{flown.EnergyJ / 1000:0.0} kJ ({flown.EnergyJ / Figures.JoulesPerWh:0} Wh); "
                        + $"connected {Figures.Percent(flown.Connected)} of the time, between steps too"
            ),
            .. front?.Select(point => ($"Alpha {point.Alpha}", $"{point.DistanceM:0} m, {point.EnergyJ / 1000:0.0} kJ"))
                ?? [],
        ];
        var deconfliction = plan
            .Meetings.Take(1)
            .Select(step => $"straight legs into step {step} pass within the separation; guidance will swerve");
        return new Solved(
            scenario.Name,
            plan.IsOptimal,
            solveS,
            SolverFiles.Plan(scenario, plan, simulated?.Summary, front),
            () => SolverPlots.Plan(scenario, plan, front),
            figures,
            [.. deconfliction, .. simulated?.Shortfalls ?? []]
        );
    }
}
