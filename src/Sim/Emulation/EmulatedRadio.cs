using SwarmControl.Engine.Live;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Sim.Emulation;

/// <summary>
/// A SiK telemetry radio, at the vehicles' end of a transport. The two directions take turns in its air time, each has
/// a buffer that drops what does not fit, and the ground's radio reports its buffer once a second.
/// </summary>
/// <param name="bytesPerS">What both directions carry together.</param>
internal sealed class EmulatedRadio(ITransport inner, double bytesPerS, Clock clock) : ITransport
{
    /// <summary>What one at 57,600 baud carries, after its own framing.</summary>
    public const double UsualBytesPerS = 4608;

    private const int BufferBytes = 2048;

    private readonly Direction up = new(),
        down = new();
    private double airFreeS,
        reportS;
    private int reports;

    public string? Trouble => inner.Trouble;

    public void Poll(Receive receive)
    {
        inner.Poll(up.Add);
        airFreeS = Math.Max(airFreeS, clock.NowS - Clock.QuantumS);
        while (airFreeS < clock.NowS && up.HeldBytes + down.HeldBytes > 0)
        {
            var isUp = down.HeldBytes == 0 || (up.HeldBytes > 0 && up.ServedS <= down.ServedS);
            var (direction, other) = isUp ? (up, down) : (down, up);
            var (peer, bytes) = direction.Take();
            airFreeS += bytes.Length / bytesPerS;
            direction.ServedS += bytes.Length / bytesPerS;
            // Air time that a direction leaves unused is not saved for later.
            if (other.HeldBytes == 0)
                other.ServedS = direction.ServedS;
            if (isUp)
                receive(peer!, bytes);
            else
                inner.Send(peer, bytes);
        }
        if (clock.NowS >= reportS)
            Report();
    }

    public void Send(object? peer, ReadOnlySpan<byte> bytes) => down.Add(peer, bytes);

    public void Dispose() => inner.Dispose();

    private void Report()
    {
        reportS = clock.NowS + 1;
        Span<byte> frame = stackalloc byte[Packet.LongestBytes];
        var status = default(RadioStatus) with { Txbuf = (byte)(100 - (100 * up.HeldBytes / BufferBytes)) };
        inner.Send(null, frame[..Packet.Write(frame, status, new Sender(51, 68), (byte)reports++, v1: true)]);
    }

    private sealed class Direction
    {
        private readonly Queue<(object? Peer, byte[] Bytes)> frames = new();

        public int HeldBytes { get; private set; }

        /// <summary>The air time that it has had.</summary>
        public double ServedS { get; set; }

        public void Add(object? peer, ReadOnlySpan<byte> bytes)
        {
            if (HeldBytes + bytes.Length > BufferBytes)
                return;
            frames.Enqueue((peer, bytes.ToArray()));
            HeldBytes += bytes.Length;
        }

        public (object? Peer, byte[] Bytes) Take()
        {
            HeldBytes -= frames.Peek().Bytes.Length;
            return frames.Dequeue();
        }
    }
}
