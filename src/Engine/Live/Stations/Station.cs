using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>A node of the planned network: a place for a drone to hold, or a base.</summary>
/// <param name="reachM">The longest link that may be planned from it, across the ground.</param>
internal sealed class Station(Vec2 at, double reachM, bool isBase = false)
{
    public Vec2 At { get; set; } = at;

    public double ReachM { get; set; } = reachM;

    public bool IsBase => isBase;

    /// <summary>For the second post of a station, which is in no tree, that station.</summary>
    public Station? Principal { get; init; }

    /// <summary>Whether it only closes a loop, and is in no tree.</summary>
    public bool IsBrace { get; init; }

    /// <summary>What the last walk over the tree left here.</summary>
    public (object? Visit, int Group) Mark { get; set; }

    /// <summary>Its neighbours in the planned tree.</summary>
    public List<Station> Links { get; } = [];

    /// <summary>The discs that it must stay inside.</summary>
    public List<Disc> Discs { get; } = [];
}

/// <summary>Ground where some station must stand so that a sensor is covered, either now or where it is heading.</summary>
/// <param name="Now">Where the sensor is.</param>
/// <param name="Aim">The centre at full comfort: <paramref name="Now"/>, or where the sensor will be by the time a spare could come.</param>
/// <param name="HardM">The radius with no comfort, which allows only for the estimate's error.</param>
/// <param name="LeastM">No comfort shrinks it below this.</param>
internal readonly record struct Disc(int Sensor, Vec2 Now, Vec2 Aim, double HardM, double LeastM, double Priority)
{
    public Vec2 Centre(Comfort comfort) => Now.Lerp(Aim, Math.Min(comfort.Level, 1));

    public double RadiusM(Comfort comfort) => Math.Max(LeastM, HardM * (1 - (0.06 * comfort.Level)));

    /// <summary>How far outside a place lies. Negative inside.</summary>
    public double StrainM(Vec2 at, Comfort comfort) => at.DistanceTo(Centre(comfort)) - RadiusM(comfort);
}

/// <summary>
/// How much slack a layout leaves on every link and footprint. Changes need more comfort to be made than to be kept, and that
/// gap is the hysteresis which stops noise from launching drones.
/// </summary>
internal readonly record struct Comfort(double Level)
{
    /// <summary>With no drone to spare, a sensor is given up when even this cannot be had.</summary>
    public static Comfort Lean => new(0.2);

    /// <summary>With no drone to spare, a sensor is taken on when this can be had.</summary>
    public static Comfort Admit => new(0.5);

    /// <summary>A station is added when this cannot be had.</summary>
    public static Comfort Keep => new(1);

    /// <summary>A station is dropped when the rest can have this. Dropping early saves energy and costs distance.</summary>
    public static Comfort Ease(double alpha) => new(1.5 + (2 * (1 - alpha)));

    /// <summary>By how much a station could sink before terrain hid anything from it.</summary>
    public double SpareM => 5 + (6 * Level);

    public double LinkM(double reachM, double otherM) => Math.Min(reachM, otherM) * (1 - (0.02 * Level));
}
