namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// Finds the few positions that are worth offering to a trajectory problem, among the graph's thousands.
/// </summary>
/// <remarks>Each layout that it returns holds only the nodes of the stations that may change.</remarks>
internal sealed class WindowPositions(GraphLayout layout, GraphParameters parameters)
{
    /// <summary>
    /// The first station of a rebuild is drawn from this many of the best places, so that rebuilds differ.
    /// </summary>
    private const int DrawnFrom = 200;

    /// <summary>The passes in which each station moves to its best place. A third seldom changes one.</summary>
    private const int Passes = 2;

    /// <summary>The places that are offered for a launch.</summary>
    private const int Launches = 3;

    private readonly SeededRandom random = new(0, "window positions");

    /// <summary>
    /// Takes some stations out at random and puts back as few as will do, several times. The best come first.
    /// </summary>
    /// <param name="movable">The nodes of the stations that may change.</param>
    /// <param name="others">The nodes of the rest.</param>
    /// <param name="earlier">A layout from the last window, to go on from.</param>
    /// <param name="allowedS">The loss at which a layout is good enough.</param>
    public List<List<int>> Rebuilt(
        GraphStep step,
        List<int> movable,
        List<int> others,
        List<int> earlier,
        int most,
        double allowedS
    )
    {
        double LossS(List<int> nodes) => step.Problem.LossS([.. others, .. nodes]);
        List<List<int>> found = earlier.Count > 0 ? [earlier, Settled(step, [.. earlier], others)] : [];
        for (var rebuild = 0; rebuild < parameters.Window.Rebuilds; rebuild++)
        {
            var nodes = movable
                .OrderBy(_ => random.Next())
                .Skip(2 + random.Below(Math.Max(1, movable.Count - 1)))
                .ToList();
            for (var isFirst = true; nodes.Count < most && LossS(nodes) > allowedS; isFirst = false)
            {
                if (layout.NewPlaces(step, [.. others, .. nodes], isFirst ? DrawnFrom : 1) is not [_, ..] places)
                    break;
                nodes.Add(places[random.Below(places.Count)]);
                nodes = nodes.Count < most ? nodes : Settled(step, nodes, others);
            }
            found.Add(nodes);
        }
        return
        [
            .. found
                .Where(nodes => nodes.Count <= most && LossS(nodes) <= allowedS)
                .OrderBy(nodes => nodes.Count)
                .ThenBy(nodes => LossS(nodes) + nodes.Sum(node => movable.Min(from => layout.MoveCostS(from, node)))),
        ];
    }

    /// <summary>Layouts of as many stations that are good enough, each found by moving another of them first.</summary>
    public List<List<int>> Nearby(GraphStep step, List<int> movable, List<int> others, double allowedS) =>
        [
            .. Enumerable
                .Range(0, movable.Count)
                .Select(first => Settled(step, [.. movable], others, first, allowedS))
                .Where(nodes => step.Problem.LossS([.. others, .. nodes]) <= allowedS)
                .OrderBy(nodes => nodes.Zip(movable, layout.MoveCostS).Sum()),
        ];

    /// <summary>Layouts that are good enough with one more station, on a node that a launch gets to in time.</summary>
    public List<List<int>> WithOneMore(
        GraphStep step,
        List<int> movable,
        List<int> others,
        double allowedS,
        Func<int, bool> isInTime
    ) =>
        [
            .. layout
                .NewPlaces(step, [.. others, .. movable], DrawnFrom)
                .Where(isInTime)
                .Take(Launches)
                .Select(node => (List<int>)[.. movable, node])
                .Where(nodes => step.Problem.LossS([.. others, .. nodes]) <= allowedS),
        ];

    private List<int> Settled(GraphStep step, List<int> nodes, List<int> others, int first = 0, double enoughS = 0)
    {
        var (lossS, unchanged) = (step.Problem.LossS([.. others, .. nodes]), 0);
        for (
            var turn = 0;
            turn < Passes * nodes.Count && unchanged < nodes.Count && lossS > enoughS;
            turn++, unchanged++
        )
        {
            var i = (first + turn) % nodes.Count;
            List<int> rest = [.. others, .. nodes.Where((_, other) => other != i)];
            if (
                layout.NewPlaces(step, rest, 1, nodes[i]) is [var node]
                && step.Problem.LossS([.. rest, node]) is var movedS
                && movedS < lossS
            )
            {
                (nodes[i], lossS, unchanged) = (node, movedS, 0);
            }
        }
        return nodes;
    }
}
