using System.Buffers.Binary;

namespace SwarmControl.Mavlink.Wire;

/// <summary>A telemetry log: each frame after its big-endian Unix time in microseconds.</summary>
internal sealed class Tlog(Stream stream, Func<DateTimeOffset> now) : IDisposable
{
    private const int StampBytes = 8;

    private readonly MemoryStream pending = new();

    /// <summary>Why logging stopped, if it did. A full disk must not stop a flight, so nothing is thrown.</summary>
    public IOException? Fault { get; private set; }

    /// <summary>The whole records of a log. After damage it goes on from the next record that can be checked.</summary>
    public static IEnumerable<(DateTimeOffset Time, ReadOnlyMemory<byte> Frame)> Read(ReadOnlyMemory<byte> log)
    {
        var inStep = true;
        while (log.Length >= StampBytes + 3)
        {
            var (microseconds, rest) = (BinaryPrimitives.ReadUInt64BigEndian(log.Span), log[StampBytes..]);
            var length = Packet.Length(rest.Span);
            inStep =
                length > 0
                && length <= rest.Length
                && microseconds < 1UL << 53
                && (Checks(rest.Span[..length]) ?? inStep);
            if (inStep)
                yield return (DateTimeOffset.UnixEpoch.AddTicks((long)microseconds * 10), rest[..length]);
            log = inStep ? rest[length..] : log[1..];
        }

        static bool? Checks(ReadOnlySpan<byte> frame) =>
            Catalogue.Find(new Packet(frame).Id) is { } spec ? new Packet(frame).HasChecksumOf(spec) : null;
    }

    public void Append(ReadOnlySpan<byte> frame)
    {
        Span<byte> stamp = stackalloc byte[StampBytes];
        // Some readers take the lowest two bits as a link's number.
        BinaryPrimitives.WriteInt64BigEndian(stamp, ((now() - DateTimeOffset.UnixEpoch).Ticks / 10) & ~3);
        pending.Write(stamp);
        pending.Write(frame);
    }

    public void Flush()
    {
        try
        {
            if (Fault is null)
                pending.WriteTo(stream);
        }
        catch (IOException fault)
        {
            Fault = fault;
        }
        pending.SetLength(0);
    }

    public void Dispose()
    {
        Flush();
        stream.Dispose();
    }
}
