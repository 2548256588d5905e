using System.CommandLine;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;
using SwarmControl.Engine.Topology;
using SwarmControl.Formats.Exports;
using SwarmControl.Web.Plots;

namespace SwarmControl.Cli.Commands;

internal sealed class TopologyCommand(Terminal terminal)
    : ScenarioSolverCommand(
        terminal,
        "topology",
        "Find, for each step, the relay layout that is nearest the base.",
        TopologySolver.Methods,
        "topology site.json --out layouts.json --plot layouts.svg"
    )
{
    protected override Solved Solve(ParseResult parsed, Scenario scenario, string method, Budget budget)
    {
        var layouts = new TopologySolver(scenario).Solve(method, budget);
        return new Solved(
            scenario.Name,
            layouts.IsOptimal,
            budget.ElapsedS,
            SolverFiles.Topology(layouts),
            () => SolverPlots.Topology(scenario, layouts),
            [
                ("Objective", $"{layouts.Objective:0.##}"),
                ("Lower bound", Bound(layouts.LowerBound, layouts.Objective)),
                ("Drones", $"{layouts.Steps.Min(step => step.Length)} to {layouts.Steps.Max(step => step.Length)}"),
            ],
            []
        );
    }
}
