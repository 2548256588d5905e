using SwarmControl.Engine.Links;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// How much slack a layout leaves on every link and footprint. A change needs more slack to be made than to be kept,
/// so that noise does not launch drones.
/// </summary>
internal readonly record struct HysteresisMargin(double Level)
{
    /// <summary>
    /// The share of a link that each level keeps spare. Its ends are drones, which move as they are told.
    /// </summary>
    private const double LinkShare = 0.02;

    /// <summary>The share of a footprint's radius that each level keeps spare. Sensors move as they like.</summary>
    private const double FootprintShare = 0.06;

    /// <summary>The levels added for each second that a mesh takes to reroute.</summary>
    private const double LevelsPerRerouteS = 0.5;

    /// <summary>The most that are added. More keeps drones out for little further gain.</summary>
    private const double MostRerouteLevels = 3;

    /// <summary>With no drone to spare, a sensor is given up when even this cannot be had.</summary>
    public static HysteresisMargin Minimum => new(0.2);

    /// <summary>With no drone to spare, a sensor is taken on when this can be had.</summary>
    public static HysteresisMargin Admit => new(0.5);

    /// <summary>A station is added when this cannot be had.</summary>
    public static HysteresisMargin Keep => new(1);

    /// <summary>
    /// A station is dropped when the rest can have this. Dropping early saves energy and costs distance.
    /// </summary>
    public static HysteresisMargin Drop(double alpha) => new(1.5 + (2 * (1 - alpha)));

    /// <summary>
    /// The margin for dropping a station, where that costs packets: routes break as its drone leaves, and again if it
    /// has to come back.
    /// </summary>
    public HysteresisMargin Under(MeshSettings mesh) =>
        new(Level + Math.Min(MostRerouteLevels, LevelsPerRerouteS * mesh.RerouteS));

    public double LinkM(double reachM, double otherM) => Math.Min(reachM, otherM) * (1 - (LinkShare * Level));

    public double RadiusM(double fullM) => fullM * (1 - (FootprintShare * Level));
}
