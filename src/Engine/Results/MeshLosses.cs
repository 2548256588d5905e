namespace SwarmControl.Engine.Results;

/// <summary>
/// Where a mesh lost the packets of connected sensors. The three shares of scored sensor-time add up to what is
/// connected and not delivered.
/// </summary>
/// <param name="Rerouting">To routes that had broken, or had not yet been found.</param>
/// <param name="Hops">To routes longer than the limit.</param>
/// <param name="Capacity">To channels that were asked for more than they carry.</param>
/// <param name="MostHops">The longest route that a sensor had, within the limit or not.</param>
/// <param name="Bottleneck">Null with no limit on capacity, or no traffic.</param>
internal sealed record MeshLosses(double Rerouting, double Hops, double Capacity, int MostHops, Bottleneck? Bottleneck);

/// <summary>The link whose channel was asked for most at any one time.</summary>
/// <param name="From">The id of a sensor or a drone.</param>
/// <param name="To">The id of a drone, or the name of a base.</param>
/// <param name="OverloadedS">For how long this or any other link was asked for more than its capacity.</param>
internal sealed record Bottleneck(
    string From,
    string To,
    double AtS,
    double LoadKbps,
    double CapacityKbps,
    double OverloadedS
);
