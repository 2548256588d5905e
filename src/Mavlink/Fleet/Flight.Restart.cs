using System.Reactive.Subjects;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>Records what a restart would need, and goes on from what an earlier run recorded.</summary>
internal sealed partial class Flight
{
    /// <summary>Between changes, a checkpoint only corrects for our clock's falling behind the time of day.</summary>
    private const double CheckpointS = 10;

    private Checkpoint? checkpoint;

    /// <summary>Stands for the scenario as it was given, so that no other goes on with this flight.</summary>
    public string Fingerprint { get; init; } = "";

    public Func<DateTimeOffset> TimeOfDay { get; init; } = () => DateTimeOffset.UtcNow;

    /// <summary>The flight's time when this run of the program took it up.</summary>
    public double FromS { get; private set; }

    private void KeepCheckpoint(VehicleFleet fleet)
    {
        static (bool, bool, bool) Urgent(VehicleMemory memory) => (memory.IsOurs, memory.IsArmed, memory.NeedsBattery);
        var vehicles = fleet.Aircraft.Select(aircraft => aircraft.Memory);
        if (
            NowS - checkpoint?.TimeS < CheckpointS
            && vehicles.Select(Urgent).SequenceEqual(checkpoint!.Vehicles.Select(Urgent))
        )
        {
            return;
        }
        observe(checkpoint = new Checkpoint(NowS, TimeOfDay().ToUnixTimeMilliseconds(), Fingerprint, [.. vehicles]));
    }

    /// <summary>
    /// Gives every second of the gap a frame. Nothing is known of the drones that were flying, so they count as failed
    /// and relay nothing, as in any silence.
    /// </summary>
    private void FillGap(InterruptedFlight earlier, SensorFeeds feeds)
    {
        if (earlier.LastFrame is { } last)
        {
            accounts?.Restore(last.Charges);
            frames.Resume(last);
        }
        for (var timeS = (earlier.LastFrame?.TimeS + 1) ?? 0; timeS < FromS; timeS++)
        {
            accounts?.Advance(timeS, 1, []);
            frames.Begin(
                new Frame(timeS, new DroneSample[deployment.Vehicles.Count], feeds.Collect(timeS).Places)
                {
                    Charges = accounts?.Accounts ?? [],
                }
            );
        }
        observe(
            new Note(
                FromS,
                $"The flight goes on after {FromS - earlier.StoppedS:0} s without this program. For that time no drone "
                    + "counts as a relay, and how near they came to each other is not known"
            )
        );
    }

    /// <summary>Tells the new loop of the recall and the operator's orders that the old one had.</summary>
    private void RepeatOrders(InterruptedFlight earlier, Subject<RunEvent> events)
    {
        if (earlier.RecalledS is { } recalledS)
        {
            isEarly |= recalledS < deployment.Scenario.Run.DurationS && accounts?.IsOver != true;
            events.OnNext(new Recalled(NowS));
        }
        foreach (var order in earlier.Orders)
            events.OnNext(order with { TimeS = NowS });
    }
}
