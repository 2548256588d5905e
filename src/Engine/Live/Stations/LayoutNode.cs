using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Allocation;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>A node of the planned tree: a station, or a base.</summary>
/// <param name="reachM">The longest link that may be planned from it, across the ground.</param>
internal sealed class LayoutNode(AglVec3 at, double reachM) : Station(at.XY, at.Z)
{
    public double ReachM { get; set; } = reachM;

    /// <summary>For a base, its id.</summary>
    public int? BaseId { get; init; }

    public bool IsBase => BaseId is not null;

    /// <summary>For a backup relay, which is in no tree, the station that it stands beside.</summary>
    public LayoutNode? Primary { get; init; }

    /// <summary>The last search of the tree that visited it, and the component that it found it in.</summary>
    public (object? Visit, int Group) Mark { get; set; }

    /// <summary>Its neighbours in the planned tree.</summary>
    public List<LayoutNode> Links { get; } = [];

    /// <summary>The discs that it must stay inside.</summary>
    public List<CoverageDisc> Discs { get; } = [];

    public override bool CoversSensors => (Primary ?? this).Discs.Count > 0;

    /// <summary>The links between it and each node of its tree, when some are taken out.</summary>
    public Dictionary<LayoutNode, int> HopsToOthers(LayoutNode[] without)
    {
        var (hops, open) = (new Dictionary<LayoutNode, int> { [this] = 0 }, new Queue<LayoutNode>([this]));
        while (open.TryDequeue(out var here))
        {
            foreach (var next in here.Links.Where(next => !without.Contains(next) && hops.TryAdd(next, hops[here] + 1)))
                open.Enqueue(next);
        }
        return hops;
    }
}
