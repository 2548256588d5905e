using Google.OrTools.LinearSolver;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine.Placement;

/// <summary>
/// The integer programs of placement. The first two are those of Alès and others (2022, section IV), by their
/// equations' numbers. A base is one more node, which is always held and is the tree's root.
/// </summary>
internal sealed class CoverageProgram : IDisposable
{
    private readonly PlacementProblem problem;
    private readonly int drones;
    private readonly Variable[] covered;
    private readonly List<(int From, int To, Variable Used)> arcs = [];

    /// <summary>Equations 1, 2 and 17, and one station to a position.</summary>
    public CoverageProgram(PlacementProblem problem, int drones, Model model)
    {
        (this.problem, this.drones, Model) = (problem, drones, model);
        Held = Array.ConvertAll(problem.Stations, _ => model.Binary());
        covered = Array.ConvertAll(problem.Groups, group =>
            problem.CoverBy > 1 ? model.Binary(-group.Weight) : model.Real(-group.Weight, most: 1)
        );
        foreach (var (group, variable) in problem.Groups.Zip(covered))
        {
            model.AtMost(0, [(variable, problem.CoverBy), .. group.Stations.Select(j => Held[j]).Times(-1)]);
            if (group.IsRequired)
                variable.SetLb(1);
        }
        model.Row(1, drones, Held.Times(1));
        foreach (
            var shared in Held.Index()
                .GroupBy(station => problem.Stations[station.Index].Position, station => station.Item)
                .Where(stations => stations.Count() > 1)
        )
        {
            model.AtMost(1, shared.Times(1));
        }
    }

    public Model Model { get; }

    public Variable[] Held { get; }

    private int Base => Held.Length;

    private int Roots => problem.Gateways is null ? 1 : 0;

    private IEnumerable<(int From, int To)> Links =>
        problem
            .Links.SelectMany((near, i) => near.Select(j => (i, j)))
            .Concat(problem.Gateways?.Select(j => (Base, j)) ?? []);

    /// <summary>
    /// Equations 3 to 7: an arborescence, kept free of cycles by numbering its nodes. Equation 4 bounds an arc by its
    /// tail.
    /// </summary>
    public void OrderTheTree()
    {
        var order = Held.Select(_ => Model.Real()).Append(Model.Real()).ToArray();
        foreach (var (i, j) in Links)
        {
            arcs.Add((i, j, Model.Binary()));
            if (i != Base)
                Model.AtMost(0, (arcs[^1].Used, 1), (Held[i], -1));
            Model.AtLeast(1 - (drones + 1), (order[j], 1), (order[i], -1), (arcs[^1].Used, -(drones + 1)));
        }
        foreach (var into in arcs.GroupBy(arc => arc.To, arc => arc.Used))
            Model.AtMost(0, [.. into.Times(1), (Held[into.Key], -1)]);
        CountTheLinks();
    }

    /// <summary>Equations 8 to 11: as many edges as a tree has. <see cref="ForbidCycles"/> does the rest.</summary>
    public void ChooseEdges()
    {
        foreach (var (i, j) in Links.Where(link => link.From < link.To || link.From == Base))
        {
            arcs.Add((i, j, Model.Binary()));
            foreach (var end in new[] { i, j }.Where(end => end != Base))
                Model.AtMost(0, (arcs[^1].Used, 1), (Held[end], -1));
        }
        CountTheLinks();
    }

