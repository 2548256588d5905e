using SwarmControl.Engine;
using SwarmControl.Engine.Live;
using SwarmControl.Mavlink.Links;

namespace SwarmControl.Sim.Emulation;

/// <summary>A link's loss, delay, duplication and reordering, in each direction. The shares are of frames.</summary>
internal sealed record Impairment(double Drop = 0, double DelayS = 0, double Repeat = 0, double Reorder = 0);

internal sealed class ImpairedTransport(ITransport inner, Impairment impairment, Clock clock, long seed) : ITransport
{
    /// <summary>The most that a reordered or repeated frame comes after its time.</summary>
    private const double LateS = 0.3;

    private readonly SeededRandom random = new(seed, "impairment");
    private readonly PriorityQueue<(bool IsInbound, object? Peer, byte[] Bytes), (double DueS, long Order)> held =
        new();
    private long order;

    public string? Trouble => inner.Trouble;

    public void Poll(Receive receive)
    {
        inner.Poll((peer, bytes) => Hold(true, peer, bytes));
        while (held.TryPeek(out var next, out var rank) && rank.DueS <= clock.NowS)
        {
            held.Dequeue();
            if (next.IsInbound)
                receive(next.Peer!, next.Bytes);
            else
                inner.Send(next.Peer, next.Bytes);
        }
    }

    public void Send(object? peer, ReadOnlySpan<byte> bytes) => Hold(false, peer, bytes);

    public void Dispose() => inner.Dispose();

    private void Hold(bool isInbound, object? peer, ReadOnlySpan<byte> bytes)
    {
        if (random.Next() < impairment.Drop)
            return;
        var (frame, dueS) = ((isInbound, peer, bytes.ToArray()), clock.NowS + impairment.DelayS);
        held.Enqueue(frame, (dueS + (random.Next() < impairment.Reorder ? random.Between(0, LateS) : 0), order++));
        if (random.Next() < impairment.Repeat)
            held.Enqueue(frame, (dueS + random.Between(0, LateS), order++));
    }
}
