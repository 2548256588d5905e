using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Services;

/// <summary>A vehicle's mission, fence and rally points. An upload counts only once it has been read back.</summary>
internal sealed class StoredLists(Vehicle vehicle)
{
    private const int Rounds = 5;

    /// <summary>Longer than either autopilot waits before it abandons a transfer.</summary>
    private const double AbandonS = 9;

    private ushort fileSequence;

    private byte Component => vehicle.Address.Component;

    /// <summary>Replaces a list, reads it back and compares.</summary>
    /// <exception cref="RefusedException">What the vehicle now holds is not known, and must not be flown.</exception>
    public async Task Replace(ListKind kind, IReadOnlyList<MissionItem> items)
    {
        var (sent, fault) = (vehicle.Autopilot.ForUpload(kind, items), "");
        for (var round = 0; round < Rounds; round++)
        {
            if (round > 0)
                await vehicle.Clock.Delay(AbandonS);
            if (!await new Upload(vehicle, kind, sent).Run())
                fault = "the transfer stalled";
            else if (await Download(kind) is not { } stored)
                fault = "it could not be read back";
            else if (Difference(kind, sent, stored) is { } difference)
                fault = difference;
            else
                return;
        }
        throw new RefusedException(
            $"{vehicle} did not take its {Name(kind)} in {Rounds} tries: {fault}. What it holds now is unknown; "
                + "do not fly it"
        );
    }

    /// <summary>
    /// Null when the transfer breaks off. A stale item is dropped, and an item is asked for again only on a timer.
    /// </summary>
    public async Task<List<MissionItem>?> Download(ListKind kind)
    {
        if (
            await vehicle.Ask(new MissionRequestList(vehicle.Id, Component, kind), (MissionCount count) =>
                count.MissionType == kind
            )
            is not { } total
        )
        {
            return null;
        }

        List<MissionItem> items = [];
        while (items.Count < total.Count)
        {
            var request = new MissionRequestInt((ushort)items.Count, vehicle.Id, Component, kind);
            if (
                await vehicle.Ask(request, (MissionItemInt item) => item.MissionType == kind && item.Seq == request.Seq)
                is not { } next
            )
            {
                return null;
            }

            items.Add(next.ToItem());
        }
        vehicle.Send(new MissionAck(vehicle.Id, Component, MissionResult.Accepted, kind));
        return items;
    }

    /// <summary>
    /// Whether its mission has as many items as these, and the same one at an index. PX4 does not answer out of order.
    /// </summary>
    public async Task<bool> HoldsMission(IReadOnlyList<MissionItem> items, int index)
    {
        const ListKind kind = ListKind.Mission;
        var total = await vehicle.Ask(new MissionRequestList(vehicle.Id, Component, kind), (MissionCount count) =>
            count.MissionType == kind
        );
        return total?.Count == items.Count
            && await vehicle.Ask(
                new MissionRequestInt((ushort)index, vehicle.Id, Component, kind),
                (MissionItemInt item) => item.MissionType == kind && item.Seq == index
            )
                is { } stored
            && Same(kind, items[index], stored.ToItem());
    }

    /// <summary>Requests in a file transfer take the even numbers, and their answers the odd ones.</summary>
    public ushort NextFileSequence() => fileSequence += 2;

    /// <summary>An autopilot keeps its old index through an upload, and would skip the first items.</summary>
    public async Task Rewind()
    {
        var first = vehicle.Autopilot.FirstItem;
        if (
            await vehicle.Ask(new MissionSetCurrent(first, vehicle.Id, Component), (MissionCurrent current) =>
                current.Seq == first
            )
            is null
        )
        {
            throw new RefusedException($"{vehicle} would not go back to the first item of its mission");
        }
    }

    public static string Name(ListKind kind) =>
        kind switch
        {
            ListKind.Mission => "mission",
            ListKind.Fence => "fence",
            _ => "rally points",
        };

    private static bool Same(ListKind kind, MissionItem sent, MissionItem stored)
    {
        if (sent.Command != stored.Command)
            return false;
        if (sent.Command == Command.ChangeSpeed)
            return Math.Abs(sent.Param2 - stored.Param2) < 0.01;
        if (sent.Frame == MavFrame.Mission)
            return sent.Param1.Equals(stored.Param1) && sent.Param2.Equals(stored.Param2);
        var samePlace = Math.Abs(sent.LatDeg - stored.LatDeg) < 2e-7 && Math.Abs(sent.LonDeg - stored.LonDeg) < 2e-7;
        // Autopilots keep altitudes to the centimetre, those of rally points to the metre, and none for a fence.
        var sameHeight =
            kind == ListKind.Fence
            || (
                sent.Frame.IsAboveHome() == stored.Frame.IsAboveHome()
                && Math.Abs(sent.AltM - stored.AltM) < (kind == ListKind.Rally ? 1 : 0.02)
            );
        return samePlace
            && sameHeight
            && (
                sent.Command is not (Command.Waypoint or Command.KeepInVertex or Command.KeepOutVertex)
                || Math.Abs(sent.Param1 - stored.Param1) < 1
            );
    }

    private string? Difference(ListKind kind, IReadOnlyList<MissionItem> sent, List<MissionItem> stored)
    {
        var home = kind == ListKind.Mission ? vehicle.Autopilot.FirstItem : 0;
        if (Math.Max(home, sent.Count) != Math.Max(home, stored.Count))
            return $"it holds {stored.Count} items of {sent.Count}";
        return Enumerable
            .Range(0, sent.Count)
            .Skip(home)
            .Where(i => !Same(kind, sent[i], stored[i]))
            .Select(i => $"item {i} reads back as {stored[i]}")
            .FirstOrDefault();
    }
}
