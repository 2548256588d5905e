using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;

namespace SwarmControl.Sim.Faults;

/// <summary>All that is wrong with one drone at one instant.</summary>
/// <param name="IsAbsent">It has not yet been added to the fleet.</param>
/// <param name="Drain">How many times faster than usual its battery empties.</param>
/// <param name="ErrorM">Its true position less its own estimate.</param>
/// <param name="UplinkLoss">The chance that each message to it is lost.</param>
internal sealed record DroneFaults(
    bool IsAbsent = false,
    bool IsRadioDown = false,
    double Drain = 1,
    Vec2 ErrorM = default,
    Vec2 WindMps = default,
    double UplinkLoss = 0
)
{
    public static DroneFaults None { get; } = new();
}

/// <summary>A drone that faults can be applied to: simulated, emulated, or firmware in its own simulator.</summary>
internal interface IFaultTarget
{
    DroneState State { get; }

    /// <summary>Stops it from flying and transmitting, permanently.</summary>
    void Fail();

    /// <summary>Called whenever its faults change.</summary>
    void SetFaults(DroneFaults faults);
}
