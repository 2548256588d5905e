using System.Buffers.Binary;
using System.Security.Cryptography;

namespace SwarmControl.Mavlink.Wire;

/// <summary>
/// MAVLink 2 signatures under one key, with replay protection. Share one among links, so a frame cannot be replayed on
/// another.
/// </summary>
/// <param name="now">The wall clock, which every frame is stamped from anew.</param>
internal sealed class Signing(byte[] key, Func<DateTimeOffset> now)
{
    public const int KeyBytes = 32;

    private const int HashBytes = 6;
    private const long NewStreamLagTicks = 6_000_000;

    private static readonly DateTimeOffset Epoch = new(2015, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly Dictionary<(Sender, byte Link), long> streams = [];
    private long latest;

    /// <summary>In ticks of 10 µs.</summary>
    private long NowTicks => (now() - Epoch).Ticks / 100;

    /// <summary>Appends a signature to a frame that was written as signed, and returns the new length.</summary>
    public int Sign(Span<byte> frame, int length, byte link)
    {
        latest = Math.Max(latest + 1, NowTicks);
        BinaryPrimitives.WriteInt64LittleEndian(frame[length..], (latest << 8) | link);
        Hash(frame[..(length + 7)], frame[(length + 7)..]);
        return length + Packet.SignatureBytes;
    }

    /// <summary>
    /// Whether a frame is signed with our key, and is newer than any before it. Only such a frame moves a clock.
    /// </summary>
    public bool Accepts(Packet packet)
    {
        if (!packet.IsSigned)
            return false;
        Span<byte> expected = stackalloc byte[HashBytes];
        Hash(packet.Bytes[..^HashBytes], expected);
        if (!CryptographicOperations.FixedTimeEquals(expected, packet.Bytes[^HashBytes..]))
            return false;

        var block = BinaryPrimitives.ReadInt64LittleEndian(packet.Bytes[^Packet.SignatureBytes..]);
        var (stream, stamp) = ((packet.From, (byte)block), (block >> 8) & 0xFFFF_FFFF_FFFF);
        if (
            streams.TryGetValue(stream, out var last)
                ? stamp <= last
                : stamp < Math.Max(latest, NowTicks) - NewStreamLagTicks
        )
        {
            return false;
        }

        (streams[stream], latest) = (stamp, Math.Max(latest, stamp));
        return true;
    }

    private void Hash(ReadOnlySpan<byte> signed, Span<byte> into)
    {
        Span<byte> input = stackalloc byte[KeyBytes + Packet.LongestBytes],
            hash = stackalloc byte[SHA256.HashSizeInBytes];
        key.CopyTo(input);
        signed.CopyTo(input[KeyBytes..]);
        SHA256.HashData(input[..(KeyBytes + signed.Length)], hash);
        hash[..HashBytes].CopyTo(into);
    }
}
