using System.Runtime.CompilerServices;
using SwarmControl.Engine.Live;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Links;

/// <summary>Where a sender can be reached.</summary>
internal readonly record struct Peer(Link Link, object End);

internal delegate void Hear(Peer peer, Packet packet);

/// <summary>
/// Frames over a transport: found in the bytes, checked and signed, logged, and kept within a budget.
/// </summary>
internal sealed class Link(string name, ITransport transport, Clock clock) : IDisposable
{
    /// <summary>This message holds a signing key in clear.</summary>
    private const int SetupSigningId = 256;

    private const double BurstS = 0.1,
        StaleS = 2,
        RadioReportS = 3;

    private readonly ConditionalWeakTable<object, List<byte>> partial = [];
    private readonly Queue<(double AtS, Action Send)> waiting = new();
    private readonly byte[] sequences = new byte[256];
    private double allowance,
        filledS,
        congestedUntilS;

    public string Name => name;

    public string? Trouble => transport.Trouble;

    /// <summary>What each direction may carry, or null for no limit.</summary>
    public double? BytesPerS { get; init; }

    public Signing? Signing { get; init; }

    /// <summary>Goes into signatures, where each link of a station needs its own.</summary>
    public byte Number { get; init; }

    public Tlog? Log { get; set; }

    /// <summary>Frames dropped for a missing, wrong or replayed signature.</summary>
    public int Unverified { get; private set; }

    public int FrameBytes<T>()
        where T : unmanaged =>
        Packet.V2Header + Catalogue.Of<T>().BaseBytes + 2 + (Signing is null ? 0 : Packet.SignatureBytes);

    public void Poll(Hear hear)
    {
        transport.Poll((end, bytes) => Scan(end, bytes, hear));
        if (BytesPerS is not { } rate)
            return;
        allowance = Math.Min(
            rate * BurstS,
            allowance + ((clock.NowS - filledS) * rate * (clock.NowS < congestedUntilS ? 0.7 : 1))
        );
        filledS = clock.NowS;
        while (allowance > 0 && waiting.TryDequeue(out var next))
        {
            // Whoever sent it has given up on it or sent it again.
            if (clock.NowS - next.AtS < StaleS)
                next.Send();
        }
    }

    /// <summary>Sends in turn, as the budget allows.</summary>
    public void Send<T>(object? end, Sender from, T message)
        where T : unmanaged
    {
        if (BytesPerS is null || (allowance > 0 && waiting.Count == 0))
            SendFirst(end, from, message);
        else
            waiting.Enqueue((clock.NowS, () => SendFirst(end, from, message)));
    }

    /// <summary>
    /// Sends ahead of all that waits. For heartbeats and setpoints, whose rates are chosen to fit the budget.
    /// </summary>
    public void SendFirst<T>(object? end, Sender from, in T message)
        where T : unmanaged
    {
        Span<byte> frame = stackalloc byte[Packet.LongestBytes];
        var length = Packet.Write(frame, message, from, sequences[from.System]++, Signing is not null);
        length = Signing?.Sign(frame, length, Number) ?? length;
        allowance = Math.Max(allowance - length, -(BytesPerS ?? 0));
        Log?.Append(frame[..length]);
        transport.Send(end, frame[..length]);
    }

    public void Dispose() => transport.Dispose();

    private void Scan(object end, ReadOnlySpan<byte> bytes, Hear hear)
    {
        var held = partial.GetOrCreateValue(end);
        var data = held.Count == 0 ? bytes : [.. held, .. bytes];
        while (Scanner.TryTake(ref data, out var packet))
        {
            // A radio adds its own status, and cannot sign it.
            var isRadio = packet.Is(out RadioStatus radio);
            if (isRadio && radio.Txbuf < 50)
                congestedUntilS = clock.NowS + RadioReportS;
            if (packet.Id == SetupSigningId)
                continue;
            if (!isRadio && Signing?.Accepts(packet) == false)
            {
                Unverified++;
                continue;
            }
            Log?.Append(packet.Bytes);
            hear(new Peer(this, end), packet);
        }
        held.Clear();
        held.AddRange(data);
    }
}
