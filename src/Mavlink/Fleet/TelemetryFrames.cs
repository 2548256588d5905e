using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// Makes a flight's frames from its vehicles' telemetry. Each is finished some seconds late, when it is known whether
/// each vehicle went on reporting.
/// </summary>
internal sealed class TelemetryFrames(Deployment deployment)
{
    private readonly Queue<Frame> unfinished = new();
    private readonly TelemetryHistory[] histories =
    [
        .. deployment.Scenario.Fleet.Drones.Select(drone => new TelemetryHistory(
            drone.Pad!.Value,
            drone.BatteryJ,
            deployment.Scenario.Run.LostAfterS,
            deployment.Scenario.Terrain
        )),
    ];

    /// <summary>The time of the last frame that was finished.</summary>
    public double FinishedS { get; private set; }

    /// <summary>Takes each vehicle's latest report. Called every tick.</summary>
    /// <param name="startS">The station's time at the flight's time zero.</param>
    public void Record(double startS)
    {
        foreach (var (i, vehicle) in deployment.Vehicles.Index())
        {
            var (state, batteryJ) = (vehicle.TrueState, deployment.Scenario.Fleet.Drones[i].BatteryJ);
            if (Place(vehicle) is { } at)
                histories[i].Add(state.PositionS - startS, state.IsArmed, at, state.Charge * batteryJ);
        }
    }

    /// <summary>Goes on from the last frame of an earlier run.</summary>
    public void Resume(Frame last)
    {
        foreach (var (history, drone) in histories.Zip(last.Drones))
            history.Add(last.TimeS, drone.State != DroneState.Ground, drone.At, drone.BatteryJ);
    }

    /// <summary>Every drone as last reported.</summary>
    public DroneSample[] Latest() =>
        [
            .. deployment.Vehicles.Select(
                (vehicle, i) =>
                    new DroneSample(
                        vehicle.Injected is { HasFailed: true } ? DroneState.Failed
                            : !vehicle.TrueState.IsArmed ? DroneState.Ground
                            : vehicle.IsTransmitting ? DroneState.Flying
                            : DroneState.Failed,
                        Place(vehicle) ?? default,
                        histories[i].BatteryJ,
                        Flags: vehicle.Injected?.Flags ?? DroneFlags.None
                    )
            ),
        ];

    /// <summary>Begins a frame. Its drones' states, places and batteries are filled in when it is finished.</summary>
    public void Begin(Frame frame) => unfinished.Enqueue(frame);

    /// <summary>The frames that are old enough.</summary>
    public IEnumerable<Frame> Finish(double nowS)
    {
        while (unfinished.TryPeek(out var next) && next.TimeS <= nowS - deployment.Scenario.Run.LostAfterS)
        {
            FinishedS = unfinished.Dequeue().TimeS;
            var drones = histories.Zip(next.Drones, (history, then) =>
                history.At(FinishedS) with
                {
                    IsCharging = then.IsCharging,
                    Flags = then.Flags,
                }
            );
            yield return Frame.Rounded(FinishedS, drones, next.Sensors) with
            {
                Charges = next.Charges,
            };
        }
    }

    private Vec3? Place(Vehicle vehicle) =>
        vehicle.TrueState.Position.Place() is { } place ? deployment.ToLocal(vehicle, place) : null;
}
