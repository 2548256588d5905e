using SwarmControl.Mavlink.Autopilots;

namespace SwarmControl.Sim.Sitl;

/// <summary>How to start one firmware's software-in-the-loop build.</summary>
internal abstract class SitlFirmware(string binary)
{
    public string Binary => binary;

    public abstract Autopilot Autopilot { get; }

    /// <summary>Writes a vehicle's start-up files into its folder, which is empty.</summary>
    /// <param name="speed">Times real time.</param>
    public abstract Launch Prepare(SitlVehicle vehicle, double speed);

    /// <summary>
    /// What a drone's simulated battery drains at, so that no flight is credited with more endurance than the model.
    /// </summary>
    public static double DrawW(Engine.Scenarios.Drone drone) => drone.MostLevelW;
}
