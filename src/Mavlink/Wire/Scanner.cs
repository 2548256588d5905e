namespace SwarmControl.Mavlink.Wire;

/// <summary>Finds frames in bytes that may hold noise, boot text or the ends of broken frames.</summary>
internal static class Scanner
{
    /// <summary>Takes the next frame off the front. When there is none, what is left may be the start of one.</summary>
    public static bool TryTake(scoped ref ReadOnlySpan<byte> data, out Packet packet)
    {
        for (; data.IndexOfAny(Packet.V1, Packet.V2) is >= 0 and var start; data = data[1..])
        {
            data = data[start..];
            var length = data.Length < 3 ? int.MaxValue : Packet.Length(data);
            if (length < 0)
                continue;
            if (length > data.Length)
            {
                // A marker in noise must not hold up the good frames that have come after it.
                if (HidesFrame(data, data.Length))
                    continue;
                packet = default;
                return false;
            }

            packet = new Packet(data[..length]);
            if (Catalogue.Find(packet.Id) is { } spec ? !packet.HasChecksumOf(spec) : !IsPlausible(data, length))
                continue;
            data = data[length..];
            return true;
        }
        data = default;
        packet = default;
        return false;
    }

    /// <summary>
    /// A message that we do not know has no checksum that we can test, so it must end where another starts and swallow
    /// none.
    /// </summary>
    private static bool IsPlausible(ReadOnlySpan<byte> data, int length) =>
        (length == data.Length || data[length] is Packet.V1 or Packet.V2) && !HidesFrame(data, length);

    private static bool HidesFrame(ReadOnlySpan<byte> data, int length)
    {
        for (var i = 1; i < length && i + 3 <= data.Length; i++)
        {
            if (Packet.Length(data[i..]) is not (> 0 and var inner) || i + inner > data.Length)
                continue;
            var packet = new Packet(data.Slice(i, inner));
            if (Catalogue.Find(packet.Id) is { } spec && packet.HasChecksumOf(spec))
                return true;
        }
        return false;
    }
}
