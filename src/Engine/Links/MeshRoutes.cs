namespace SwarmControl.Engine.Links;

/// <summary>
/// Routes of fewest hops to the nearest base. Sensors forward nothing. Protocols differ in which of several equally
/// short routes they take, so each node's next hops count as equally likely.
/// </summary>
internal sealed class MeshRoutes
{
    public const int NoRoute = int.MaxValue;

    private readonly MeshGraph believed;
    private readonly int mostHops;

    /// <param name="believed">The links that routes are chosen from.</param>
    public MeshRoutes(MeshGraph believed, MeshSettings mesh)
    {
        (this.believed, mostHops) = (believed, mesh.MaxHops ?? (NoRoute - 1));
        Hops = new int[believed.Count];
        Array.Fill(Hops, NoRoute);
        Array.Fill(Hops, 0, believed.Drones, believed.Bases);
        List<int> order = [.. Enumerable.Range(believed.Drones, believed.Bases)];
        for (var next = 0; next < order.Count; next++)
        {
            var here = order[next];
            foreach (var node in believed.IsSensor(here) ? [] : believed.Neighbours(here))
            {
                if (Hops[node] != NoRoute)
                    continue;
                Hops[node] = Hops[here] + 1;
                order.Add(node);
            }
        }
        Senders = order.FindAll(node => Hops[node] > 0 && Hops[node] <= mostHops);
    }

    /// <summary>For each node, the links between it and a base, or <see cref="NoRoute"/>.</summary>
    public int[] Hops { get; }

    /// <summary>The drones and sensors that have a route within the limit on hops, nearest a base first.</summary>
    public List<int> Senders { get; }

    public bool IsTooFar(int node) => Hops[node] != NoRoute && Hops[node] > mostHops;

    public List<int> NextHops(int sender) =>
        [.. believed.Neighbours(sender).Where(node => Hops[node] == Hops[sender] - 1 && !believed.IsSensor(node))];

    /// <summary>For each node, the chance that every link of its route is really up.</summary>
    /// <param name="knowsRoute">Whether a node has learned its route. Until then it passes nothing on.</param>
    public double[] Intact(MeshGraph up, Func<int, bool> knowsRoute)
    {
        var chances = Array.ConvertAll(Hops, hops => hops == 0 ? 1.0 : 0);
        foreach (var sender in Senders.Where(knowsRoute))
            chances[sender] = NextHops(sender).Average(next => up.AreLinked(sender, next) ? chances[next] : 0);
        return chances;
    }
}
