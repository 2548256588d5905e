using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Safety;

/// <summary>
/// Decides when each drone must turn home for its battery, and holds that decision until it has landed.
/// </summary>
internal sealed class BatteryReturn(Site site)
{
    private readonly EnergyEstimator energy = new(site);
    private readonly bool[] mustReturn = new bool[site.Pads.Count];

    /// <summary>
    /// The snapshot with each drone's <see cref="DroneView.SlackS"/> and <see cref="DroneView.MustReturn"/>.
    /// </summary>
    public Snapshot Assess(Snapshot world)
    {
        energy.Zones = world.Zones;
        var drones = new DroneView[world.Drones.Length];
        for (var i = 0; i < drones.Length; i++)
        {
            var drone = world.Drones[i];
            var isOurs =
                drone.Status is DroneStatus.Ready or DroneStatus.Launching or DroneStatus.Flying or DroneStatus.Unheard;
            var slackS = isOurs ? energy.SlackS(drone) : 0;
            mustReturn[i] = drone.Status switch
            {
                DroneStatus.Launching or DroneStatus.Flying => mustReturn[i] || slackS <= 0,
                DroneStatus.Unheard => mustReturn[i],
                _ => false,
            };
            drones[i] = drone with { SlackS = slackS, MustReturn = mustReturn[i] };
        }
        return world with { Drones = drones };
    }
}
