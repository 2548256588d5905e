using System.Buffers.Binary;

namespace SwarmControl.Mavlink.Wire;

/// <summary>CRC-16/MCRF4XX, four bytes at a step.</summary>
internal static class Crc
{
    private static readonly ushort[] Table = Build();

    public static ushort Of(ReadOnlySpan<byte> bytes, byte last)
    {
        var table = Table;
        var crc = 0xFFFFu;
        for (; bytes.Length >= 4; bytes = bytes[4..])
        {
            crc ^= BinaryPrimitives.ReadUInt32LittleEndian(bytes);
            crc = (uint)(
                table[768 + (byte)crc]
                ^ table[512 + (byte)(crc >> 8)]
                ^ table[256 + (byte)(crc >> 16)]
                ^ table[crc >> 24]
            );
        }
        foreach (var next in bytes)
            crc = (crc >> 8) ^ table[(byte)(crc ^ next)];
        return (ushort)((crc >> 8) ^ table[(byte)(crc ^ last)]);
    }

    /// <summary>Entry 256 k + b is the effect of the byte b followed by k zero bytes.</summary>
    private static ushort[] Build()
    {
        var table = new ushort[1024];
        for (var i = 0; i < table.Length; i++)
        {
            var crc = i % 256;
            for (var bit = 0; bit < 8 * (1 + (i / 256)); bit++)
                crc = (crc >> 1) ^ ((crc & 1) * 0x8408);
            table[i] = (ushort)crc;
        }
        return table;
    }
}
