namespace SwarmControl.Engine.Links;

/// <summary>What the network's routing and channel do to packets, beyond whether each link is up.</summary>
/// <param name="RerouteS">How long the mesh takes to leave a broken route.</param>
/// <param name="MaxHops">The most links between a sensor and a base, the sensor's own included.</param>
/// <param name="CapacityKbps">What one link carries when it has the channel to itself.</param>
internal sealed record MeshSettings(double RerouteS = 0, int? MaxHops = null, double? CapacityKbps = null);
