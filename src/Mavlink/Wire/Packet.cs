using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace SwarmControl.Mavlink.Wire;

internal readonly record struct Sender(byte System, byte Component);

/// <summary>One whole MAVLink 1 or 2 frame, viewed where it lies.</summary>
internal readonly ref struct Packet(ReadOnlySpan<byte> bytes)
{
    public const byte V1 = 0xFE,
        V2 = 0xFD,
        SignedFlag = 1;
    public const int V1Header = 6,
        V2Header = 10,
        SignatureBytes = 13,
        LongestBytes = 280;

    public ReadOnlySpan<byte> Bytes { get; } = bytes;

    public bool IsV2 => Bytes[0] == V2;

    public bool IsSigned => IsV2 && (Bytes[2] & SignedFlag) != 0;

    public byte Sequence => Bytes[IsV2 ? 4 : 2];

    public Sender From => IsV2 ? new(Bytes[5], Bytes[6]) : new(Bytes[3], Bytes[4]);

    public int Id => IsV2 ? Bytes[7] | (Bytes[8] << 8) | (Bytes[9] << 16) : Bytes[5];

    public ReadOnlySpan<byte> Payload => Bytes.Slice(Header, Bytes[1]);

    /// <summary>The system that it is for, or 0 for everyone.</summary>
    public byte Target =>
        Catalogue.Find(Id) is { TargetOffset: >= 0 and var offset } && offset < Payload.Length
            ? Payload[offset]
            : (byte)0;

    private int Header => IsV2 ? V2Header : V1Header;

    /// <summary>The length of the frame that starts with these three or more bytes, or -1 if none does.</summary>
    public static int Length(ReadOnlySpan<byte> start) =>
        start[0] switch
        {
            V1 => V1Header + start[1] + 2,
            V2 when (start[2] & ~SignedFlag) == 0 => V2Header + start[1] + 2 + (start[2] * SignatureBytes),
            _ => -1,
        };

    /// <summary>Writes a frame with room for <see cref="Signing"/> to follow, and returns its length so far.</summary>
    public static int Write<T>(
        Span<byte> into,
        in T message,
        Sender from,
        byte sequence,
        bool signed = false,
        bool v1 = false
    )
        where T : unmanaged
    {
        var spec = Catalogue.Of<T>();
        var whole = MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in message));
        var payload = whole[..(v1 ? spec.BaseBytes : Math.Max(1, whole.LastIndexOfAnyExcept((byte)0) + 1))];
        ReadOnlySpan<byte> header = v1
            ? [V1, (byte)payload.Length, sequence, from.System, from.Component, (byte)spec.Id]
            :
            [
                V2,
                (byte)payload.Length,
                signed ? SignedFlag : (byte)0,
                0,
                sequence,
                from.System,
                from.Component,
                (byte)spec.Id,
                0,
                0,
            ];
        header.CopyTo(into);
        payload.CopyTo(into[header.Length..]);
        var end = header.Length + payload.Length;
        BinaryPrimitives.WriteUInt16LittleEndian(into[end..], Crc.Of(into[1..end], spec.CrcExtra));
        return end + 2;
    }

    /// <summary>
    /// Decodes the message if it is of this kind. A cut payload is filled with zeros, and unknown extensions are left.
    /// </summary>
    public bool Is<T>(out T message)
        where T : unmanaged
    {
        message = default;
        if (Id != Catalogue.Of<T>().Id)
            return false;
        var whole = MemoryMarshal.AsBytes(new Span<T>(ref message));
        Payload[..Math.Min(Bytes[1], whole.Length)].CopyTo(whole);
        return true;
    }

    public bool HasChecksumOf(MessageSpec spec)
    {
        var end = Header + Bytes[1];
        return Crc.Of(Bytes[1..end], spec.CrcExtra) == BinaryPrimitives.ReadUInt16LittleEndian(Bytes[end..]);
    }
}
