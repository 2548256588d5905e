using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>How good a link must be.</summary>
/// <param name="IsRelaxed">Whether part of the fade margin will do.</param>
/// <param name="UnknownDb">A loss that it may have, though none has been measured.</param>
internal readonly record struct LinkDemand(bool IsRelaxed = false, double UnknownDb = 0);

/// <summary>Applies what has been learned of one kind of link to the rows of the station graph.</summary>
/// <param name="keptDb">The fade margin that the rows' margins already allow for.</param>
/// <param name="relaxedDb">How much of that a relaxed demand, or a measured link, can do without.</param>
/// <param name="antennas">The candidates'. The list grows.</param>
internal sealed class RowCorrection(double keptDb, double relaxedDb, List<Vec3> antennas, GraphParameters parameters)
{
    /// <summary>The most places whose nearest candidates are remembered.</summary>
    private const int MostRemembered = 5000;

    private readonly List<double> regionDb = [];
    private readonly Dictionary<Vec3, int[]> near = [];
    private LinkCorrection correction = LinkCorrection.None;
    private int version;
    private int nearCount;

    /// <summary>The least margin by the planner's model that a link is ever used with.</summary>
    public double LeastDb => parameters.MarginDb - relaxedDb;

    public void Update(LinkCorrection latest)
    {
        if (latest.Region != correction.Region)
        {
            regionDb.Clear();
            version++;
        }
        correction = latest;
    }

    /// <summary>The margin that one link needs by the planner's model.</summary>
    public double NeededDb(Vec3 a, Vec3 b, LinkDemand demand = default) =>
        Math.Max(LeastDb, NeededDb(a, b, Math.Max(demand.UnknownDb, correction.RegionDb(a, b)), demand));

    /// <summary>The candidates of a row whose links are good enough.</summary>
    public BitSet Of(LinkRow row, LinkDemand demand = default)
    {
        var (nodes, measured) = (Regional(row, demand), correction.MeasuredFrom(row.End));
        if (measured.Count == 0)
            return nodes;

        var (corrected, endDb) = (
            new BitSet().UnionWith(nodes),
            Math.Max(demand.UnknownDb, correction.Region.At(row.End.XY))
        );
        foreach (var node in measured.SelectMany(NodesNear).Distinct())
        {
            if (row.MarginOf(node) is { } marginDb)
            {
                corrected.Set(
                    node,
                    marginDb >= NeededDb(antennas[node], row.End, Math.Max(endDb, RegionDb(node)), demand)
                );
            }
        }
        return corrected;
    }

    private int[] NodesNear(Vec3 at)
    {
        if (near.Count > MostRemembered || nearCount != antennas.Count)
        {
            near.Clear();
            nearCount = antennas.Count;
        }
        if (near.TryGetValue(at, out var nodes))
            return nodes;
        List<int> found = [];
        for (var node = 0; node < antennas.Count; node++)
        {
            if (LinkCorrection.IsWithinReach(antennas[node], at))
                found.Add(node);
        }
        return near[at] = [.. found];
    }

    private BitSet Regional(LinkRow row, LinkDemand demand)
    {
        if (demand.UnknownDb == 0 && correction.Region == RegionalLoss.None && (relaxedDb == 0 || demand.IsRelaxed))
            return row.Possible;
        ref var cached = ref row.Cached[demand.IsRelaxed ? 1 : 0];
        if (demand.UnknownDb == 0 && cached.Nodes is not null && cached.Version == version)
            return cached.Nodes;
        var (nodes, endDb) = (new BitSet(), Math.Max(demand.UnknownDb, correction.Region.At(row.End.XY)));
        for (var i = row.Margins.Length - 1; i >= 0; i--)
        {
            if (row.Margins[i] is var (node, marginDb) && marginDb >= NeededDb(Math.Max(endDb, RegionDb(node)), demand))
                nodes.Add(node);
        }
        cached = demand.UnknownDb == 0 ? (version, nodes) : cached;
        return nodes;
    }

    private double NeededDb(double lossDb, LinkDemand demand) =>
        parameters.MarginDb + WithAllowance(lossDb) - (demand.IsRelaxed ? relaxedDb : 0);

    private double NeededDb(Vec3 a, Vec3 b, double lossDb, LinkDemand demand) =>
        parameters.MarginDb
        + correction.LossDb(a, b, WithAllowance(lossDb), keptDb - (demand.IsRelaxed ? relaxedDb : 0));

    private double WithAllowance(double lossDb) => lossDb > 0 ? lossDb + parameters.LossAllowanceDb : 0;

    private double RegionDb(int node)
    {
        if (correction.Region == RegionalLoss.None)
            return 0;
        while (regionDb.Count <= node)
            regionDb.Add(double.NaN);
        return double.IsNaN(regionDb[node]) ? regionDb[node] = correction.Region.At(antennas[node].XY) : regionDb[node];
    }
}
