using Google.OrTools.LinearSolver;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Relay;

/// <summary>
/// The compact program as it is printed (Dias da Silva 2023, section 4.1.1), with an index for each drone.
/// </summary>
internal static class CompactMethod
{
    /// <summary>
    /// Each product is a variable and three rows. Past this many the model takes gigabytes, and is never solved.
    /// </summary>
    private const long MostProducts = 600_000;

    /// <param name="known">A plan to start from, and to return if the solver finds none.</param>
    public static Answer Solve(TrajectoryProblem problem, int[][]? known, Budget budget)
    {
        CheckSize("milp", problem, problem.Drones);
        using var model = new Model(isInteger: true);
        var drones = Enumerable.Range(0, problem.Drones).Select(_ => OneDrone(model, problem)).ToArray();
        var occupied = AtMostOneDronePerPosition(model, problem, drones);
        foreach (var (t, step) in occupied.Index())
            SensorFlow.OnEachLink(model, problem.Graph, t, step);
        if (known is not null && problem.Paths(known) is { } paths)
        {
            model.Hint(
                drones.SelectMany(
                    (at, u) =>
                        at.SelectMany((step, t) => step.Select((there, node) => (there, paths[u][t] == node ? 1.0 : 0)))
                )
            );
        }

        budget.Report("solving");
        return model.Solve(budget) switch
        {
            Outcome.Infeasible => new Answer(null, double.PositiveInfinity),
            Outcome.Unknown => new Answer(known),
            _ => new Answer([.. occupied.Select(step => step.Values().Chosen())], model.Bound),
        };
    }

    public static void CheckSize(string method, TrajectoryProblem problem, int drones)
    {
        if ((long)drones * problem.Steps * problem.Nodes * problem.Nodes is > MostProducts and var products)
        {
            throw new InputException(
                $"--method {method}",
                $"would need {products} variables for its moves, and the limit is {MostProducts}; use exact"
            );
        }
    }

    /// <summary>
    /// Where one drone is, by step and node, with the cost of its path (equations 4.8 to 4.12, and 4.25 to 4.29).
    /// </summary>
    /// <param name="toll">What else it costs to be at a step and node.</param>
    public static Variable[][] OneDrone(Model model, TrajectoryProblem problem, Func<int, int, double>? toll = null)
    {
        var at = Enumerable
            .Range(0, problem.Steps)
            .Select(t =>
                Enumerable
                    .Range(0, problem.Nodes)
                    .Select(node =>
                        model.Binary(
                            (t == 0 ? problem.Opening[problem.Base][node] : 0)
                                + (t == problem.Steps - 1 ? problem.Closing[node] : 0)
                                + (toll?.Invoke(t, node) ?? 0)
                        )
                    )
                    .ToArray()
            )
            .ToArray();
        foreach (var step in at)
            model.Equal(1, step.Times(1));
        foreach (var (before, after) in at.Zip(at.Skip(1)))
        {
            for (var p = 0; p < problem.Nodes; p++)
            {
                for (var q = 0; q < problem.Nodes; q++)
                    PayForMove(model, before[p], after[q], problem.Legs[p][q]);
            }
        }
        return at;
    }

    /// <summary>Equations 4.9 to 4.11: the product of two binaries.</summary>
    private static void PayForMove(Model model, Variable from, Variable to, double cost)
    {
        var move = double.IsInfinity(cost) ? model.Real(most: 0) : model.Real(cost, most: 1);
        model.AtMost(0, (move, 1), (from, -1));
        model.AtMost(0, (move, 1), (to, -1));
        model.AtLeast(-1, (move, 1), (from, -1), (to, -1));
    }

    /// <summary>Equation 4.7.</summary>
    private static Variable[][] AtMostOneDronePerPosition(
        Model model,
        TrajectoryProblem problem,
        Variable[][][] drones
    ) =>
        [
            .. Enumerable
                .Range(0, problem.Steps)
                .Select(t =>
                    Enumerable
                        .Range(0, problem.Base)
                        .Select(p =>
                        {
                            var held = model.Binary();
                            model.Equal(0, [.. drones.Select(at => at[t][p]).Times(1), (held, -1)]);
                            return held;
                        })
                        .ToArray()
                ),
        ];
}
