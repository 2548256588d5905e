using System.Collections.Concurrent;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Topology;

internal sealed record Layouts(double Objective, double? LowerBound, Vec3[][] Steps)
{
    public bool IsOptimal => LowerBound is { } bound && Answer.Proves(bound, Objective);
}

/// <summary>
/// The aerial data collection problem (Caillouet, Giroire and Razafindralambo 2018): a connected, covering set at each
/// step, with the least total distance to the base plus the greatest change in that distance between steps.
/// </summary>
internal sealed class TopologySolver(Scenario scenario)
{
    private const int QuickPolishes = 35,
        LongPolishes = 3000;

    private readonly RelayGraph graph = RelayGraph.Of(scenario);
    private readonly int count = scenario.Fleet.Drones.Count;

    public static IReadOnlyList<string> Methods { get; } = ["cg-opt", "cg-dij", "milp"];

    /// <exception cref="InfeasibleException">The fleet is too small, or nothing was found in time.</exception>
    public Layouts Solve(string method, Budget budget)
    {
        var cost = Array.ConvertAll(graph.Positions, at => scenario.Antennas.Min(at.DistanceTo));
        var answer = method == "milp" ? Compact(cost, budget) : Columns(cost, method == "cg-opt", budget);
        if (answer.Occupied is not { } sets)
        {
            throw new InfeasibleException(
                CheapestTree.Shortage(graph, count, scenario.Relay.StepS, new Budget(10, stop: budget.Stop))
                    ?? $"{method} found no layout of {count} drones, though none is proven impossible; "
                        + "try cg-opt, or a longer --time-limit"
            );
        }
        var objective = Objective([.. sets.Select(set => set.Sum(p => cost[p]))]);
        return new Layouts(
            objective,
            double.IsFinite(answer.Bound) ? Math.Min(objective, answer.Bound) : null,
            [.. sets.Select(set => set.Order().Select(p => graph.Positions[p]).ToArray())]
        );
    }

    /// <summary>Equation 1.</summary>
    private static double Objective(double[] costs) =>
        costs.Sum() + costs.Zip(costs.Skip(1), (a, b) => Math.Abs(a - b)).DefaultIfEmpty().Max();

    /// <summary>
    /// The paper's decomposition, in which a column is one step's set. A dearer set lowers the greatest change by no
    /// more than it adds to the sum, so the master always takes each step's cheapest column, pricing asks for just that
    /// whatever the duals are, and equation 1 of the steps' bounds is a bound.
    /// </summary>
    private Answer Columns(double[] cost, bool isExact, Budget budget)
    {
        var (columns, done) = (new Answer[graph.Steps], 0);
        Parallel.ForEach(
            Partitioner.Create(Enumerable.Range(0, graph.Steps), EnumerablePartitionerOptions.NoBuffering),
            new() { MaxDegreeOfParallelism = Environment.ProcessorCount },
            t =>
            {
                var share = budget.Share(
                    Math.Min(1, (double)Environment.ProcessorCount / (graph.Steps - t + Environment.ProcessorCount - 1))
                );
                var known = new ShortestPathTree(graph, t, cost).Find(
                    isExact ? LongPolishes : QuickPolishes,
                    most: count,
                    budget: share
                );
                columns[t] = isExact
                    ? CheapestTree.Solve(graph, t, cost, count, known, share)
                    : new Answer(known.Length <= count ? [known] : null);
                budget.Report($"{Interlocked.Increment(ref done)} of {graph.Steps} steps");
            }
        );
        var bounds = Array.ConvertAll(columns, column => Math.Max(0, column.Bound));
        return columns.Any(column => column.Occupied is null)
            ? new Answer(null)
            : new Answer(
                [.. columns.Select(column => column.Occupied![0])],
                bounds.Max() > 0 ? Objective(bounds) : double.NegativeInfinity
            );
    }

    /// <summary>The compact program (Dias da Silva 2023, section 3.3), started from the heuristic's sets.</summary>
    private Answer Compact(double[] cost, Budget budget)
    {
        var start = Columns(cost, isExact: false, budget).Occupied;
        using var model = new Model(isInteger: true);
        var occupied = graph.Covers.Select(_ => Array.ConvertAll(cost, each => model.Binary(each))).ToArray();
        var change = model.Real(cost: 1);
        foreach (var (t, step) in occupied.Index())
        {
            SensorFlow.OnEachLink(model, graph, t, step);
            model.AtMost(count, step.Times(1));
            foreach (var sign in t == 0 ? [] : (int[])[1, -1])
            {
                model.AtMost(
                    0,
                    [
                        .. step.Zip(cost, (v, c) => (v, sign * c)),
                        .. occupied[t - 1].Zip(cost, (v, c) => (v, -sign * c)),
                        (change, -1),
                    ]
                );
            }
        }
        if (start is not null)
        {
            model.Hint(
                occupied.SelectMany(
                    (step, t) => step.Select((variable, p) => (variable, start[t].Contains(p) ? 1.0 : 0))
                )
            );
        }

        budget.Report("solving");
        return model.Solve(budget) is Outcome.Optimal or Outcome.Feasible
            ? new Answer(
                [.. occupied.Select(step => step.Values().Chosen())],
                model.Bound > 0 ? model.Bound : double.NegativeInfinity
            )
            : new Answer(start);
    }
}
