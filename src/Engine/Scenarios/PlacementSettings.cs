using SwarmControl.Engine.Links;

namespace SwarmControl.Engine.Scenarios;

/// <summary>A radio's type and range. Two radios link if they have the same type and are within both ranges.</summary>
internal sealed record RadioReach(string Type, double RangeM)
{
    public bool Reaches(RadioReach other, double metres) =>
        Type == other.Type && metres - DiscLink.ToleranceM <= Math.Min(RangeM, other.RangeM);
}

/// <summary>A relay that a drone may carry.</summary>
internal sealed record RelayKit(string Name, RadioReach Reach, double WeightKg, double PowerW);

/// <param name="CoverBy">How many drones a sensor must reach to count as covered.</param>
/// <param name="Relays">Empty when every drone has the scenario's one radio.</param>
internal sealed record PlacementSettings(
    int CoverBy,
    bool ShortLinks,
    IReadOnlyList<RelayKit> Relays,
    IReadOnlyList<RadioReach> BaseRadios,
    double? PayloadKg,
    double? PowerW
);
