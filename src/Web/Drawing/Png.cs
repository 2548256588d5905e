using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace SwarmControl.Web.Drawing;

/// <summary>Writes the one kind of PNG that relief needs (ISO/IEC 15948, colour type 4).</summary>
internal static class Png
{
    private const byte BitsPerSample = 8,
        GreyWithAlpha = 4,
        NoFilter = 0;

    /// <param name="pixels">A byte of grey and a byte of opacity for each pixel, row after row from the top.</param>
    public static byte[] GreyAndAlpha(int width, byte[] pixels)
    {
        using var data = new MemoryStream();
        using (var deflated = new ZLibStream(data, CompressionLevel.Optimal, leaveOpen: true))
        {
            foreach (var row in pixels.Chunk(2 * width))
                deflated.Write([NoFilter, .. row]);
        }
        var height = (uint)(pixels.Length / (2 * width));
        return
        [
            0x89,
            .. "PNG\r\n\u001a\n"u8,
            .. Chunk("IHDR"u8, [.. Number((uint)width), .. Number(height), BitsPerSample, GreyWithAlpha, 0, 0, 0]),
            .. Chunk("IDAT"u8, data.ToArray()),
            .. Chunk("IEND"u8, []),
        ];
    }

    private static byte[] Chunk(ReadOnlySpan<byte> type, byte[] data)
    {
        byte[] body = [.. type, .. data];
        return [.. Number((uint)data.Length), .. body, .. Number(Crc32.HashToUInt32(body))];
    }

    private static byte[] Number(uint value)
    {
        var bytes = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }
}
