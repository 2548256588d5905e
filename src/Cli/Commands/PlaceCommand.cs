using System.CommandLine;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Placement;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;
using SwarmControl.Formats.Exports;
using SwarmControl.Web.Plots;

namespace SwarmControl.Cli.Commands;

internal sealed class PlaceCommand : ScenarioSolverCommand
{
    private readonly Option<bool> pareto;

    public PlaceCommand(Terminal terminal)
        : base(
            terminal,
            "place",
            "Place a connected fleet so that it covers the most sensors.",
            PlacementSolver.Methods,
            "place site.json --out placed.json --pareto --plot placed.svg"
        ) =>
        pareto = Takes(new Option<bool>("--pareto") { Description = "Also find the coverage of each smaller fleet." });

    protected override Solved Solve(ParseResult parsed, Scenario scenario, string method, Budget budget)
    {
        var solver = new PlacementSolver(scenario);
        var placed = solver.Solve(
            method,
            budget.Share(parsed.GetValue(pareto) ? Math.Min(1, 2.0 / solver.MostDrones) : 1)
        );
        var front = parsed.GetValue(pareto) ? solver.Front(method, placed, budget) : null;
        var priority = placed.Priority == placed.Covered.Length ? "" : $", with a priority of {placed.Priority:0.##}";
        var linksM = placed.Links.Sum(link => link.From.DistanceTo(link.To));
        var noBase = scenario.BaseIsGiven ? "" : ", and no base";
        List<(string, string)> figures =
        [
            ("Covered", $"{placed.Covered.Length} of {scenario.Sensors.Count}{priority}"),
            ("Upper bound", Bound(placed.Bound, placed.Priority)),
            ("Drones", $"{placed.Drones.Length}, with {linksM:0} m of links{noBase}"),
            .. front?.Select(point => ($"With {point.Drones}", $"{point.Placed.Covered.Length} covered")) ?? [],
        ];
        return new Solved(
            scenario.Name,
            placed.IsOptimal,
            budget.ElapsedS,
            SolverFiles.Placement(scenario, placed, front),
            () => SolverPlots.Placement(scenario, placed, front),
            figures,
            [.. Notes(scenario, placed)]
        );
    }

    private static IEnumerable<string> Notes(Scenario scenario, Deployed placed)
    {
        if (scenario is { Radio: BudgetRadio, Placement.Relays.Count: > 0 })
        {
            yield return "placement.relays bring their own ranges, so links are judged by those and by line of sight, "
                + "not by radio.backbone and radio.access";
        }
        if (
            placed.Covered.Length == scenario.Sensors.Count
            && placed.Drones.Length > 1
            && !scenario.Placement.ShortLinks
        )
        {
            yield return "every sensor is covered, so some drones may be idle; "
                + "--set placement.short_links=true drops them";
        }
    }
}
