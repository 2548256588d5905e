using Google.OrTools.LinearSolver;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Relay;

/// <summary>One drone's whole path, and the node that it starts from.</summary>
internal sealed record Column(int Origin, int[] Path);

/// <summary>
/// The master problem over paths (Dias da Silva 2023, section 4.2.1), without its connectivity, and with the fleet
/// limit and the energy term that the thesis leaves out.
/// </summary>
internal sealed class PathMaster : IDisposable
{
    /// <summary>
    /// The price of a drone from nowhere, which keeps the relaxation feasible until it has columns enough.
    /// </summary>
    private const double PhantomCost = 1e7;

    private readonly TrajectoryProblem problem;
    private readonly Constraint[][] holding;
    private readonly Dictionary<int, Constraint> starting;

    public PathMaster(TrajectoryProblem problem, bool isInteger)
    {
        (this.problem, Model) = (problem, new Model(isInteger));
        // Equation 4.19 is these variables' upper bound.
        Occupied =
        [
            .. Enumerable
                .Range(0, problem.Steps)
                .Select(_ => Array.ConvertAll(problem.Graph.Positions, _ => Model.Binary())),
        ];
        holding = Array.ConvertAll(Occupied, step =>
            Array.ConvertAll(step, held =>
                isInteger ? Model.Equal(0, (held, -1)) : Model.Equal(0, (held, -1), (Model.Real(PhantomCost), 1))
            )
        );
        starting = problem.Origins.ToDictionary(
            origin => origin.Node,
            origin => origin.Node == problem.Base ? Model.AtMost(origin.Count) : Model.Equal(1)
        );
    }

    public Model Model { get; }

    /// <summary>By step and position.</summary>
    public Variable[][] Occupied { get; }

    public void Add(Column column)
    {
        var chosen = Model.Real(problem.Cost(column.Origin, column.Path));
        starting[column.Origin].SetCoefficient(chosen, 1);
        foreach (var (t, p) in column.Path.Index().Where(step => step.Item != problem.Base))
            holding[t][p].SetCoefficient(chosen, 1);
    }

    /// <summary>What the last solve's duals add to a path for each step and node, and for its origin.</summary>
    public (double[][] Tolls, Dictionary<int, double> Origins) Prices() =>
        (
            Array.ConvertAll(holding, step => step.Select(row => -row.DualValue()).Append(0).ToArray()),
            starting.ToDictionary(origin => origin.Key, origin => -origin.Value.DualValue())
        );

    public void Dispose() => Model.Dispose();
}