    /// <summary>
    /// Adds equation 12 where a solution breaks it, and says whether it did. At a whole solution, the optimum of the
    /// separation problem (13, 14) is a component with as many edges as nodes.
    /// </summary>
    public bool ForbidCycles()
    {
        var used = arcs.FindAll(arc => arc.Used.SolutionValue() > 0.5);
        var component = Enumerable.Range(0, Base + 1).ToArray();
        int Find(int node) => component[node] == node ? node : component[node] = Find(component[node]);
        foreach (var (i, j, _) in used)
            component[Find(i)] = Find(j);

        var cyclic = used.GroupBy(arc => Find(arc.From))
            .Select(edges =>
                (Edges: edges.Count(), Nodes: edges.SelectMany(arc => new[] { arc.From, arc.To }).ToHashSet())
            )
            .Where(part => part.Edges >= part.Nodes.Count)
            .Select(part => part.Nodes)
            .ToList();
        foreach (var nodes in cyclic)
        {
            foreach (var spared in nodes.Contains(Base) ? [Base] : nodes)
            {
                Model.AtMost(
                    0,
                    [
                        .. arcs.Where(arc => nodes.Contains(arc.From) && nodes.Contains(arc.To))
                            .Select(arc => arc.Used)
                            .Times(1),
                        .. nodes.Where(j => j != spared && j != Base).Select(j => Held[j]).Times(-1),
                    ]
                );
            }
        }
        return cyclic.Count > 0;
    }

    /// <summary>
    /// Not in the paper. The stations that cover a sensor separate it from the root, so an arc of the arborescence must
    /// enter them. Linked drones overlap, and this makes the relaxation pay for it, which is where the printed programs
    /// are weak.
    /// </summary>
    public void EnterEachCover()
    {
        foreach (var (i, j) in Links)
            arcs.Add((i, j, Model.Real(most: 1)));
        if (problem.Gateways is null)
        {
            arcs.AddRange(Held.Select((_, j) => (Base, j, Model.Binary())));
            Model.Equal(1, arcs.Where(arc => arc.From == Base).Select(arc => arc.Used).Times(1));
            // The root is the first station that is held, so that each set is found once.
            foreach (var (j, held) in Held.Index())
            {
                Model.AtMost(
                    0,
                    [(held, 1), .. arcs.Where(arc => arc.From == Base && arc.To <= j).Select(arc => arc.Used).Times(-1)]
                );
            }
        }
        var into = arcs.ToLookup(arc => arc.To);
        foreach (var (j, held) in Held.Index())
            Model.Equal(0, [.. into[j].Select(arc => arc.Used).Times(1), (held, -1)]);
        foreach (
            var edge in arcs.Where(arc => arc.From != Base)
                .GroupBy(arc => (Math.Min(arc.From, arc.To), Math.Max(arc.From, arc.To)), arc => arc.Used)
        )
        {
            foreach (var end in (int[])[edge.Key.Item1, edge.Key.Item2])
                Model.AtMost(0, [.. edge.Times(1), (Held[end], -1)]);
        }
        foreach (var (group, variable) in problem.Groups.Zip(covered))
            Model.AtMost(0, [(variable, 1), .. Entering(group.Stations).Times(-1)]);
    }

    public void CoverAtLeast(double priority) =>
        Model.AtLeast(priority, problem.Groups.Zip(covered, (group, variable) => (variable, group.Weight)));

    /// <summary>
    /// A unit of flow from the root to each drone, along the arcs. Cutting off parts one solve at a time is slower.
    /// </summary>
    public void FeedEachDrone()
    {
        var balance = Array.ConvertAll(Held, held => Model.Equal(0, (held, -1)));
        foreach (var (i, j, used) in arcs)
        {
            var flow = Model.Real();
            Model.AtMost(0, (flow, 1), (used, i == Base ? -drones : 1 - drones));
            balance[j].SetCoefficient(flow, 1);
            if (i != Base)
                balance[i].SetCoefficient(flow, -1);
        }
    }

    public void Dispose() => Model.Dispose();

    private IEnumerable<Variable> Entering(int[] sorted) =>
        arcs.Where(arc => Array.BinarySearch(sorted, arc.To) >= 0 && Array.BinarySearch(sorted, arc.From) < 0)
            .Select(arc => arc.Used);

    private void CountTheLinks() => Model.Equal(-Roots, [.. arcs.Select(arc => arc.Used).Times(1), .. Held.Times(-1)]);
}
