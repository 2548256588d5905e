using Google.OrTools.LinearSolver;

namespace SwarmControl.Engine.Solving;

/// <summary>
/// Connectivity as the papers print it: a unit of flow from the base to each sensor, through occupied positions only.
/// </summary>
internal static class SensorFlow
{
    /// <summary>
    /// Dias da Silva 2023, equations 4.5 and 4.6: no link out of a position carries flow unless it holds a drone.
    /// </summary>
    public static void OnEachLink(Model model, RelayGraph graph, int step, Variable[] occupied)
    {
        foreach (var (p, links) in Conserve(model, graph, step).Index())
        {
            foreach (var flow in links)
                model.AtMost(0, (flow, 1), (occupied[p], -graph.Covers[step].Length));
        }
    }

    /// <summary>Equations 4.20 to 4.23: the same, on the sum of a position's links.</summary>
    public static void ThroughEachPosition(Model model, RelayGraph graph, int step, Variable[] occupied)
    {
        foreach (var (p, links) in Conserve(model, graph, step).Index())
            model.AtMost(0, [.. links.Times(1), (occupied[p], -graph.Covers[step].Length)]);
    }

    /// <summary>Returns the flows out of each position.</summary>
    private static List<Variable>[] Conserve(Model model, RelayGraph graph, int step)
    {
        var (balance, leaving) = (
            graph.Positions.Select(_ => model.Equal(0)).ToArray(),
            graph.Positions.Select(_ => new List<Variable>()).ToArray()
        );
        Variable Leave(int p)
        {
            leaving[p].Add(model.Real());
            balance[p].SetCoefficient(leaving[p][^1], 1);
            return leaving[p][^1];
        }

        var fromBase = Array.ConvertAll(graph.Gateways, _ => model.Real());
        model.Equal(graph.Covers[step].Length, fromBase.Times(1));
        foreach (var (p, flow) in graph.Gateways.Zip(fromBase))
            balance[p].SetCoefficient(flow, -1);
        foreach (var (p, links) in graph.Links.Index())
        {
            foreach (var q in links)
                balance[q].SetCoefficient(Leave(p), -1);
        }
        foreach (var cover in graph.Covers[step])
            model.Equal(1, Array.ConvertAll(cover, Leave).Times(1));
        return leaving;
    }
}
