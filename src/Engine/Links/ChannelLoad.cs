namespace SwarmControl.Engine.Links;

/// <summary>A link between two nodes of a <see cref="MeshGraph"/>, and what is asked of its channel.</summary>
/// <param name="LoadKbps">All that is sent by its ends, and by the radios that either end hears.</param>
/// <param name="OwnKbps">The part of that which crosses this link.</param>
internal readonly record struct LoadedLink(int From, int To, double LoadKbps, double OwnKbps);

/// <summary>
/// The traffic on a shared channel. A packet takes airtime again at every hop, and a link must be silent while any
/// radio that either of its ends hears is sending. So a long chain carries a quarter of what one link does.
/// </summary>
internal sealed class ChannelLoad
{
    /// <summary>Loads are rounded to this many decimals, so that the order of a sum decides nothing.</summary>
    private const int Decimals = 6;

    private readonly double capacityKbps;

    /// <summary>For each node, the greatest load on any link of its routes.</summary>
    private readonly double[] worstKbps;

    /// <param name="up">The links that are really up.</param>
    /// <param name="rateKbps">What each sensor sends.</param>
    public ChannelLoad(Radio radio, MeshGraph up, MeshRoutes routes, Func<int, double> rateKbps)
    {
        (capacityKbps, worstKbps) = (radio.Mesh.CapacityKbps ?? double.PositiveInfinity, new double[up.Count]);
        var sentKbps = Sent(up, routes, rateKbps);
        foreach (var from in routes.Senders)
        {
            var nextHops = routes.NextHops(from);
            double HeardKbps(int node) =>
                radio.HasOneChannel || up.IsSensor(node) == up.IsSensor(from) ? sentKbps[node] : 0;
            var aroundKbps = up.Neighbours(from).Sum(HeardKbps);
            foreach (var to in nextHops.Where(to => up.AreLinked(from, to)))
            {
                var loadKbps = aroundKbps + up.Neighbours(to).Where(node => !up.AreLinked(from, node)).Sum(HeardKbps);
                var link = new LoadedLink(
                    from,
                    to,
                    Math.Round(loadKbps, Decimals),
                    Math.Round(sentKbps[from] / nextHops.Count, Decimals)
                );
                worstKbps[from] = Math.Max(worstKbps[from], Math.Max(link.LoadKbps, worstKbps[to]));
                if (link.OwnKbps > 0 && (Bottleneck is not { } most || Rank(link).CompareTo(Rank(most)) > 0))
                    Bottleneck = link;
            }
        }

        static (double, double) Rank(LoadedLink link) => (link.LoadKbps, link.OwnKbps);
    }

    /// <summary>The link with the busiest channel, of those that carry anything.</summary>
    public LoadedLink? Bottleneck { get; }

    public bool IsOverloaded => Bottleneck?.LoadKbps > capacityKbps;

    /// <summary>The share of a node's traffic that the busiest link on its way has room for.</summary>
    public double Carried(int node) => worstKbps[node] > capacityKbps ? capacityKbps / worstKbps[node] : 1;

    /// <summary>What each node is asked to send: its own data, and all that it is given to forward.</summary>
    private static double[] Sent(MeshGraph up, MeshRoutes routes, Func<int, double> rateKbps)
    {
        var sentKbps = new double[up.Count];
        foreach (var from in Enumerable.Reverse(routes.Senders))
        {
            if (up.IsSensor(from))
                sentKbps[from] = rateKbps(from - up.NodeOf(0));
            var nextHops = routes.NextHops(from);
            foreach (var to in nextHops.Where(to => to < up.Drones && up.AreLinked(from, to)))
                sentKbps[to] += sentKbps[from] / nextHops.Count;
        }
        return sentKbps;
    }
}
