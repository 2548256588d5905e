namespace SwarmControl.Engine.Links;

/// <summary>
/// Link budgets of common radios, with the figures that their makers publish. docs/radio.md names each source.
/// </summary>
internal static class RadioPresets
{
    /// <summary>
    /// The exponent of a public log of a drone in sight of a mast. Free space, at 2, would flatter every range.
    /// </summary>
    private const double AirExponent = 2.2;

    /// <summary>That of a public log of a telemetry radio. It suits a link with one end near the ground.</summary>
    private const double GroundExponent = 2.6;

    public static IReadOnlyDictionary<string, LinkBudget> ByName { get; } =
        new OrderedDictionary<string, LinkBudget>
        {
            ["sik-915"] = new(915, 20, -104, 0, GroundExponent),
            ["sik-433"] = new(433, 10, -104, 0, GroundExponent),
            ["lora-868"] = new(868, 14, -123, 0, GroundExponent),
            ["lora-915"] = new(915, 20, -123, 0, GroundExponent),
            ["mesh-2400"] = new(2440, 20, -82, 4, AirExponent),
        };
}
