using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Sim.Emulation;

/// <summary>How a firmware handles a mission upload.</summary>
/// <param name="Store">Returns an item as the firmware stores it, and the result code.</param>
/// <param name="WritesInPlace">
/// Whether an interrupted upload leaves part of each list, as on ArduPilot, or the old one, as on PX4.
/// </param>
internal sealed record UploadBehaviour(
    int Capacity,
    double RepeatS,
    double GiveUpS,
    bool WritesInPlace,
    Func<MissionItemInt, (MissionItemInt Item, MissionResult Result)> Store
);

/// <summary>The vehicle's side of the mission protocol.</summary>
internal sealed class ListStore(EmulatedVehicle vehicle, UploadBehaviour behaviour)
{
    private readonly Dictionary<ListKind, List<MissionItemInt>> lists = new()
    {
        [ListKind.Mission] = [],
        [ListKind.Fence] = [],
        [ListKind.Rally] = [],
    };
    private (ListKind Kind, int Count, List<MissionItemInt> Items)? upload;
    private Sender partner;
    private int received;
    private double askedS,
        heardS;

    public double StoredS { get; private set; } = double.NegativeInfinity;

    /// <summary>Whether the firmware's own check of the mission has passed.</summary>
    public bool IsMissionValid { get; set; } = true;

    public IReadOnlyList<MissionItemInt> this[ListKind kind] => lists[kind];

    /// <summary>Replaces the whole mission at once, as a file does.</summary>
    public void Replace(IEnumerable<MissionItemInt> items) =>
        lists[ListKind.Mission] = [.. items.Select(item => Placed(behaviour.Store(item).Item))];

    public void Tick()
    {
        if (upload is not var (kind, _, _))
            return;
        if (vehicle.NowS - heardS > behaviour.GiveUpS)
        {
            upload = null;
            if (behaviour.WritesInPlace)
                Ack(kind, MissionResult.Cancelled);
        }
        else if (vehicle.NowS - askedS >= behaviour.RepeatS)
        {
            AskNext();
        }
    }

    public void Receive(Packet packet)
    {
        if (packet.Is(out MissionCount count) && lists.ContainsKey(count.MissionType))
        {
            partner = packet.From;
            Open(count);
        }
        else if (packet.Is(out MissionItemInt item))
        {
            Take(item);
        }
        else if (
            packet.Is(out MissionRequestList list)
            && lists.TryGetValue(list.MissionType, out var all)
            && upload is null
        )
        {
            vehicle.Send(
                new MissionCount((ushort)all.Count, packet.From.System, packet.From.Component, list.MissionType)
            );
        }
        else if (
            packet.Is(out MissionRequestInt request)
            && lists.TryGetValue(request.MissionType, out var items)
            && request.Seq < items.Count
        )
        {
            vehicle.Send(
                items[request.Seq] with
                {
                    TargetSystem = packet.From.System,
                    TargetComponent = packet.From.Component,
                }
            );
        }
        else if (packet.Is(out MissionSetCurrent current) && current.Seq < lists[ListKind.Mission].Count)
        {
            vehicle.Navigator.Item = current.Seq;
            vehicle.Streams.Emit(Streams.CurrentId);
        }
    }

    private void Open(MissionCount count)
    {
        if (count.Count > behaviour.Capacity || (upload is { Items.Count: > 0 } && !behaviour.WritesInPlace))
        {
            Ack(count.MissionType, count.Count > behaviour.Capacity ? MissionResult.NoSpace : MissionResult.Error);
            return;
        }
        (upload, heardS) = ((count.MissionType, count.Count, []), vehicle.NowS);
        AskNext();
    }

    private void Take(MissionItemInt item)
    {
        if (upload is not var (kind, _, items) || kind != item.MissionType)
        {
            // The last item again, after a lost acknowledgement.
            var isRepeat = !behaviour.WritesInPlace && item.Seq + 1 == received;
            Ack(item.MissionType, isRepeat ? MissionResult.Accepted : MissionResult.Error);
        }
        else if (item.Seq != items.Count)
        {
            if (behaviour.WritesInPlace)
                Ack(kind, MissionResult.InvalidSequence);
        }
        else if (behaviour.Store(item) is var (stored, result) && result != MissionResult.Accepted)
        {
            upload = null;
            Ack(kind, result);
        }
        else
        {
            items.Add(Placed(stored));
            heardS = vehicle.NowS;
            AskNext();
        }
    }

    /// <summary>ArduPilot's first item is always home.</summary>
    private MissionItemInt Placed(MissionItemInt item)
    {
        var home = vehicle.Reported(vehicle.Home);
        return item.MissionType == ListKind.Mission && item.Seq < vehicle.Dialect.FirstItem
            ? new MissionItem(Command.Waypoint, 0, home.LatDeg, home.LonDeg, home.AmslM).ToWire(0, ListKind.Mission)
            : item;
    }

    private void AskNext()
    {
        var (kind, count, items) = upload!.Value;
        if (behaviour.WritesInPlace && kind != ListKind.Fence)
            lists[kind] = [.. items, .. lists[kind].Take(count).Skip(items.Count)];
        (askedS, received) = (vehicle.NowS, items.Count);
        if (items.Count == count)
        {
            (lists[kind], upload, StoredS) = (items, null, vehicle.NowS);
            Ack(kind, MissionResult.Accepted);
            if (kind == ListKind.Mission)
                vehicle.CheckMission();
        }
        else if (behaviour.WritesInPlace || items.Count == 0)
        {
            vehicle.Send(new MissionRequest((ushort)items.Count, partner.System, partner.Component, kind));
        }
        else
        {
            vehicle.Send(new MissionRequestInt((ushort)items.Count, partner.System, partner.Component, kind));
        }
    }

    private void Ack(ListKind kind, MissionResult result) =>
        vehicle.Send(new MissionAck(partner.System, partner.Component, result, kind));
}
