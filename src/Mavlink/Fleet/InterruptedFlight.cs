using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// A flight whose program died, as its recording left it. Its clock has run on, and its vehicles may since have landed,
/// been switched off or been given fresh batteries.
/// </summary>
internal sealed class InterruptedFlight
{
    /// <summary>How long the rest of the fleet has to be heard, while those in the air fly on without us.</summary>
    private const double GatherS = 10;

    /// <summary>Rows of the preflight that only keep one vehicle down, once a flight has begun.</summary>
    private static readonly string[] LaunchTopics = ["battery", "state", "altitude", "pad"];

    private readonly Func<DateTimeOffset> timeOfDay;
    private readonly double speed;
    private readonly List<Intervention> orders = [];
    private Checkpoint checkpoint = new(0, 0, "", []);

    private InterruptedFlight(Scenario scenario, Func<DateTimeOffset> timeOfDay, double speed) =>
        (Scenario, this.timeOfDay, this.speed) = (scenario, timeOfDay, speed);

    /// <summary>As it was flown, with its pads, its system ids and its origin's altitude.</summary>
    public Scenario Scenario { get; }

    public string Fingerprint => checkpoint.Fingerprint;

    public IReadOnlyList<VehicleMemory> Vehicles => checkpoint.Vehicles;

    public Frame? LastFrame { get; private set; }

    /// <summary>The time of the latest event.</summary>
    public double StoppedS { get; private set; }

    public double? RecalledS { get; private set; }

    /// <summary>The operator's orders that may still stand, oldest first.</summary>
    public IReadOnlyList<Intervention> Orders => orders;

    /// <summary>The flight's time now. It does not go back, even if the computer's clock has.</summary>
    public double NowS =>
        Math.Max(
            StoppedS,
            checkpoint.TimeS + (speed * (timeOfDay().ToUnixTimeMilliseconds() - checkpoint.UnixMs) / 1000)
        );

    /// <summary>Null for a simulation, and for a flight that has ended.</summary>
    /// <param name="speed">Times real time.</param>
    public static InterruptedFlight? Of(
        Scenario recorded,
        IEnumerable<RunEvent> events,
        Func<DateTimeOffset> timeOfDay,
        double speed
    )
    {
        var flight = new InterruptedFlight(recorded, timeOfDay, speed);
        foreach (var runEvent in events)
        {
            if (runEvent is Ended)
                return null;
            flight.See(runEvent);
        }
        var isFlight =
            flight.Vehicles.Count > 0
            && recorded.Origin?.AmslM is not null
            && recorded.Fleet.Drones.All(drone => drone is { Pad: not null, SystemId: not null });
        return isFlight ? flight : null;
    }

    /// <summary>Whether a vehicle cannot be checked now: it is switched off, out of range or still starting.</summary>
    public static bool IsAway(Vehicle vehicle) => (Readiness.Position(vehicle) ?? Readiness.Home(vehicle)) is not null;

    /// <summary>The flight's vehicles. One that is not heard is expected, and joins when it is.</summary>
    /// <exception cref="RefusedException">None is ready, or another firmware has one's id.</exception>
    public async Task<Vehicle[]> Gather(GroundStation station, double waitS)
    {
        var ids = Scenario.Fleet.Drones.Select(drone => (byte)drone.SystemId!.Value).ToList();
        int Ready() => station.Vehicles.Count(v => ids.Contains(v.Id) && !IsAway(v) && v.State.Charge is not null);
        if (!await station.Clock.Until(() => Ready() > 0, waitS))
        {
            VehicleDiscovery.RefuseSilenceAndDoubles(station, waitS);
            throw new RefusedException($"none of the flight's vehicles ({string.Join(", ", ids)}) had a position");
        }
        await station.Clock.Until(() => Ready() == ids.Count, GatherS);
        VehicleDiscovery.RefuseSilenceAndDoubles(station, waitS);
        return [.. ids.Select((id, i) => Recognise(station, id, i))];
    }

