using Google.OrTools.LinearSolver;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Relay;

/// <summary>
/// Drones are alike, so they need no index: a binary says whether a position is held at a step, and a flow of drones
/// joins the steps. Once the binaries are whole the flow is a transport problem, and comes out whole too.
/// </summary>
internal sealed class FleetFlow : IDisposable
{
    private readonly TrajectoryProblem problem;
    private readonly Constraint?[][] leaving,
        arriving;
    private readonly HashSet<(int, int, int)> moves = [];

    /// <param name="mayHold">By step and position.</param>
    public FleetFlow(TrajectoryProblem problem, Model model, Func<int, int, bool> mayHold)
    {
        (this.problem, Model) = (problem, model);
        var steps = Enumerable.Range(0, problem.Steps).ToArray();
        Occupied = Array.ConvertAll(steps, t => Enumerable
                .Range(0, problem.Nodes)
                .Select(node =>
                {
                    var cost = t == problem.Steps - 1 ? problem.Closing[node] : 0;
                    return node == problem.Base ? model.Real(cost)
                        : mayHold(t, node) ? model.Binary(cost)
                        : null;
                })
                .ToArray());
        Constraint?[] Balance(int t) =>
            Array.ConvertAll(Occupied[t], held => held is null ? null : model.Equal(0, (held, -1)));
        arriving = Array.ConvertAll(steps, Balance);
        leaving = Array.ConvertAll(steps, t => t == 0 ? new Constraint?[problem.Nodes] : Balance(t - 1));
        foreach (var (node, count) in problem.Origins)
            leaving[0][node] = model.Equal(count);
    }

    public Model Model { get; }

    /// <summary>By step and node.</summary>
    public Variable?[][] Occupied { get; }

    /// <summary>Adds each move that can be flown and is wanted, and says whether any was new.</summary>
    public bool Allow(Func<int, int, int, bool> wanted)
    {
        var before = moves.Count;
        for (var t = 0; t < problem.Steps; t++)
        {
            for (var from = 0; from < problem.Nodes; from++)
            {
                for (var to = 0; to < problem.Nodes && leaving[t][from] is not null; to++)
                {
                    if (arriving[t][to] is not null && wanted(t, from, to))
                        Allow(t, from, to);
                }
            }
        }
        return moves.Count > before;
    }

    /// <summary>Adds a move between nodes that may be held, and says whether it is new and can be flown.</summary>
    public bool Allow(int step, int from, int to)
    {
        if (double.IsInfinity(problem.Leg(step, from, to)) || !moves.Add((step, from, to)))
            return false;
        var move = Model.Real(problem.Leg(step, from, to));
        leaving[step][from]!.SetCoefficient(move, 1);
        arriving[step][to]!.SetCoefficient(move, 1);
        return true;
    }

    /// <summary>Of any move, in the model or not, by the last solve of the relaxation.</summary>
    public Func<int, int, int, double> ReducedCosts()
    {
        static double[][] Duals(Constraint?[][] rows) =>
            Array.ConvertAll(rows, step => Array.ConvertAll(step, row => row?.DualValue() ?? 0));
        var (outOf, into) = (Duals(leaving), Duals(arriving));
        return (t, from, to) => problem.Leg(t, from, to) - outOf[t][from] - into[t][to];
    }

    public double[][] Load() => Array.ConvertAll(Occupied, step => step[..^1].Values());

    public void Dispose() => Model.Dispose();
}
