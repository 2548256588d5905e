using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Contracts;

/// <summary>The drones that the loop flies: simulated ones, or vehicles on a link.</summary>
internal interface IFleet
{
    /// <summary>Telemetry and notes, on the loop's clock.</summary>
    IObservable<RunEvent> Events { get; }

    /// <summary>One for each drone. It is read only where the site has return routes.</summary>
    ReadOnlySpan<ReturnState> Returns { get; }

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

    /// <summary>Fly the stored return route by itself, and land at its end.</summary>
    Return,
}

/// <summary>
/// Where a drone is to be one tick from now, and its velocity on the way there; or its waypoint, when it flies legs.
/// </summary>
/// <param name="Route">
/// The return route that it is to store in place of its last, wholly or not at all. This does not change again until it
/// is confirmed. It is stored only while the drone is on the ground or following setpoints.
/// </param>
internal readonly record struct Setpoint(
    SetpointMode Mode,
    Vec3 At,
    Vec3 Velocity,
    bool Charges = false,
    ReturnRoute? Route = null
)
{
    /// <summary>The setpoint for a place and a velocity that are relative to the ground.</summary>
    public static Setpoint Over(Terrain ground, SetpointMode mode, AglVec3 at, AglVec3 velocity) =>
        new(mode, ground.ToLocal(at), ground.ToLocal(velocity, at.XY));
}
