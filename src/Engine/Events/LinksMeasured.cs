namespace SwarmControl.Engine.Events;

/// <summary>Recordings store these numbers.</summary>
internal enum RadioKind
{
    Base = 0,
    Drone = 1,
    Sensor = 2,
}

/// <summary>One end of a link: a base, drone or sensor by its index in the scenario.</summary>
internal readonly record struct RadioId(RadioKind Kind, int Index);

/// <summary>The margin of a link that is up, as a radio measured it: its signal less its sensitivity.</summary>
/// <param name="A">A base or a drone.</param>
/// <param name="B">The other end. If it is a sensor, this is an access link.</param>
internal readonly record struct LinkReading(RadioId A, RadioId B, double MarginDb)
{
    public bool IsAccess => B.Kind == RadioKind.Sensor;
}

/// <summary>Links that radios have just measured. A link that both ends measure may be listed once or twice.</summary>
/// <param name="AllBackboneOf">
/// The bases and drones that list every backbone link that they have, so that one which is not listed is down.
/// </param>
/// <param name="AllAccessOf">The same for their links to sensors.</param>
internal sealed record LinksMeasured(
    double TimeS,
    LinkReading[] Readings,
    RadioId[] AllBackboneOf,
    RadioId[] AllAccessOf
) : RunEvent(TimeS)
{
    /// <summary>
    /// Further links that are known to be down, with their ends ordered as a reading's are. They come from a radio that
    /// is not in those lists, as when it knows which links are up but not their margins.
    /// </summary>
    public (RadioId A, RadioId B)[] Down { get; init; } = [];
}
