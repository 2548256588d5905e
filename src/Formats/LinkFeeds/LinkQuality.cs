namespace SwarmControl.Formats.LinkFeeds;

/// <summary>
/// What a feed says of a link. Of two interfaces, the one with the later value is taken to be in use.
/// </summary>
internal enum Evidence
{
    Down,

    /// <summary>It loses so many packets that its margin is taken to be zero.</summary>
    Lossy,

    /// <summary>It is up, and its margin is not known.</summary>
    Up,
    SignalDbm,
    MarginDb,
}

/// <param name="Decibels">The signal or the margin, where the evidence is one of those.</param>
internal readonly record struct LinkQuality(Evidence Evidence, double Decibels = 0)
{
    /// <summary>
    /// A link that delivers no more than this share of packets is at its sensitivity. Delivery falls from nearly all to
    /// nearly none within a few decibels there, and above that says nothing of the margin.
    /// </summary>
    private const double LossyShare = 0.5;

    /// <summary>Below the sensitivity of any radio.</summary>
    private const double WeakestDbm = -200;

    public static LinkQuality Down => new(Evidence.Down);

    public static LinkQuality Up => new(Evidence.Up);

    public static LinkQuality Delivering(double share) => new(share <= LossyShare ? Evidence.Lossy : Evidence.Up);

    /// <summary>Null for a number that cannot be dBm. Drivers give 0 for none, and some give a per cent.</summary>
    public static LinkQuality? Signal(double dbm) => dbm is >= WeakestDbm and < 0 ? new(Evidence.SignalDbm, dbm) : null;

    /// <summary>Of two ways between the same radios, as by two interfaces, the one that carries the traffic.</summary>
    public LinkQuality OrBetter(LinkQuality other) =>
        (other.Evidence, other.Decibels).CompareTo((Evidence, Decibels)) > 0 ? other : this;
}
