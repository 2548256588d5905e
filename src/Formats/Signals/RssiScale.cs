namespace SwarmControl.Formats.Signals;

/// <summary>Turns a radio's own counts into dBm.</summary>
internal sealed record RssiScale(double DbPerCount, double ZeroDbm)
{
    public const string Hint = "give --rssi-scale sik, or --rssi-scale DB_PER_COUNT,DBM_AT_ZERO";

    /// <summary>The approximation for the Si1000 in ArduPilot's manual, "SiK Radio: Advanced Configuration".</summary>
    public static RssiScale Sik { get; } = new(1 / 1.9, -127);

    /// <summary>MAVLink marks an unknown with 255, and a SiK reports 0 for a radio that it has lost.</summary>
    public static bool IsKnown(double count) => count is not (0 or byte.MaxValue);

    public double? Dbm(double count) => IsKnown(count) ? ZeroDbm + (DbPerCount * count) : null;
}
