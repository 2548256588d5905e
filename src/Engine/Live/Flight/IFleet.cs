using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Flight;

/// <summary>The drones that the loop flies: simulated ones, or vehicles on a link.</summary>
internal interface IFleet
{
    /// <summary>Telemetry and notes, on the loop's clock.</summary>
    IObservable<RunEvent> Events { get; }

    /// <summary>Takes one setpoint for each drone, every <see cref="Loop.TickS"/>. Must not block.</summary>
    void Fly(ReadOnlySpan<Setpoint> setpoints);
}

internal enum SetpointMode
{
    /// <summary>Leave the drone alone: it is on the ground, or not ours to command.</summary>
    None,

    /// <summary>Take off, straight up to the setpoint.</summary>
    Launch,

    Fly,

    /// <summary>Touch down where it is.</summary>
    Land,
}

/// <summary>
/// Where a drone is to be one tick from now, and its velocity on the way there; or its waypoint, when it flies legs.
/// </summary>
/// <param name="Order">What it is a step of.</param>
internal readonly record struct Setpoint(
    SetpointMode Mode,
    Vec3 At,
    Vec3 Velocity,
    bool Charges = false,
    Order Order = default
)
{
    /// <summary>From heights above the ground to heights above the origin.</summary>
    public Setpoint Over(Terrain ground) =>
        ground.IsFlat
            ? this
            : this with
            {
                At = ground.ToLocal(At),
                Velocity = Velocity + ground.Swell(At.XY, Velocity.XY),
            };
}

/// <summary>What the loop allows for a fleet that does not do exactly as it is told.</summary>
/// <param name="TrackingM">How far a drone may stray from its setpoint.</param>
/// <param name="HandOverM">Below this height over its pad, a drone's autopilot takes off and lands by itself.</param>
/// <param name="LaunchS">From the order to launch until the drone follows setpoints.</param>
/// <param name="LandS">From the hand-over until the motors stop.</param>
/// <param name="LegS">
/// Zero when drones follow a stream of setpoints. Otherwise they fly straight to waypoints, which change this often.
/// </param>
/// <param name="GaugeShare">The steps in which a battery is reported.</param>
/// <param name="KeepsLastOrder">
/// Whether a drone that hears nothing flies as <see cref="Flight.LostLinkModel"/> does.
/// </param>
internal sealed record FlightMargins(
    double TrackingM,
    double HandOverM,
    double LaunchS,
    double LandS,
    double LegS = 0,
    double GaugeShare = 0,
    bool KeepsLastOrder = false
);
