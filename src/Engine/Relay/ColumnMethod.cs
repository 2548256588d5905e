using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Relay;

/// <summary>
/// Column generation over paths (Dias da Silva 2023, section 4.2). The printed relaxation lets a small fraction of a
/// drone carry a sensor, so its columns seldom make a good plan. Once it has converged, pricing goes on under
/// <see cref="Separators"/>.
/// </summary>
/// <param name="columnsPerRound">The most paths that one round of shortest-path pricing adds.</param>
/// <param name="pricesByProgram">Prices with the integer program of section 4.2.2.1, one path a round.</param>
internal sealed class ColumnMethod(
    TrajectoryProblem problem,
    Budget budget,
    int columnsPerRound,
    bool pricesByProgram = false
)
{
    private const double Tolerance = 1e-6;

    private readonly List<Column> columns = [];
    private readonly HashSet<string> known = [];
    private readonly Separators separators = new(problem.Graph, problem.Graph.Needs);
    private double bound = double.NegativeInfinity;

    /// <param name="fallback">
    /// A plan whose paths join the first columns, and which is returned if the master finds none better.
    /// </param>
    /// <param name="asPrinted">False goes straight to the separators, as a live window must.</param>
    public Answer Solve(int[][]? fallback, bool asPrinted = true)
    {
        if (pricesByProgram)
            CompactMethod.CheckSize("cglp", problem, drones: 1);
        var hovers = Enumerable
            .Range(0, problem.Base)
            .Select(p => new Column(
                problem.Start.Contains(p) ? p : problem.Base,
                [.. Enumerable.Repeat(p, problem.Steps)]
            ));
        var flown = (fallback is null ? null : problem.Paths(fallback))?.Select(
            (path, i) => new Column(i < problem.Start.Length ? problem.Start[i] : problem.Base, path)
        );
        foreach (var column in hovers.Concat(flown ?? []))
            Keep(column, null);

        var relaxed = asPrinted ? Generate(withCuts: false, budget.Share(0.35)) : null;
        Generate(withCuts: true, budget.Share(0.7));

        using var master = new PathMaster(problem, isInteger: true);
        columns.ForEach(master.Add);
        separators.Impose(master.Model, master.Occupied);
        budget.Report($"choosing among {columns.Count} paths");
        var chosen = separators
            .Solve(master.Model, master.Occupied, budget)
            .Load?.Select(step => step.Chosen())
            .ToArray();
        return new Answer(problem.Cost(chosen) <= problem.Cost(fallback) ? chosen : fallback, bound)
        {
            RelaxedBound = relaxed,
        };
    }

    /// <summary>Returns the relaxation's optimum, or null if the budget ends first.</summary>
    private double? Generate(bool withCuts, Budget share)
    {
        using var master = new PathMaster(problem, isInteger: false);
        columns.ForEach(master.Add);
        if (withCuts)
            separators.Impose(master.Model, master.Occupied);
        foreach (var (t, step) in withCuts ? [] : master.Occupied.Index())
            SensorFlow.ThroughEachPosition(master.Model, problem.Graph, t, step);

        while (master.Model.Solve(share) == Outcome.Optimal)
        {
            var (value, load, (tolls, origins)) = (
                master.Model.Value,
                Array.ConvertAll(master.Occupied, step => step.Values()),
                master.Prices()
            );
            if (
                (pricesByProgram ? PriceByProgram(tolls, origins, share) : PriceByPaths(tolls, origins))
                is not { } offers
            )
            {
                break;
            }
            // No drone can gain more than the best path does.
            bound = Math.Max(bound, value + (problem.Drones * Math.Min(0, offers[0].Reduced)));
            budget.Report($"relaxation {value:0.##}, {columns.Count} paths");

            var added = offers
                .TakeWhile(offer => offer.Reduced < -Tolerance * Math.Max(1, value / 100))
                .Where(offer => Keep(offer.Column, master))
                .Take(columnsPerRound)
                .Count();
            if ((withCuts && separators.Tighten(master.Model, master.Occupied, load)) || added > 0)
                continue;
            // Paths that only just fail to price in are what a whole solution is most likely to need.
            if (withCuts)
                offers.Take(problem.Nodes * 2).ToList().ForEach(offer => Keep(offer.Column, null));
            return value;
        }
        return null;
    }

    private bool Keep(Column column, PathMaster? master)
    {
        if (
            double.IsInfinity(problem.Cost(column.Origin, column.Path))
            || !known.Add($"{column.Origin}:{string.Join(',', column.Path)}")
        )
        {
            return false;
        }

        columns.Add(column);
        master?.Add(column);
        return true;
    }

    /// <summary>
    /// Section 4.2.2.2, in which a leg costs plus its distance: the best path through each node and step, best first.
    /// </summary>
    private List<(double Reduced, Column Column)> PriceByPaths(double[][] tolls, Dictionary<int, double> origins)
    {
        tolls[^1] = [.. tolls[^1].Zip(problem.Closing, (toll, home) => toll + home)];
        var paths = new CheapestPaths(
            problem,
            (t, from, to) => problem.Leg(t, from, to) + (t == 0 ? origins[from] : 0),
            tolls
        );
        return
        [
            .. Enumerable
                .Range(0, problem.Steps)
                .SelectMany(t =>
                    Enumerable
                        .Range(0, problem.Nodes)
                        .Select(node => (Reduced: paths.Through(t, node), Route: paths.PathThrough(t, node)))
                )
                .OrderBy(offer => offer.Reduced)
                .Select(offer => (offer.Reduced, new Column(offer.Route.Origin, offer.Route.Path))),
        ];
    }

    /// <summary>Equations 4.25 to 4.30.</summary>
    private List<(double Reduced, Column Column)>? PriceByProgram(
        double[][] tolls,
        Dictionary<int, double> origins,
        Budget share
    )
    {
        using var model = new Model(isInteger: true);
        var at = CompactMethod.OneDrone(model, problem, (t, node) => tolls[t][node]);
        return model.Solve(share) == Outcome.Optimal
            ?
            [
                (
                    model.Value + origins[problem.Base],
                    new Column(problem.Base, [.. at.Select(step => step.Values().Chosen()[0])])
                ),
            ]
            : null;
    }
}
