namespace SwarmControl.Mavlink.Services;

/// <summary>How long to wait for a vehicle's answer, learnt from earlier ones as TCP does (RFC 6298).</summary>
internal sealed class RoundTrip
{
    private const double LeastS = 0.3,
        MostS = 5;

    private double spreadS;

    public double MeanS { get; private set; }

    public double TimeoutS { get; private set; } = 0.6;

    /// <summary>Only for a first attempt: the answer to a repeat may belong to either.</summary>
    public void Answered(double seconds)
    {
        (spreadS, MeanS) =
            MeanS == 0
                ? (seconds / 2, seconds)
                : (spreadS + ((Math.Abs(MeanS - seconds) - spreadS) / 4), MeanS + ((seconds - MeanS) / 8));
        TimeoutS = Math.Clamp(MeanS + Math.Max(0.1, 4 * spreadS), LeastS, MostS);
    }

    /// <summary>Backs off gently, since on a radio silence more often means loss than congestion.</summary>
    public void Missed() => TimeoutS = Math.Min(MostS, TimeoutS * 1.15);
}
