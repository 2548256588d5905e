using SwarmControl.Engine.Live;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Services;

/// <summary>
/// PX4 takes a plain upload into a second buffer, and changes over at the last item. It acknowledges that item again
/// if it is repeated, and only if the change was made.
/// </summary>
internal sealed class BufferedUpload(Vehicle vehicle, IReadOnlyList<MissionItem> items, Func<bool> mayGoOn)
    : AtomicUpload(vehicle, items, mayGoOn)
{
    /// <summary>PX4 abandons a transfer after 5 s without an item. No other can begin until then.</summary>
    public const double AbandonS = 6;

    /// <summary>The last item that was asked for and the last that was sent, where -1 is the count.</summary>
    private int asked = -1,
        sent = -2;
    private double sentS,
        advancedS;
    private bool isAskedAgain;
    private MissionResult? result;

    private bool SentLast => sent == Items.Count - 1;

    public override async Task<bool> Run()
    {
        using var plain = Vehicle.On<MissionRequest>(request => Hear(request.MissionType, request.Seq));
        using var exact = Vehicle.On<MissionRequestInt>(request => Hear(request.MissionType, request.Seq));
        using var ending = Vehicle.On<MissionAck>(Hear);
        for (advancedS = NowS; NowS - advancedS < 2 * AbandonS; await Vehicle.Clock.Delay(Clock.QuantumS))
        {
            if (result is not null || (!MayGoOn && !SentLast))
                break;
            // The vehicle repeats its requests, but not its acknowledgement.
            var isUnanswered = (asked < 0 || SentLast) && NowS - sentS > Vehicle.RoundTrip.TimeoutS;
            if (asked > sent || isAskedAgain || isUnanswered)
                SendAsked();
        }
        return result == MissionResult.Accepted && SentLast;
    }

    private void SendAsked()
    {
        var (commits, component) = (asked == Items.Count - 1, Vehicle.Address.Component);
        if (!MaySend(commits))
            return;
        if (asked < 0)
            Send(new MissionCount((ushort)Items.Count, Vehicle.Id, component, ListKind.Mission), commits);
        else
            Send(ItemOnWire(asked) with { TargetSystem = Vehicle.Id, TargetComponent = component }, commits);
        (sent, sentS, isAskedAgain) = (asked, NowS, false);
    }

    /// <summary>A request out of turn belongs to an earlier transfer, which must not be given these items.</summary>
    private void Hear(ListKind kind, ushort seq)
    {
        if (kind != ListKind.Mission)
            return;
        if (seq == sent + 1 && seq > asked && seq < Items.Count)
            (asked, advancedS) = (seq, NowS);
        else if (seq == asked && NowS - sentS > Vehicle.RoundTrip.MeanS)
            isAskedAgain = true;
    }

    /// <summary>A bare error is what a repeated count earns, and the transfer goes on.</summary>
    private void Hear(MissionAck ack)
    {
        if (ack.MissionType == ListKind.Mission && (ack.Type != MissionResult.Error || SentLast))
            result ??= ack.Type;
    }
}
