using SwarmControl.Engine.Results;

namespace SwarmControl.Mavlink.Services;

/// <summary>
/// The faults of one simulated vehicle's link that are played at the ground station, by dropping frames.
/// </summary>
internal sealed class InjectedFaults
{
    /// <summary>
    /// All that the vehicle sends, dropped or not. The flight is scored by it, and the loop never sees it.
    /// </summary>
    public VehicleState Truth { get; } = new();

    /// <summary>Whether frames to and from it are dropped.</summary>
    public bool IsCutOff { get; set; }

    /// <summary>Whether it is out of the flight for good, so that not even <see cref="Truth"/> hears it.</summary>
    public bool HasFailed { get; set; }

    public DroneFlags Flags { get; set; }

    /// <summary>Asked for each frame to it.</summary>
    public Func<bool> LosesFrame { get; init; } = () => false;
}
