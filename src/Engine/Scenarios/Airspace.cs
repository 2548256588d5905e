using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Scenarios;

/// <summary>Where drones may fly.</summary>
/// <param name="MaxReturnAltM">The highest that an autopilot's failsafe may fly, if that is limited.</param>
internal sealed record Airspace(
    double MinAltM,
    double MaxAltM,
    double SeparationM,
    IReadOnlyList<IReadOnlyList<Vec2>> NoFly,
    double? MaxReturnAltM = null
)
{
    /// <summary>A ring that no drone leaves, if there is one.</summary>
    public IReadOnlyList<Vec2>? KeepIn { get; init; }

    /// <summary>Where a stored mission's failsafe may land, beside its pad.</summary>
    public IReadOnlyList<Vec2> RallyPoints { get; init; } = [];

    /// <summary>The no-fly zones, plus zones that cover everything outside the keep-in ring.</summary>
    public IReadOnlyList<IReadOnlyList<Vec2>> Barred => KeepIn is null ? NoFly : [.. NoFly, .. Rings.Outside(KeepIn)];
}
