using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Services;

/// <summary>
/// One attempt to send a list. The vehicle drives it: we answer every request once, in either form, repeats too.
/// </summary>
internal sealed class Upload(Vehicle vehicle, ListKind kind, IReadOnlyList<MissionItem> items)
{
    /// <summary>ArduPilot repeats a request each second, for eight.</summary>
    private const double PatienceS = 8,
        LastAckS = 3;

    private int asked = -1;
    private double askedS;
    private MissionResult? result;

    private bool SentLast => asked == items.Count - 1;

    /// <summary>
    /// Says whether the vehicle may now hold the whole list. The last acknowledgement can be lost, so only reading back
    /// can tell.
    /// </summary>
    /// <exception cref="RefusedException">The vehicle objects to the list itself.</exception>
    public async Task<bool> Run()
    {
        using var plain = vehicle.On<MissionRequest>(request => Answer(request.MissionType, request.Seq));
        using var exact = vehicle.On<MissionRequestInt>(request => Answer(request.MissionType, request.Seq));
        using var ending = vehicle.On<MissionAck>(Hear);
        var clock = vehicle.Clock;
        for (var attempt = 0; attempt < Vehicle.Attempts && asked < 0 && result is null; attempt++)
        {
            vehicle.Send(new MissionCount((ushort)items.Count, vehicle.Id, vehicle.Address.Component, kind));
            if (!await clock.Until(() => asked >= 0 || result is not null, vehicle.RoundTrip.TimeoutS))
                vehicle.RoundTrip.Missed();
        }
        await clock.Until(() =>
            result is not null || clock.NowS - askedS > (SentLast ? LastAckS : PatienceS) + vehicle.RoundTrip.TimeoutS
        );

        if (result is null or MissionResult.Accepted or MissionResult.Cancelled or MissionResult.Denied)
            return SentLast;
        var what =
            result == MissionResult.NoSpace || asked < 0
                ? $"its {items.Count} items"
                : $"item {asked} ({items[asked].Command})";
        throw new RefusedException(
            $"{vehicle} refused its {StoredLists.Name(kind)}: {result} for {what}. What it holds now is unknown; "
                + "do not fly it"
        );
    }

    private void Answer(ListKind type, ushort seq)
    {
        if (type != kind || seq >= items.Count)
            return;
        (asked, askedS) = (Math.Max(asked, seq), vehicle.Clock.NowS);
        // "Current" stays 0: on ArduPilot 2 or 3 is an order to fly there at once.
        vehicle.Send(
            items[seq].ToWire(seq, kind) with
            {
                TargetSystem = vehicle.Id,
                TargetComponent = vehicle.Address.Component,
            }
        );
    }

    /// <summary>A wrong sequence or a bare error is what a repeated frame earns, and the transfer goes on.</summary>
    private void Hear(MissionAck ack)
    {
        if (
            ack.MissionType != kind
            || ack.Type is MissionResult.InvalidSequence or MissionResult.Error
            || (ack.Type == MissionResult.Accepted && !SentLast)
        )
        {
            return;
        }

        result ??= ack.Type;
    }
}
