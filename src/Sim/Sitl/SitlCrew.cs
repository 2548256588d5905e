using SwarmControl.Engine.Live;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Sim.Sitl;

/// <summary>Swaps the batteries of simulated vehicles, and notices one that never comes down.</summary>
internal sealed class SitlCrew
{
    public const double PeriodS = 0.5;

    /// <summary>
    /// A simulator flies on with an empty battery. One that is up for this many batteries' time is stuck.
    /// </summary>
    private const double StuckEndurances = 1.25;

    /// <summary>For the first battery, to 100 %.</summary>
    private static readonly CommandLong Refill = new(1, 100, Command: Command.ResetBattery);

    private readonly Deployment deployment;
    private readonly Action<int> reportStuck;
    private readonly (double? LandedS, double? ArmedS)[] times;

    public SitlCrew(Deployment deployment, Action<int> reportStuck)
    {
        (this.deployment, this.reportStuck, times) = (
            deployment,
            reportStuck,
            new (double?, double?)[deployment.Vehicles.Count]
        );
        foreach (var vehicle in deployment.Vehicles)
            vehicle.RefillsAtLanding = vehicle.Autopilot == Autopilot.Px4;
    }

    /// <summary>Called every <see cref="PeriodS"/>.</summary>
    public void Work()
    {
        foreach (var (i, vehicle) in deployment.Vehicles.Index())
        {
            var (drone, state, nowS) = (deployment.Scenario.Fleet.Drones[i], vehicle.TrueState, vehicle.Clock.NowS);
            var isDue = !vehicle.RefillsAtLanding && !state.IsArmed && state.Charge * drone.BatteryJ < drone.SwapBelowJ;
            times[i] = (
                isDue ? times[i].LandedS ?? nowS : null,
                state.IsArmed && vehicle.IsTransmitting ? times[i].ArmedS ?? nowS : null
            );
            if (nowS - times[i].LandedS >= drone.SwapS - PeriodS && !vehicle.Commands.IsWaiting(Refill.Command))
                Clock.RunDetached(vehicle.Commands.Send(Refill, () => !state.IsArmed));
            if (nowS - times[i].ArmedS > StuckEndurances * drone.BatteryJ / SitlFirmware.DrawW(drone))
                reportStuck(i);
        }
    }
}
