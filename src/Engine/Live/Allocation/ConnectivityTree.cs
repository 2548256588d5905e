using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Allocation;

/// <summary>
/// The links and footprints that drones must keep through the next step. Of those that exist now it prefers the ones
/// that will still exist at the drones' goals, so an old link is let go exactly when its successor has been made,
/// and the mesh has had time to find it.
/// </summary>
internal sealed class ConnectivityTree
{
    public const int None = -1;

    // Ranks of a link or footprint. Each outweighs any distance.
    private const double Passing = 1e7,
        Unestablished = 3e7,
        Marginal = 1e8;

    /// <summary>Among footprints that only just hold a sensor, a metre of room outweighs this much distance.</summary>
    private const double RoomWeight = 1e3;

    private readonly Site site;
    private readonly MeshMonitor mesh;
    private readonly AglVec3[] at;
    private readonly Vec2?[] goals;
    private readonly double[] shares;
    private readonly List<int> near = [];

    /// <summary>Under a limit on hops, the fewest links between each node that reaches a base and one.</summary>
    private readonly Dictionary<int, int>? fewestHops;

    /// <param name="at">The drones' places, and then the bases'.</param>
    /// <param name="goals">Where each is going, or null for a drone that is leaving.</param>
    /// <param name="carriers">The drones that may be relied on.</param>
    public ConnectivityTree(
        Site site,
        MeshMonitor mesh,
        InterferenceMap interference,
        AglVec3[] at,
        Vec2?[] goals,
        List<int> carriers
    )
    {
        (this.site, this.mesh, this.at, this.goals) = (site, mesh, at, goals);
        shares = Array.ConvertAll(at, place => interference.Measured(place.XY));
        Uplink = new int[at.Length];
        Array.Fill(Uplink, None);
        WorstRank = new double[at.Length];
        var grid = new PointGrid(site.Ranges.FullM, carriers.Count);
        foreach (var i in carriers)
            grid.Add(i, at[i].XY);

        Linked = new PointGrid(site.Ranges.FootprintM, carriers.Count);
        var open = new PriorityQueue<(int Node, int From), double>();
        for (var root = site.Pads.Count; root < at.Length; root++)
            open.Enqueue((root, root), -1);
        while (open.TryDequeue(out var edge, out var rank))
        {
            if (Uplink[edge.Node] != None)
                continue;
            (Uplink[edge.Node], WorstRank[edge.Node]) = (edge.From, Math.Max(WorstRank[edge.From], rank));
            if (edge.Node < site.Pads.Count)
                Linked.Add(edge.Node, at[edge.Node].XY);
            grid.Near(at[edge.Node].XY, site.Ranges.FullM, near);
            foreach (var i in near)
            {
                if (Uplink[i] == None && Reaches(i, edge.Node))
                    open.Enqueue((i, edge.Node), Rank(i, edge.Node));
            }
        }
        fewestHops = site.Mesh.MaxHops is null ? null : FewestHops(grid);
    }

    /// <summary>For each node, the next on its way to a base. A base has itself.</summary>
    public int[] Uplink { get; }

    /// <summary>The worst rank on each node's way to a base.</summary>
    private double[] WorstRank { get; }

    private PointGrid Linked { get; }

    /// <summary>
    /// The length across the ground that a link keeps to, whether its ends stay at their heights or go to the
    /// stations'.
    /// </summary>
    public double LinkM(int a, int b)
    {
        double Final(int node) => node < site.Pads.Count ? site.Band.StationM : at[node].Z;
        var riseM = Math.Max(
            Math.Max(at[a].Z, Final(a)) - Math.Min(at[b].Z, Final(b)),
            Math.Max(at[b].Z, Final(b)) - Math.Min(at[a].Z, Final(a))
        );
        return Math.Max(site.ClearanceM, site.Ranges.LinkM(riseM, Math.Min(shares[a], shares[b])));
    }

    /// <summary>
    /// The drone best placed to keep a sensor, or <see cref="None"/>, and whether it will still cover it from its goal.
    /// </summary>
    public (int Drone, bool Lasts) BestServer(int index, Vec2 sensor, double marginM)
    {
        var (best, least, lasts) = (None, double.MaxValue, false);
        Linked.Near(sensor, site.Ranges.FootprintM, near);
        foreach (var i in near)
        {
            var spareM = site.Links.FootprintM(at[i].Z) - at[i].XY.DistanceTo(sensor);
            if (spareM < 0)
                continue;
            var endM = goals[i]?.DistanceTo(sensor) ?? Passing;
            var stays = endM <= site.Ranges.FootprintM - marginM;
            var rank =
                (spareM < marginM ? Marginal - (RoomWeight * spareM) : 0)
                + (stays ? 0 : Passing)
                + endM
                + (fewestHops?[i] > site.Mesh.MostRelays ? 2 * Marginal : 0)
                + (
                    WorstRank[i] >= Marginal ? Marginal / 2
                    : WorstRank[i] >= Unestablished || !mesh.HasLongHeard(i, index) ? Unestablished
                    : 0
                );
            if (rank < least)
                (best, least, lasts) = (i, rank, stays);
        }
        return (best, lasts);
    }

    /// <summary>Moves a drone's way to a base onto shorter routes, as far as the limit on hops needs.</summary>
    public void KeepWithinHops(int drone)
    {
        if (fewestHops?[drone] <= site.Mesh.MostRelays)
            Shorten(drone, site.Mesh.MostRelays);
    }

    private void Shorten(int node, int mostHops)
    {
        if (Hops(node) <= mostHops)
            return;
        var uplink = fewestHops!
            .Where(other => other.Value == fewestHops![node] - 1 && Reaches(node, other.Key))
            .MinBy(other => Rank(node, other.Key))
            .Key;
        Shorten(uplink, mostHops - 1);
        Uplink[node] = uplink;
    }

    private int Hops(int node) => Uplink[node] == node ? 0 : 1 + Hops(Uplink[node]);

    private Dictionary<int, int> FewestHops(PointGrid carriers)
    {
        var open = new Queue<int>(Enumerable.Range(site.Pads.Count, at.Length - site.Pads.Count));
        var hops = open.ToDictionary(root => root, _ => 0);
        while (open.TryDequeue(out var here))
        {
            carriers.Near(at[here].XY, site.Ranges.FullM, near);
            foreach (var i in near.Where(i => Reaches(i, here) && hops.TryAdd(i, hops[here] + 1)))
                open.Enqueue(i);
        }
        return hops;
    }

    private bool Reaches(int a, int b) =>
        site.Links.Backbone.IsUp(
            site.Terrain.ToLocal(at[a]),
            site.Terrain.ToLocal(at[b]),
            Math.Min(shares[a], shares[b]) is < 1 and var share ? site.Links.Backbone.LossDb(share) : 0
        );

    private double Rank(int a, int b)
    {
        var overM = at[a].XY.DistanceTo(at[b].XY) - LinkM(a, b) - (site.Ranges.LinkMarginM / 2);
        if (overM > 0)
            return Marginal + overM;
        if (!mesh.IsEstablished(a, b))
            return Unestablished + at[a].DistanceTo(at[b]);
        if (goals[a] is not { } endA || goals[b] is not { } endB)
            return (2 * Passing) + at[a].DistanceTo(at[b]);
        var endM = endA.DistanceTo(endB);
        return
            endM
            <= site.Ranges.LinkM(b < site.Pads.Count ? 0 : site.Band.StationM - at[b].Z, Math.Min(shares[a], shares[b]))
            ? Math.Max(endM, at[a].DistanceTo(at[b]))
            : Passing + endM;
    }
}
