using Google.OrTools.LinearSolver;

namespace SwarmControl.Engine.Solving;

/// <summary>
/// Connectivity as cuts: every set of positions that separates a sensor from the base must hold a drone. There are too
/// many to list, and OR-Tools has no callback for them, so they are added between solves as they are broken.
/// </summary>
internal sealed class Separators
{
    private readonly int[][] links;
    private readonly int[] gateways;
    private readonly int[][][] needs;
    private readonly List<(int Step, int[] Cut)> pool = [];
    private readonly HashSet<string> known = [];

    /// <summary>Starts from each sensor's covering set, and the layers of hops round it and round the base.</summary>
    /// <param name="needs">By step.</param>
    public Separators(RelayGraph graph, int[][][] needs)
    {
        (links, gateways, this.needs) = (graph.Links, graph.Gateways, needs);
        foreach (var (t, step) in needs.Index())
        {
            foreach (var need in step)
            {
                AddLayers(t, need, gateways);
                AddLayers(t, gateways, need);
            }
        }
    }

    public int Count => pool.Count;

    /// <param name="occupied">By step and position. A null can never hold a drone.</param>
    public void Impose(Model model, Variable?[][] occupied, int from = 0)
    {
        foreach (var (t, cut) in pool.Skip(from))
            model.AtLeast(1, cut.Select(p => occupied[t][p]).Times(1));
    }

    /// <summary>Adds the cuts that a solution breaks, whole or fractional, and says whether there were any.</summary>
    public bool Tighten(Model model, Variable?[][] occupied, double[][] load)
    {
        var before = pool.Count;
        foreach (var (t, step) in needs.Index())
        {
            var cuts = new VertexCut(links, load[t]);
            foreach (var need in step)
            {
                if (cuts.Weakest(need, gateways) is not { } nearSensor)
                    continue;
                Add(t, nearSensor);
                if (cuts.Weakest(gateways, need) is { } nearBase)
                    Add(t, nearBase);
            }
        }
        Impose(model, occupied, before);
        return pool.Count > before;
    }

    /// <summary>
    /// Solves and adds until nothing is broken. The load is null unless it is connected; the bound holds either way.
    /// </summary>
    public (double[][]? Load, double Bound) Solve(Model model, Variable?[][] occupied, Budget budget)
    {
        var bound = double.NegativeInfinity;
        while (true)
        {
            var outcome = model.Solve(budget);
            if (outcome is Outcome.Unknown or Outcome.Infeasible)
                return (null, outcome == Outcome.Unknown ? bound : double.PositiveInfinity);
            var load = Array.ConvertAll(occupied, step => step.Values());
            bound = Math.Max(bound, model.Bound);
            if (!Tighten(model, occupied, load))
                return (load, bound);
        }
    }

    private void Add(int step, int[] cut)
    {
        if (known.Add($"{step}:{string.Join(',', cut)}"))
            pool.Add((step, cut));
    }

    private void AddLayers(int step, int[] source, int[] target)
    {
        HashSet<int> passed = [];
        for (
            var layer = source;
            layer.Length > 0;
            layer = [.. layer.SelectMany(p => links[p]).Distinct().Where(p => !passed.Contains(p))]
        )
        {
            Add(step, VertexCut.Round(links, passed, source, target));
            if (layer.Intersect(target).Any())
                return;
            passed.UnionWith(layer);
        }
    }
}
