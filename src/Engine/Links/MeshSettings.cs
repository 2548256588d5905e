namespace SwarmControl.Engine.Links;

/// <summary>What the network's routing and channel do to packets, beyond whether each link is up.</summary>
/// <param name="RerouteS">How long the mesh takes to leave a broken route.</param>
/// <param name="MaxHops">The most links between a sensor and a base, the sensor's own included.</param>
/// <param name="CapacityKbps">What one link carries when it has the channel to itself.</param>
internal sealed record MeshSettings(double RerouteS = 0, int? MaxHops = null, double? CapacityKbps = null)
{
    public static MeshSettings Ideal { get; } = new();

    /// <summary>Whether every connected sensor delivers all that it sends.</summary>
    public bool IsIdeal => this is { RerouteS: 0, MaxHops: null, CapacityKbps: null };

    /// <summary>
    /// How long a new link is up before it is used. OLSR gives a link up after three hello intervals, and needs about
    /// one and a half for both ends to hear of a new one.
    /// </summary>
    public double DiscoveryS => RerouteS / 2;

    /// <summary>
    /// How long news of a route takes to cross the mesh. OLSR floods its topology every two and a half hello intervals,
    /// so the mean wait is about as long as a discovery.
    /// </summary>
    public double FloodS => RerouteS / 2;

    /// <summary>The most drones between a sensor and a base.</summary>
    public int MostRelays => MaxHops - 1 ?? int.MaxValue;
}
