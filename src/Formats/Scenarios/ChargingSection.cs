using System.Text.Json;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Json;

namespace SwarmControl.Formats.Scenarios;

internal static class ChargingSection
{
    /// <summary>MAV_CMD_DO_SET_RELAY, for the first relay.</summary>
    private static readonly ChargerSwitch Relay = new(181, [0, 1], [0, 0]);

    public static ChargingSettings Read(Setting keys)
    {
        var efficiency = keys["efficiency"];
        List<(double ReceivedW, double Share)> curve =
            efficiency.Kind == JsonValueKind.Array
                ? [.. efficiency.Items.Select(point => (point.Items[0].Number, point.Items[1].Number))]
                : [(0, efficiency.Number)];
        if (
            curve.Any(point => point.Share > 1)
            || curve.Zip(curve.Skip(1)).Any(pair => pair.Second.ReceivedW <= pair.First.ReceivedW)
        )
        {
            throw efficiency.Error("must be points of [received watts, share up to 1], with the watts rising");
        }
        // Allow only payload commands: the others include flight termination, mode changes and disarming.
        if (keys.Find("switch")?["command"] is { Number: > 184 and not 187 and < 31_000 } unsafeCommand)
            throw unsafeCommand.Error("is not a payload command; use 181 to 184, 187, or one from 31000");
        static double[] Numbers(Setting list) => [.. list.Items.Select(item => item.Number)];
        return new ChargingSettings(
            keys["p0_w"].Number,
            keys["loss_exponent"].Number,
            keys["gain"].Number,
            curve,
            keys["threshold_w"].Number,
            keys["leakage"].Number,
            keys["range_m"].Number,
            keys["alpha"].Number,
            keys.Find("beam_deg")?.Number,
            keys["shadowing_sigma"].Number,
            keys["second_source_gain"].Number,
            keys["share"].Number,
            keys.Find("switch") is { } toggle
                ? new ChargerSwitch((int)toggle["command"].Number, Numbers(toggle["on"]), Numbers(toggle["off"]))
                : Relay
        );
    }

    public static SensorStore? Store(Setting sensor)
    {
        var wants = sensor.Find("needs_j") ?? sensor.Find("drain_w");
        if (wants is not null && sensor.Find("track") is { Items.Count: not 1 })
            throw wants.Error("is for a fixed sensor; give it \"at\" in place of \"track\"");
        if (sensor.Find("drain_w") is not { } drain)
            return null;
        return sensor.Find("needs_j")?.Number >= sensor["capacity_j"].Number
            ? throw sensor["needs_j"].Error("must be less than capacity_j, or the sensor starts dead")
            : new SensorStore(sensor["capacity_j"].Number, drain.Number);
    }
}