    /// <summary>Whether it has been powered up since, or must be taken to have been.</summary>
    public bool HasRebooted(Vehicle vehicle, int index) =>
        IsAway(vehicle)
            ? !Vehicles[index].IsArmed
            : vehicle.State.Position.TimeBootMs / 1000.0 < Math.Max(Vehicles[index].UptimeS, NowS - checkpoint.TimeS);

    /// <summary>A vehicle's pad, at the altitude that the vehicle would give it.</summary>
    public GeoPoint PadAsReported(Vehicle vehicle, int index)
    {
        var (frame, pad) = (Scenario.Origin!.Frame(), Scenario.Fleet.Drones[index].Pad!.Value);
        var offsetM = Vehicles[index].OffsetM;
        if (
            vehicle.State is { IsArmed: true, Home: { } home }
            && (!Vehicles[index].IsArmed || HasRebooted(vehicle, index))
        )
        {
            // It has armed without us, and its home is where it stood.
            var at = Scenario.Terrain.ToAgl(frame.ToLocal(home));
            offsetM = at.Z - (at.XY.DistanceTo(pad.XY) <= Deployment.OnPadM ? pad.Z : 0);
        }
        return frame.ToGeo(Scenario.Terrain.ToLocal(pad with { Z = pad.Z + offsetM }));
    }

    /// <summary>The one row of a vehicle that <see cref="IsAway"/>.</summary>
    public Finding Absence(int index) =>
        new(
            "state",
            Verdict.Warn,
            Vehicles[index].IsArmed
                ? "it was flying, and is not heard; it is not avoided until it is, and is not ours until you take it"
                : "it is not heard, or has no position yet; it joins when it is ready, as after a swap"
        );

    /// <summary>A row of the preflight as it stands for a flight that has begun.</summary>
    public Finding Reword(Finding finding, int index) =>
        finding.Topic == "state" && !Vehicles[index].IsOurs
            ? new Finding("state", Verdict.Warn, "it was not ours when the program stopped, so it will be left alone")
        : finding.Verdict == Verdict.Fail && LaunchTopics.Contains(finding.Topic)
            ? finding with
            {
                Verdict = Verdict.Warn,
            }
        : finding;

    private void See(RunEvent runEvent)
    {
        StoppedS = double.IsFinite(runEvent.TimeS) ? Math.Max(StoppedS, runEvent.TimeS) : StoppedS;
        switch (runEvent)
        {
            case Checkpoint latest:
                checkpoint = latest;
                break;
            case Frame frame:
                LastFrame = frame;
                break;
            case Recalled:
                RecalledS ??= runEvent.TimeS;
                orders.RemoveAll(order => order.Command == OperatorCommand.Hold);
                break;
            case Intervention { Command: not OperatorCommand.Swapped } order:
                orders.RemoveAll(earlier => order.Subject is null || earlier.Subject == order.Subject);
                if (order.Command != OperatorCommand.Resume || orders.Exists(earlier => earlier.Subject is null))
                    orders.Add(order);
                break;
        }
    }

    private Vehicle Recognise(GroundStation station, byte id, int index)
    {
        var memory = Vehicles[index];
        var autopilot = memory.Autopilot == Autopilot.Px4.Id ? Autopilot.Px4 : Autopilot.ArduPilot;
        var vehicle = station.Vehicles.FirstOrDefault(each => each.Id == id)
            ?? station.Expect(new Sender(id, (byte)memory.Component), autopilot);
        if (vehicle.Autopilot != autopilot)
        {
            throw new RefusedException(
                $"{vehicle} is {vehicle.Autopilot.Name}, and was {autopilot.Name} in this flight; choose another --out"
            );
        }
        vehicle.State.Battery.Remember(
            memory.FullVolts,
            memory.UsedVolts,
            memory.DoubtsGauge || HasRebooted(vehicle, index)
        );
        return vehicle;
    }
}
