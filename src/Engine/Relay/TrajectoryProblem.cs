using Google.OrTools.Graph;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Relay;

/// <summary>
/// Move a fleet of like drones among positions so that every sensor is connected at every step, at least cost
/// (Dias da Silva 2023, section 4.1). Nodes are the positions and then the base. A leg that cannot be flown costs
/// infinity.
/// </summary>
/// <param name="Legs">Between steps, from node to node.</param>
/// <param name="Opening">Into the first step, from node to node.</param>
/// <param name="Closing">From each node after the last step.</param>
/// <param name="Start">The positions that hold a drone before the first step. The other drones are at the base.</param>
internal sealed record TrajectoryProblem(
    RelayGraph Graph,
    int Drones,
    double[][] Legs,
    double[][] Opening,
    double[] Closing,
    int[] Start
)
{
    private const double Scale = 1e6;

    public int Base => Graph.Count;

    public int Nodes => Graph.Count + 1;

    public int Steps => Graph.Steps;

    /// <summary>The nodes that drones start from, each with how many.</summary>
    public IEnumerable<(int Node, int Count)> Origins =>
        Start.Select(p => (p, 1)).Append((Base, Drones - Start.Length));

    public double Leg(int step, int from, int to) => (step == 0 ? Opening : Legs)[from][to];

    /// <summary>The least cost of moving the fleet through some sets of positions, or infinity.</summary>
    public double Cost(int[][]? occupied) =>
        occupied is not null && Paths(occupied) is { } paths ? Cost(paths, Fill(Start)) : double.PositiveInfinity;

    public double Cost(int origin, int[] path) =>
        path.Select((node, t) => Leg(t, t == 0 ? origin : path[t - 1], node)).Sum() + Closing[path[^1]];

    /// <summary>
    /// Each drone's node at each step, or null if the legs cannot be flown. Drones at the base are used lowest first.
    /// </summary>
    /// <param name="match">Chooses one step's moves in place of the cheapest.</param>
    public int[][]? Paths(int[][] occupied, Func<int, int[], int[], int[]?>? match = null)
    {
        if (occupied.Any(set => set.Length > Drones))
            return null;
        var (at, paths) = (Fill(Start), Enumerable.Range(0, Drones).Select(_ => new int[Steps]).ToArray());
        for (var t = 0; t < Steps; t++)
        {
            var step = t;
            if (
                (
                    match is null
                        ? Match(at, Fill(occupied[t]), (from, to) => Leg(step, from, to))
                        : match(t, at, Fill(occupied[t]))
                )
                is not { } next
            )
            {
                return null;
            }

            var launches = new Queue<int>(next.Where((_, i) => at[i] == Base).Order());
            at = [.. at.Select((node, i) => node == Base ? launches.Dequeue() : next[i])];
            for (var i = 0; i < Drones; i++)
                paths[i][t] = at[i];
        }
        return paths;
    }

    /// <summary>Where each of some nodes goes, by a least-cost assignment.</summary>
    public static int[]? Match(int[] from, int[] to, Func<int, int, double> cost)
    {
        using var assignment = new LinearSumAssignment();
        var (leaves, arrives) = (new bool[from.Length], new bool[to.Length]);
        for (var i = 0; i < from.Length; i++)
        {
            for (var j = 0; j < to.Length; j++)
            {
                if (cost(from[i], to[j]) is not (< double.PositiveInfinity and var each))
                    continue;
                assignment.AddArcWithCost(i, j, (long)(each * Scale));
                leaves[i] = arrives[j] = true;
            }
        }
        return
            !leaves.Contains(false)
            && !arrives.Contains(false)
            && assignment.Solve() == LinearSumAssignment.Status.OPTIMAL
            ? [.. from.Select((_, i) => to[assignment.RightMate(i)])]
            : null;
    }

    private double Cost(int[][] paths, int[] origins) => paths.Select((path, i) => Cost(origins[i], path)).Sum();

    private int[] Fill(int[] positions) => [.. positions, .. Enumerable.Repeat(Base, Drones - positions.Length)];
}
