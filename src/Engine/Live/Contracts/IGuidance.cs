using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Contracts;

/// <summary>Turns the latest plan into safe, flyable setpoints, every tick. It never waits for the planner.</summary>
internal interface IGuidance
{
    /// <summary>Whether no drone is in the air under our command, or about to be.</summary>
    bool IsIdle { get; }

    void Follow(Plan plan);

    ReadOnlySpan<Setpoint> Steer(double timeS, ReadOnlySpan<DroneView> drones, ZoneMap zones);

    /// <summary>Adds what only guidance knows to a snapshot.</summary>
    Snapshot Annotate(Snapshot world);
}
