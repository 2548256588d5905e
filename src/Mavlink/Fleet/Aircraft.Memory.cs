using SwarmControl.Engine.Events;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>What is kept of a vehicle across a restart of the program.</summary>
internal sealed partial class Aircraft
{
    /// <summary>A count that no vehicle has, so that the next look at it finds a power-up.</summary>
    private const int UnknownReboots = -1;

    public VehicleMemory Memory =>
        new(
            Vehicle.Address.Component,
            Vehicle.Autopilot.Id,
            IsOurs: Status != DroneStatus.Overridden,
            // One that has not been heard since a restart is as it was then.
            IsArmed: double.IsInfinity(State.HeardS(0))
                ? deployment.Earlier?.Vehicles[index].IsArmed == true
                : State.IsArmed,
            deployment.DatumOf(Vehicle).OffsetM,
            State.Position.TimeBootMs / 1000.0,
            needsBattery,
            failedLaunches,
            State.Battery.FullVolts,
            State.Battery.UsedVolts,
            State.Battery.IsInDoubt
        );

    /// <summary>Whether it has come down in a mode that neither we nor a failsafe would have chosen.</summary>
    private bool WasLandedByHand =>
        Vehicle.Autopilot.Modes is var modes
        && !State.IsArmed
        && !new[] { modes.Hold, modes.Stream, modes.Mission, modes.Return, modes.Route, modes.Land }.Contains(
            State.Mode
        );

    /// <summary>Takes it over if it is as the preflight found it, and says so if it no longer is.</summary>
    public void Adopt()
    {
        if (deployment.Adopts(Vehicle))
            Take();
        else if (State.IsArmed && deployment.HasChangedSincePreflight(Vehicle))
            GiveUpControl($"has changed to {Vehicle.ModeName} since the preflight");
    }

    public void Resume(InterruptedFlight earlier)
    {
        var (memory, hasRebooted) = (earlier.Vehicles[index], earlier.HasRebooted(Vehicle, index));
        failedLaunches = memory.FailedLaunches;
        needsBattery = !hasRebooted && (memory.NeedsBattery || (memory.IsArmed && !State.IsArmed && !HasFreshBattery));
        if (!memory.IsOurs)
        {
            GiveUpControl("was not ours when the program stopped");
        }
        else if (memory.IsArmed && InterruptedFlight.IsAway(Vehicle))
        {
            GiveUpControl("was flying when the program stopped, has not been heard since");
        }
        else if (memory.IsArmed && !hasRebooted && WasLandedByHand)
        {
            GiveUpControl($"has been landed in {Vehicle.ModeName} by a pilot");
        }
        else if (!State.IsArmed)
        {
            reboots = hasRebooted ? UnknownReboots : reboots;
            if (needsBattery)
                note($"is down with {State.Charge * 100:0} %; swap its battery");
            Ground(StandClearS);
        }
    }
}
