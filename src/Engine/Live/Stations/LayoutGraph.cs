using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// A layout as numbered nodes, for <see cref="ArticulationPoints"/>: all bases are 0, and the stations count from 1.
/// </summary>
internal sealed class LayoutGraph
{
    private readonly Dictionary<LayoutNode, int> numbers;
    private readonly List<(int A, int B)> tree = [];
    private readonly double[] loads;

    public LayoutGraph(Layout layout, double cellM)
    {
        (Layout, Nodes) = (layout, [.. layout.Stations, .. layout.Bases]);
        (numbers, loads, Grid) = (
            new(Nodes.Length),
            new double[layout.Stations.Count + 1],
            new PointGrid(cellM, Nodes.Length)
        );
        foreach (var (i, node) in Nodes.Index())
        {
            numbers[node] = node.IsBase ? 0 : i + 1;
            Grid.Add(i, node.At);
            foreach (var disc in node.Discs)
                loads[i + 1] += disc.Priority;
        }
        foreach (var (station, parent) in layout.Branches())
            tree.Add((numbers[station], numbers[parent]));
    }

    public Layout Layout { get; }

    /// <summary>The stations, then the bases.</summary>
    public LayoutNode[] Nodes { get; }

    /// <summary>Of <see cref="Nodes"/>.</summary>
    public PointGrid Grid { get; }

    /// <summary>A station or base, or the nearest if it has been dropped.</summary>
    public LayoutNode Successor(LayoutNode node) =>
        numbers.ContainsKey(node)
            ? node
            : (node.IsBase ? Layout.Bases.AsEnumerable() : Layout.Stations).MinBy(other =>
                (other.At - node.At).LengthSquared
            )!;

    public ArticulationPoints FindArticulationPoints(IEnumerable<BackupLink> backupLinks) =>
        new(
            loads,
            [.. tree, .. backupLinks.Select(link => (numbers[link.A], numbers[link.B]))],
            Layout.Region.Parameters.BackupLinks.ToleratedStations * loads.Average()
        );
}
