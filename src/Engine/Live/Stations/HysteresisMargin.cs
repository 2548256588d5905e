namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// How much slack a layout leaves on every link and footprint. Changes need more comfort to be made than to be kept,
/// and that gap is the hysteresis which stops noise from launching drones.
/// </summary>
internal readonly record struct HysteresisMargin(double Level)
{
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

    /// <summary>By how much a station could sink before terrain hid anything from it.</summary>
    public double TerrainClearanceM => 5 + (6 * Level);

    public double LinkM(double reachM, double otherM) => Math.Min(reachM, otherM) * (1 - (0.02 * Level));
}
