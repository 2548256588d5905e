using SwarmControl.Engine.Live;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Sim.Sitl;

/// <summary>Swaps the batteries of simulated ArduCopters. PX4's simulator fills its own when it disarms.</summary>
internal sealed class SitlCrew(Deployment deployment)
{
    public const double PeriodS = 0.5;

    /// <summary>MAV_CMD_BATTERY_RESET, for the first battery, to 100 %.</summary>
    private static readonly CommandLong Refill = new(1, 100, Command: Command.ResetBattery);

    private readonly double?[] landedS = new double?[deployment.Vehicles.Count];

    /// <summary>Called every <see cref="PeriodS"/>.</summary>
    public void Work()
    {
        foreach (var (i, vehicle) in deployment.Vehicles.Index().Where(each => each.Item.Autopilot != Autopilot.Px4))
        {
            var (drone, nowS) = (deployment.Scenario.Fleet.Drones[i], vehicle.Clock.NowS);
            var isDue = !vehicle.State.IsArmed && vehicle.State.Charge * drone.BatteryJ < drone.SwapBelowJ;
            landedS[i] = isDue ? landedS[i] ?? nowS : null;
            if (nowS - landedS[i] >= drone.SwapS && !vehicle.Commands.IsWaiting(Refill.Command))
                Clock.RunDetached(vehicle.Commands.Send(Refill, () => !vehicle.State.IsArmed));
        }
    }
}
