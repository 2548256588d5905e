using MathNet.Numerics.Distributions;

namespace SwarmControl.Sim.Calibration;

/// <summary>The signals that a receiver measures truly.</summary>
/// <param name="FloorDbm">Under this the link is down, and nothing is logged: the readings are truncated.</param>
/// <param name="CeilingDbm">A reading over this says only that the signal was at least this: it is censored.</param>
internal readonly record struct ReceiverWindow(double FloorDbm, double CeilingDbm);

/// <summary>The part of a standard normal above a cut: its share of the whole, and its first four moments.</summary>
internal readonly record struct NormalTail(double Share, double M1, double M2, double M3, double M4)
{
    /// <summary>Further out than this, in standard deviations, the moments are lost to rounding.</summary>
    private const double FurthestCut = 8;

    public static NormalTail Above(double cut)
    {
        cut = Math.Clamp(cut, -FurthestCut, FurthestCut);
        var share = Normal.CDF(0, 1, -cut);
        var mean = Normal.PDF(0, 1, cut) / share;
        return new(share, mean, 1 + (cut * mean), (2 + (cut * cut)) * mean, 3 + (cut * (3 + (cut * cut)) * mean));
    }

    /// <summary>The covariance of z and its square.</summary>
    public (double Linear, double Mixed, double Square) Covariance => (M2 - (M1 * M1), M3 - (M1 * M2), M4 - (M2 * M2));
}
