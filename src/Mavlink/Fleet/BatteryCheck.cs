using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Services;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// Warns of what can make ArduCopter's gauge untrue. It subtracts the current drawn since power-up from
/// BATT_CAPACITY, and reports its first battery alone. Only the operator knows the right values, so none is changed.
/// </summary>
internal static class BatteryCheck
{
    /// <summary>A lithium cell's nominal 3.7 V as a share of its full 4.2 V.</summary>
    private const double NominalShare = 3.7 / 4.2;

    /// <summary>Below this share of its full voltage, 4 V a cell, a battery has lost about a fifth.</summary>
    private const double FullShare = 0.95;

    /// <summary>Below this share of its full voltage, 2.8 V a cell, a battery is already empty.</summary>
    private const double EmptyShare = 2.0 / 3;

    /// <summary>The share by which an energy worked out from the present voltage may be off.</summary>
    private const double EnergyTolerance = 0.25;

    public static async Task<IEnumerable<Finding>> Run(Vehicle vehicle, Drone drone)
    {
        if (!vehicle.Autopilot.CountsChargeFromBoot || vehicle.State.IsArmed)
            return [];
        var (parameters, volts) = (vehicle.Parameters, vehicle.State.Battery.Volts);
        List<string> warnings = [];
        if (
            await parameters.Read("MOT_BAT_VOLT_MAX") is { } fullVolts
            && volts < FullShare * fullVolts
            && vehicle.State.Charge >= BatteryVoltage.FullCharge
        )
        {
            warnings.Add(
                $"its gauge says full, but it has {volts:0.0} V where MOT_BAT_VOLT_MAX is {fullVolts:0.0} V; "
                    + "fit a full battery"
            );
        }
        if (await parameters.Read("BATT_ARM_VOLT") is not > 0)
        {
            warnings.Add(
                "its gauge starts at full whatever the battery holds; "
                    + "set BATT_ARM_VOLT, so that it will not arm on a used one"
            );
        }
        var (capacityMah, plannedWh) = (await parameters.Read("BATT_CAPACITY"), drone.BatteryJ / 3600);
        if (capacityMah / 1000 * volts * NominalShare is { } wh && Math.Abs((wh / plannedWh) - 1) > EnergyTolerance)
        {
            warnings.Add(
                $"BATT_CAPACITY is {capacityMah:0} mAh, or about {wh:0} Wh, and fleet.battery_wh is {plannedWh:0}; "
                    + "correct the one that is wrong"
            );
        }
        if (await parameters.Read("BATT_LOW_VOLT") is { } lowVolts && lowVolts < EmptyShare * volts)
        {
            warnings.Add(
                $"BATT_LOW_VOLT is {lowVolts:0.0} V, which a battery of {volts:0.0} V reaches only after it is "
                    + "empty; raise it"
            );
        }
        if (await parameters.Read("BATT2_MONITOR") is > 0)
            warnings.Add("only its first battery is watched; set BATT2_FS_LOW_ACT, so that it acts on the second");
        return warnings.Select(text => new Finding("battery", Verdict.Warn, text) { IsForTheField = true });
    }
}
