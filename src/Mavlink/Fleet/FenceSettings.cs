using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Services;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>A parameter that limits a height above home, or a distance from it.</summary>
internal sealed record FenceLimit(string Parameter, double Metres)
{
    public override string ToString() => $"{Parameter} of {Metres:0.#} m";
}

/// <summary>What a vehicle's parameters say of its fence.</summary>
/// <param name="Effect">What the vehicle does at the fence, in words. Null when the fence is off.</param>
/// <param name="HasAreas">Whether its stored polygons and circles count.</param>
internal sealed record FenceSettings(
    string? Effect,
    bool HasAreas = false,
    FenceLimit? Ceiling = null,
    FenceLimit? Floor = null,
    FenceLimit? Radius = null
)
{
    // Bits of FENCE_TYPE.
    private const int CeilingBit = 1,
        RadiusBit = 2,
        AreasBit = 4,
        FloorBit = 8;

    /// <exception cref="RefusedException">The vehicle does not answer for a parameter.</exception>
    public static async Task<FenceSettings> Of(Vehicle vehicle)
    {
        async Task<double> Read(string name) =>
            await vehicle.Parameters.Read(name) ?? throw new RefusedException($"it does not answer for {name}");
        async Task<FenceLimit> Limit(string name) => new(name, await Read(name));

        var switchValue = await Read(vehicle.Autopilot.FenceSwitch);
        if (switchValue == 0)
            return new FenceSettings(Effect: null);
        if (vehicle.Autopilot == Autopilot.Px4)
        {
            return new FenceSettings(
                Px4Effect(switchValue),
                HasAreas: true,
                await Limit("GF_MAX_VER_DIST") is { Metres: > 0 } ceiling ? ceiling : null,
                Radius: await Limit("GF_MAX_HOR_DIST") is { Metres: > 0 } radius ? radius : null
            );
        }

        var kinds = (int)await Read("FENCE_TYPE");
        return new FenceSettings(
            ArduPilotEffect(await Read("FENCE_ACTION")),
            (kinds & AreasBit) != 0,
            (kinds & CeilingBit) != 0 ? await Limit("FENCE_ALT_MAX") : null,
            (kinds & FloorBit) != 0 ? await Limit("FENCE_ALT_MIN") : null,
            (kinds & RadiusBit) != 0 ? await Limit("FENCE_RADIUS") : null
        );
    }

    /// <summary>It drops setpoints even when its action is only to report.</summary>
    private static string ArduPilotEffect(double action) =>
        "it silently drops setpoints beyond the fence, and if it crosses, it "
        + action switch
        {
            0 => "only reports",
            2 => "lands there",
            4 => "brakes",
            _ => "returns by a way that is not kept clear for it",
        }
        + $" (FENCE_ACTION {action})";

    private static string Px4Effect(double action) =>
        "it follows setpoints across the fence, and then it "
        + action switch
        {
            1 => "only reports",
            2 => "holds there, or returns if it was following setpoints",
            3 => "returns",
            4 => "stops its motors",
            _ => "lands there",
        }
        + $" (GF_ACTION {action})";
}
