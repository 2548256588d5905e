namespace SwarmControl.Engine.Links;

/// <summary>
/// The links that a mesh's routing believes in. It learns of a new link only after a while, and goes on believing in a
/// broken one until that times out. The links of the first instant are taken to be long known.
/// </summary>
internal sealed class LinkSensing(MeshSettings mesh)
{
    private readonly Dictionary<(int High, int Low), (double UpSinceS, double? DownSinceS)> links = [];
    private double? nowS;

    /// <summary>Takes the links that are up at the next instant.</summary>
    public void Update(double timeS, MeshGraph up)
    {
        List<((int High, int Low) Link, double UpSinceS, double DownSinceS)> down = [];
        foreach (var (link, (upSinceS, downSinceS)) in links.Where(each => !up.AreLinked(each.Key.High, each.Key.Low)))
            down.Add((link, upSinceS, downSinceS ?? timeS));
        foreach (var (link, upSinceS, downSinceS) in down)
        {
            if (IsDiscovered(upSinceS) && timeS - downSinceS < mesh.RerouteS)
                links[link] = (upSinceS, downSinceS);
            else
                links.Remove(link);
        }
        var sinceS = nowS is null ? double.NegativeInfinity : timeS;
        foreach (var link in up.Links)
            links[link] = (links.TryGetValue(link, out var old) ? old.UpSinceS : sinceS, null);
        nowS = timeS;
    }

    /// <summary>The links that routes are chosen from. Some may be down.</summary>
    public IEnumerable<(int High, int Low)> Believed() =>
        links.Where(each => IsDiscovered(each.Value.UpSinceS)).Select(each => each.Key);

    /// <summary>Whether a link is up, and has been for long enough that routes all over the mesh can use it.</summary>
    public bool IsEstablished(int a, int b) =>
        links.TryGetValue(MeshGraph.Link(a, b), out var link)
        && link.DownSinceS is null
        && nowS - link.UpSinceS >= mesh.RerouteS;

    private bool IsDiscovered(double upSinceS) => nowS - upSinceS >= mesh.DiscoveryS;
}
