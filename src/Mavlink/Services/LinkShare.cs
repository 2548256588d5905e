using SwarmControl.Engine.Live.Setup;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Services;

/// <summary>The rates that fit one vehicle's share of a link. A quarter is left for commands and transfers.</summary>
internal readonly record struct LinkShare(Link Link, int Vehicles)
{
    /// <summary>PX4 needs two setpoints a second, and some will be lost.</summary>
    public const int MostTicksPerSetpoint = 3;

    public const double StatusHz = 0.5,
        LeastPositionHz = 1;

    private const double BestPositionHz = 5,
        BestStickHz = 4,
        LeastStickHz = 2;

    public double PositionHz =>
        Math.Min(BestPositionHz, (BytesPerS - StatusBytesPerS) / Link.FrameBytes<GlobalPositionInt>());

    /// <summary>Reports of a pilot's sticks, from what positions leave. Zero if they would be too few to use.</summary>
    public double StickHz =>
        (BytesPerS - StatusBytesPerS - (BestPositionHz * Link.FrameBytes<GlobalPositionInt>()))
            / Link.FrameBytes<RcChannels>()
            is >= LeastStickHz
                and var hertz
            ? Math.Min(BestStickHz, hertz)
            : 0;

    public int TicksPerSetpoint =>
        Math.Max(1, (int)Math.Ceiling(Link.FrameBytes<SetPositionTargetGlobalInt>() / Timing.TickS / BytesPerS));

    /// <summary>Whether the rates are those for a radio that cannot keep up.</summary>
    public bool IsCongested { get; init; }

    /// <summary>The share as the link is now.</summary>
    public LinkShare Present => this with { IsCongested = Link.IsCongested };

    private double BytesPerS =>
        ((1 - Link.QueueShare) * (IsCongested ? Link.CongestedShare : 1) * Link.BytesPerS / Vehicles)
        ?? double.PositiveInfinity;

    private double StatusBytesPerS =>
        Link.FrameBytes<Heartbeat>()
        + (
            StatusHz
            * (
                Link.FrameBytes<SysStatus>()
                + Link.FrameBytes<GpsRawInt>()
                + Link.FrameBytes<ExtendedSysState>()
                + Link.FrameBytes<EkfStatusReport>()
            )
        );
}
