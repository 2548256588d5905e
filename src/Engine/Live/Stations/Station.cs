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
    public Station? Primary { get; init; }

    /// <summary>Whether it only closes a loop, and is in no tree.</summary>
    public bool IsBackupLink { get; init; }

    /// <summary>What the last walk over the tree left here.</summary>
    public (object? Visit, int Group) Mark { get; set; }

    /// <summary>Its neighbours in the planned tree.</summary>
    public List<Station> Links { get; } = [];

    /// <summary>The discs that it must stay inside.</summary>
    public List<CoverageDisc> Discs { get; } = [];
}
