using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Contracts;

/// <summary>The drones that the loop flies: simulated ones, or vehicles on a link.</summary>
internal interface IFleet
{
    /// <summary>Telemetry and notes, on the loop's clock.</summary>
    IObservable<RunEvent> Events { get; }

    /// <summary>Takes one setpoint for each drone, every <see cref="Timing.TickS"/>. Must not block.</summary>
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
/// <param name="Order">The order that it carries out, which a drone keeps to if its link is lost.</param>
internal readonly record struct Setpoint(
    SetpointMode Mode,
    Vec3 At,
    Vec3 Velocity,
    bool Charges = false,
    Order Order = default
)
{
    /// <summary>The setpoint for a place and a velocity that are relative to the ground.</summary>
    public static Setpoint Over(
        Terrain ground,
        SetpointMode mode,
        AglVec3 at,
        AglVec3 velocity,
        Order order = default
    ) => new(mode, ground.ToLocal(at), ground.ToLocal(velocity, at.XY), Order: order);
}
