namespace SwarmControl.Engine.Links;

/// <summary>
/// The nodes that do not yet know their route. A node hears of the links within two hops from its neighbours' hellos.
/// When its route becomes a longer one than that, it must also wait for news from across the mesh.
/// </summary>
internal sealed class RouteConvergence(MeshSettings mesh)
{
    private const int NeighbourhoodHops = 2;

    private int[]? lastHops;
    private double[] knownAtS = [];
    private double nowS;

    /// <summary>Takes the routes of the next instant. Those of the first are taken to be known.</summary>
    public void Update(double timeS, MeshRoutes routes)
    {
        Array.Resize(ref knownAtS, routes.Hops.Length);
        foreach (var node in routes.Senders.Where(node => routes.Hops[node] > NeighbourhoodHops))
        {
            if (lastHops?[node] is { } before && (before < routes.Hops[node] || before == MeshRoutes.NoRoute))
                knownAtS[node] = timeS + mesh.FloodS;
        }
        (lastHops, nowS) = (routes.Hops, timeS);
    }

    public bool Knows(int node) => nowS >= knownAtS[node];
}
