using System.Runtime.CompilerServices;
using SwarmControl.Engine.Live;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Links;

/// <summary>Where a sender can be reached.</summary>
internal readonly record struct Peer(Link Link, object? End);

internal delegate void Hear(Peer peer, Packet packet);

/// <summary>
/// Frames over a transport: found in the bytes, checked and signed, logged, and kept within a budget.
/// </summary>
internal sealed class Link(string name, ITransport transport, Clock clock) : IDisposable
{
    /// <summary>The share of a budget that is kept for what waits its turn: requests and transfers.</summary>
    public const double QueueShare = 0.25;

    /// <summary>The share of a budget that is used while the radio cannot keep up.</summary>
    public const double CongestedShare = 0.7;

    /// <summary>This message holds a signing key in clear.</summary>
    private const int SetupSigningId = 256;

    private const double BurstS = 0.1,
        StaleS = 2;

    /// <summary>
    /// How long rates stay low after a radio's buffer was half full. Each try at full rate fills it again, and delays
    /// every command.
    /// </summary>
    private const double CongestedS = 120;

    /// <summary>Another station's frames are dropped when this many wait, so that ours are not held up.</summary>
    private const int MostWaitingToRelay = 4;

    /// <summary>
    /// The address of a SiK radio's status. Wi-Fi bridges, which are far faster, send it from others.
    /// </summary>
    private static readonly Sender SikRadio = new(51, 68);

    private readonly ConditionalWeakTable<object, List<byte>> partial = [];
    private readonly Queue<(double AtS, Func<int> Send)> waiting = new();
    private readonly byte[] sequences = new byte[256];
    private readonly SortedSet<byte> unsigned = [];
    private double allowance,
        queueAllowance,
        filledS,
        congestedUntilS;
    private bool isBudgetSettled;

    public string Name => name;

    public string? Trouble => transport.Trouble;

    /// <summary>What each direction may carry, or null for no limit.</summary>
    public double? BytesPerS { get; set; }

    /// <summary>Whether it was given no budget, and took a radio's on hearing one behind UDP or TCP.</summary>
    public bool IsBudgetAssumed { get; private set; }

    public bool IsCongested => clock.NowS < congestedUntilS;

    public Signing? Signing { get; init; }

    /// <summary>Goes into signatures, where each link of a station needs its own.</summary>
    public byte Number { get; init; }

    public Tlog? Log { get; set; }

    /// <summary>Frames dropped for a missing, wrong or replayed signature.</summary>
    public int Unverified { get; private set; }

    /// <summary>The systems whose heartbeats were dropped for having no signature at all.</summary>
    public IReadOnlyCollection<byte> UnsignedSystems => unsigned;

    /// <summary>Whether a frame that is sent in turn would go at once.</summary>
    public bool IsIdle => BytesPerS is null || (HasRoom && waiting.Count == 0);

    private bool HasRoom => allowance > 0 || queueAllowance > 0;

    /// <summary>
    /// Keeps the budget that the preflight checks. A radio that is first heard later changes nothing.
    /// </summary>
    public void SettleBudget() => isBudgetSettled = true;

    public int FrameBytes<T>()
        where T : unmanaged =>
        Packet.V2Header + Catalogue.Of<T>().BaseBytes + 2 + (Signing is null ? 0 : Packet.SignatureBytes);

    public void Poll(Hear hear)
    {
        transport.Poll((end, bytes) => Scan(end, bytes, hear));
        if (BytesPerS is not { } rate)
            return;
        var earned = (clock.NowS - filledS) * rate * (IsCongested ? CongestedShare : 1);
        allowance = Math.Min(rate * BurstS, allowance + earned);
        // What is sent first does not draw on this, so it cannot starve the queue.
        queueAllowance = Math.Min(QueueShare * rate * BurstS, queueAllowance + (QueueShare * earned));
        filledS = clock.NowS;
        while (HasRoom && waiting.TryDequeue(out var next))
        {
            // Whoever sent it has given up on it or sent it again.
            if (clock.NowS - next.AtS < StaleS)
                SendWaiting(next.Send);
        }
    }

    /// <summary>Sends in turn, as the budget allows.</summary>
    public void Send<T>(object? end, Sender from, T message)
        where T : unmanaged => SendInTurn(() => Write(end, from, message));

    /// <summary>Sends another station's frame unchanged and in turn, unless the link is busy.</summary>
    public void Relay(object? end, byte[] frame)
    {
        if (waiting.Count < MostWaitingToRelay)
            SendInTurn(() => Transmit(end, frame));
    }

    /// <summary>
    /// Sends ahead of all that waits. For heartbeats and setpoints, whose rates are chosen to fit the budget, and for
    /// the few commands that must not be late.
    /// </summary>
    public void SendFirst<T>(object? end, Sender from, in T message)
        where T : unmanaged => Write(end, from, message);

    public void Dispose() => transport.Dispose();

    private void SendInTurn(Func<int> send)
    {
        if (BytesPerS is null)
            send();
        else if (HasRoom && waiting.Count == 0)
            SendWaiting(send);
        else
            waiting.Enqueue((clock.NowS, send));
    }

    private void SendWaiting(Func<int> send) =>
        queueAllowance = Math.Max(queueAllowance - send(), -Packet.LongestBytes);

    private int Write<T>(object? end, Sender from, in T message)
        where T : unmanaged
    {
        Span<byte> frame = stackalloc byte[Packet.LongestBytes];
        var length = Packet.Write(frame, message, from, sequences[from.System]++, Signing is not null);
        return Transmit(end, frame[..(Signing?.Sign(frame, length, Number) ?? length)]);
    }

    private int Transmit(object? end, ReadOnlySpan<byte> frame)
    {
        allowance = Math.Max(allowance - frame.Length, -(BytesPerS ?? 0));
        Log?.Append(frame);
        transport.Send(end, frame);
        return frame.Length;
    }

    private void Scan(object end, ReadOnlySpan<byte> bytes, Hear hear)
    {
        var held = partial.GetOrCreateValue(end);
        var data = held.Count == 0 ? bytes : [.. held, .. bytes];
        while (Scanner.TryTake(ref data, out var packet))
        {
            // A radio adds its own status, and cannot sign it.
            var isRadio = packet.Is(out RadioStatus radio);
            if (isRadio && radio.Txbuf < 50)
                congestedUntilS = clock.NowS + CongestedS;
            if (isRadio && packet.From == SikRadio && BytesPerS is null && !isBudgetSettled)
                (BytesPerS, IsBudgetAssumed) = (LinkAddress.RadioBytesPerS(LinkAddress.UsualBaud), true);
            if (packet.Id == SetupSigningId)
                continue;
            if (!isRadio && Signing?.Accepts(packet) == false)
            {
                Unverified++;
                if (!packet.IsSigned && packet.Is(out Heartbeat _))
                    unsigned.Add(packet.From.System);
                continue;
            }
            Log?.Append(packet.Bytes);
            hear(new Peer(this, end), packet);
        }
        held.Clear();
        held.AddRange(data);
    }
}
