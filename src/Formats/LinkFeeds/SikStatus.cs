using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Formats.LinkFeeds;

/// <summary>The RADIO_STATUS of a SiK radio. Other radios send the same message in units of their own.</summary>
internal static class SikStatus
{
    private const double StepsPerDb = 1.9,
        ZeroDbm = -127;

    private const byte Unknown = byte.MaxValue;

    private static readonly Sender Address = new(51, 68);

    /// <summary>
    /// The weaker of the two directions. Null for any other frame, and for a radio that has no partner.
    /// </summary>
    public static LinkQuality? Read(Packet packet)
    {
        // A radio that has lost its partner clears the remote figure, and goes on giving the last signal that it heard.
        if (packet.From != Address || !packet.Is(out RadioStatus status) || status.Remrssi == 0 || status.Rssi == 0)
            return null;
        var weaker = Math.Min(status.Rssi, status.Remrssi);
        return weaker == Unknown ? null : LinkQuality.Signal((weaker / StepsPerDb) + ZeroDbm);
    }
}
