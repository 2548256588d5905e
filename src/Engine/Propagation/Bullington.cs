using System.Runtime.CompilerServices;

namespace SwarmControl.Engine.Propagation;

/// <summary>
/// Diffraction loss by Bullington's construction (ITU-R P.526, 4.5.1), which replaces a profile by one knife edge.
/// </summary>
/// <remarks>
/// Let e be the height of the ground over the direct ray, at s from one end and t from the other. The edge's
/// diffraction parameter then has v² = 2 d / wavelength × max(e / s) × max(e / t) where the ray is blocked, and
/// v |v| = 2 d / wavelength × max(e |e| / (s t)) where it is not. The code carries this signed square, which rises
/// with v and needs no root at each point.
/// </remarks>
internal static class Bullington
{
    /// <summary>The radius that allows for the bending of rays in a standard atmosphere.</summary>
    public const double EffectiveEarthRadiusKm = 8500;

    /// <summary>A shorter path has no loss.</summary>
    public const double ShortestPathM = 1;

    /// <summary>An edge at or below v = -0.78 causes no loss.</summary>
    public const double LosslessSignedSquare = -0.78 * 0.78;

    private const double LightMetresPerMicrosecond = 299.8;
    private const double CorrectionDbPerM = 0.02 / 1000;

    // Bracket's table: so fine that few paths fall between its bounds, and longer than any radio's margin.
    private const int EntriesPerDb = 8;
    private const int TabulatedDb = 128;

    private static readonly double[] SignedSquareByLoss =
    [
        .. Enumerable.Range(0, (TabulatedDb * EntriesPerDb) + 1).Select(i => SignedSquareAt((double)i / EntriesPerDb)),
    ];

    /// <summary>The loss between antennas at heights firstM and lastM, which count from the profile's datum.</summary>
    /// <remarks>The profile runs from the first antenna, at 0 km, to the last, both ends included.</remarks>
    public static double LossDb(
        ReadOnlySpan<(double Km, double HeightM)> profile,
        double firstM,
        double lastM,
        double frequencyMhz,
        double earthRadiusKm = EffectiveEarthRadiusKm
    )
    {
        if (profile.Length < 3 || profile[^1].Km * 1000 < ShortestPathM)
            return 0;
        var lengthM = profile[^1].Km * 1000;
        var (fromFirst, fromLast, nearest) = (double.MinValue, double.MinValue, double.MinValue);
        foreach (var (km, heightM) in profile[1..^1])
        {
            var (s, t) = (km * 1000, lengthM - (km * 1000));
            var overRayM = heightM + (s * t / (2000 * earthRadiusKm)) - (((firstM * t) + (lastM * s)) / lengthM);
            fromFirst = Math.Max(fromFirst, overRayM / s);
            fromLast = Math.Max(fromLast, overRayM / t);
            nearest = Math.Max(nearest, overRayM * Math.Abs(overRayM) / (s * t));
        }
        var edge = nearest > 0 ? fromFirst * fromLast : nearest;
        return EdgeLossDb(edge * lengthM * TwiceWavesPerM(frequencyMhz), lengthM);
    }

    /// <summary>2 / wavelength.</summary>
    public static double TwiceWavesPerM(double frequencyMhz) => frequencyMhz * (2 / LightMetresPerMicrosecond);

    /// <summary>The loss of a path whose equivalent edge has a given v |v|.</summary>
    public static double EdgeLossDb(double signedSquare, double lengthM)
    {
        if (signedSquare <= LosslessSignedSquare)
            return 0;
        var shifted = Math.CopySign(Math.Sqrt(Math.Abs(signedSquare)), signedSquare) - 0.1;
        var knifeDb = 6.9 + (20 / 2.302585092994046 * Math.Log(Math.Sqrt((shifted * shifted) + 1) + shifted));
        return knifeDb + ((1 - Math.Exp(knifeDb * (-1.0 / 6))) * (10 + (CorrectionDbPerM * lengthM)));
    }

    /// <summary>
    /// Two values of v |v|: the loss is no more than allowedDb (0 or more) at or below the first, and is more above
    /// the second. Only an edge between them needs its loss worked out.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double Within, double Beyond) Bracket(double allowedDb, double lengthM)
    {
        // The table is for a path of no length. Length adds at most its correction to the loss.
        const double RoundingDb = 1e-6;
        var below = (allowedDb - (CorrectionDbPerM * lengthM) - RoundingDb) * EntriesPerDb;
        var above = ((allowedDb + RoundingDb) * EntriesPerDb) + 1;
        var table = SignedSquareByLoss;
        return (
            below < 1 ? LosslessSignedSquare : table[(int)double.MinNative(below, table.Length - 1)],
            above < table.Length ? table[(int)above] : double.PositiveInfinity
        );
    }

    private static double SignedSquareAt(double lossDb)
    {
        var (low, high) = (-0.78, 1e6);
        for (var halving = 0; halving < 60; halving++)
        {
            var middle = (low + high) / 2;
            (low, high) = EdgeLossDb(middle * Math.Abs(middle), 0) <= lossDb ? (middle, high) : (low, middle);
        }
        return low * Math.Abs(low);
    }
}
