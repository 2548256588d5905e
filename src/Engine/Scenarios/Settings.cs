namespace SwarmControl.Engine.Scenarios;

/// <param name="Alpha">0 weighs only distance, 1 only energy.</param>
/// <param name="LoiterM">The radius of the circle that a drone on station flies, or zero to hover.</param>
/// <param name="CarriesFixes">Whether a sensor's fixes arrive only while it is connected.</param>
/// <param name="CarriesCommands">
/// Whether a flying drone is heard and commanded only while it has a chain of links to a base.
/// </param>
/// <param name="Braces">
/// Whether spare drones form backup links in a large network. The key is <c>relay.braces</c>.
/// </param>
internal sealed record RelaySettings(
    double StepS,
    int? Steps,
    double Alpha,
    int Redundancy,
    double LoiterM = 0,
    bool CarriesFixes = false,
    bool CarriesCommands = false,
    bool Braces = true
);

internal enum Foresight
{
    None,
    Route,
}

/// <summary>Whose delays, limits and margins a simulation's drones have.</summary>
internal enum FlownAs
{
    /// <summary>None: they do exactly as they are told.</summary>
    Ideal,
    Ardupilot,
    Px4,

    /// <summary>ArduCopter's and PX4's in turn.</summary>
    Mixed,
}

/// <param name="PlanLatencyS">In virtual time, how long after its snapshot a plan takes effect.</param>
/// <param name="LostAfterS">How long a drone may be silent before it counts as lost.</param>
internal sealed record RunSettings(
    double DurationS,
    double WarmupS,
    long Seed,
    double FixNoiseM,
    Foresight Foresight,
    double PlanLatencyS,
    double LostAfterS,
    bool EndsWhenCharged = false,
    FlownAs As = FlownAs.Ideal
);
