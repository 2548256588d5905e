using System.Reactive.Subjects;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>Vehicles on links, as the loop sees a fleet.</summary>
internal sealed class VehicleFleet : IFleet, IDisposable
{
    private readonly Deployment deployment;
    private readonly Clock clock;
    private readonly Subject<RunEvent> events = new();
    private readonly (double PositionS, DroneStatus? Status)[] reported;
    private readonly ReturnState[] returns;
    private readonly Queue<string> notes = new();

    public VehicleFleet(Deployment deployment, GroundStation station)
    {
        (this.deployment, clock) = (deployment, station.Clock);
        Aircraft = [.. deployment.Vehicles.Select((_, i) => new Aircraft(deployment, station, i, notes.Enqueue))];
        reported = new (double, DroneStatus?)[Aircraft.Count];
        returns = new ReturnState[Aircraft.Count];
        foreach (var (i, vehicle) in deployment.Vehicles.Index())
        {
            vehicle.State.Said += (message, text) =>
            {
                // Warnings and worse. ArduCopter tells of a low battery and of its failsafes as warnings.
                if (message.Severity <= 4)
                    notes.Enqueue($"{deployment.Scenario.Fleet.Drones[i].Id} says: {text}");
            };
            NoteFailsafes(vehicle, deployment.Scenario.Fleet.Drones[i].Id);
        }
    }

    public IReadOnlyList<Aircraft> Aircraft { get; }

    public IObservable<RunEvent> Events => events;

    public ReadOnlySpan<ReturnState> Returns
    {
        get
        {
            for (var i = 0; i < returns.Length; i++)
                returns[i] = Aircraft[i].Return;
            return returns;
        }
    }

    public void Fly(ReadOnlySpan<Setpoint> setpoints)
    {
        for (var i = 0; i < setpoints.Length; i++)
            Aircraft[i].Follow(setpoints[i]);
    }

    public void Hear(RunEvent runEvent)
    {
        foreach (var aircraft in runEvent is Recalled ? Aircraft : [])
            aircraft.Recall();
    }

    /// <summary>Takes over the vehicles that an earlier run left in the air, and stops them where they are.</summary>
    public async Task Adopt()
    {
        foreach (var aircraft in deployment.Earlier is null ? [] : Aircraft)
            aircraft.Resume(deployment.Earlier!);
        foreach (var aircraft in Aircraft)
            aircraft.Adopt();
        for (; Aircraft.Any(aircraft => aircraft.IsBusy); await clock.Delay(Timing.TickS))
            Fly(new Setpoint[Aircraft.Count]);
    }

    /// <summary>
    /// Reports every vehicle with a new position or status, moved on to now. Called every tick, before guidance.
    /// </summary>
    public void Report(double timeS)
    {
        while (notes.TryDequeue(out var text))
            events.OnNext(new Note(timeS, text));
        List<Telemetry> reports = [];
        foreach (var (i, aircraft) in Aircraft.Index())
        {
            var (state, ageS) = (aircraft.Vehicle.State, clock.NowS - aircraft.Vehicle.State.PositionS);
            var isNews =
                reported[i].PositionS != state.PositionS || (reported[i].Status != aircraft.Status && ageS < 1);
            if (!isNews || deployment.Locate(aircraft.Vehicle) is not { } at)
                continue;
            reported[i] = (state.PositionS, aircraft.Status);
            var velocity = state.IsArmed ? state.Position.Velocity() : default;
            // A receiver's usual error is part of the tracking margin.
            var errorM = state.GpsErrorM > DroneView.MaxPositionErrorM ? state.GpsErrorM : 0;
            // A battery that is no longer reported counts as empty, which sends its drone home.
            reports.Add(
                new Telemetry(
                    i,
                    aircraft.Status,
                    at + (velocity * ageS),
                    velocity,
                    (state.Charge ?? 0) * deployment.Scenario.Fleet.Drones[i].BatteryJ,
                    aircraft.Charger?.MayBeOn == true,
                    errorM
                )
            );
        }
        if (reports.Count > 0)
            events.OnNext(new TelemetryReceived(timeS, [.. reports]));
    }

    public void Dispose() => events.Dispose();

    /// <summary>
    /// ArduCopter can be in a failsafe and stay in our mode, and its one text about that can be lost.
    /// </summary>
    private void NoteFailsafes(Vehicle vehicle, string id)
    {
        var wasCritical = false;
        vehicle.On<Heartbeat>(beat =>
        {
            if (vehicle.Autopilot.HasOtherTrouble(beat) == wasCritical)
                return;
            wasCritical = !wasCritical;
            notes.Enqueue(
                wasCritical
                    ? $"{id} reports CRITICAL in {vehicle.ModeName}: a failsafe for its battery, transmitter, link or "
                        + "estimator has been triggered"
                    : $"{id} no longer reports CRITICAL"
            );
        });
    }
}
