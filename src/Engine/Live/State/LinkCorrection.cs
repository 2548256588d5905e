using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;

namespace SwarmControl.Engine.Live.State;

/// <summary>
/// What measured links say about one kind of link. A link loses its region's loss. Near a measured link it also loses
/// what that one did, and needs less fade margin, since less is left to chance (simple kriging on the nearest sample).
/// Immutable.
/// </summary>
internal sealed class LinkCorrection
{
    /// <summary>Beyond this distance a sample says nothing: its correlation is about a tenth.</summary>
    private const double ReachM = 1.5 * ShadowField.DecorrelationM;

    /// <summary>A sample's correlation falls to 1/e in this time, since real fades move with the weather.</summary>
    private const double MemoryS = 900;

    /// <summary>What even a measured link keeps in hand, as a share of the fade margin.</summary>
    private const double LeastKeptShare = 0.3;

    /// <summary>The error of a regional loss, which every link in the region keeps in hand.</summary>
    private const double RegionErrorDb = 0.4;

    /// <summary>Each sample twice, once from each end, from west to east by that end.</summary>
    private readonly (Vec3 End, Vec3 Other, double LossDb, double AgeS)[] samples;
    private readonly double[] eastM;
    private readonly double keptDb;

    /// <param name="keptDb">The fade margin that the planner's model already keeps.</param>
    public LinkCorrection(double keptDb, RegionalLoss region, IReadOnlyList<LinkSample> samples, double timeS)
    {
        (this.keptDb, Region) = (keptDb, region);
        (this.samples, eastM) = (new (Vec3, Vec3, double, double)[2 * samples.Count], new double[2 * samples.Count]);
        for (var i = 0; i < samples.Count; i++)
        {
            var (_, a, b, lossDb, thenS) = samples[i];
            (this.samples[2 * i], this.samples[(2 * i) + 1]) = (
                (a, b, lossDb, timeS - thenS),
                (b, a, lossDb, timeS - thenS)
            );
            (eastM[2 * i], eastM[(2 * i) + 1]) = (a.X, b.X);
        }
        Array.Sort(eastM, this.samples);
    }

    public static LinkCorrection None { get; } = new(0, RegionalLoss.None, [], 0);

    public RegionalLoss Region { get; }

    /// <summary>The far ends of the measured links that say something of links from a place.</summary>
    public List<Vec3> MeasuredFrom(Vec3 end)
    {
        List<Vec3> others = [];
        for (var i = FirstNear(end); i < eastM.Length && eastM[i] < end.X + ReachM; i++)
        {
            if ((samples[i].End - end).LengthSquared < ReachM * ReachM)
                others.Add(samples[i].Other);
        }
        return others;
    }

    /// <summary>
    /// What a link loses beyond the planner's model. It is negative for one that is known to be better.
    /// </summary>
    public double LossDb(Vec3 a, Vec3 b) =>
        LossDb(a, b, RegionDb(a, b) is > 0 and var regionDb ? regionDb + RegionErrorDb : 0, keptDb);

    /// <summary>The regional loss of a link's worse end.</summary>
    public double RegionDb(Vec3 a, Vec3 b) => Math.Max(Region.At(a.XY), Region.At(b.XY));

    /// <param name="b">The end that fewer measured links share, for speed.</param>
    /// <param name="regionDb">Its regional loss.</param>
    /// <param name="marginDb">The fade margin that it would need if it were not measured.</param>
    public double LossDb(Vec3 a, Vec3 b, double regionDb, double marginDb)
    {
        var (leastExponent, measuredDb) = (double.PositiveInfinity, 0.0);
        for (var i = FirstNear(b); i < eastM.Length && eastM[i] < b.X + ReachM; i++)
        {
            ref readonly var sample = ref samples[i];
            var squareM2 = (b - sample.End).LengthSquared + (a - sample.Other).LengthSquared;
            var exponent =
                (squareM2 / (ShadowField.DecorrelationM * ShadowField.DecorrelationM)) + (sample.AgeS / MemoryS);
            if (squareM2 < ReachM * ReachM && exponent < leastExponent)
                (leastExponent, measuredDb) = (exponent, sample.LossDb);
        }
        if (double.IsInfinity(leastExponent))
            return regionDb + marginDb - keptDb;
        var correlation = Math.Exp(-leastExponent);
        var unknownShare = Math.Max(LeastKeptShare, Math.Sqrt(1 - (correlation * correlation)));
        return regionDb + (correlation * (measuredDb - regionDb)) + (unknownShare * marginDb) - keptDb;
    }

    /// <summary>A link model that keeps the fade margin, corrected.</summary>
    public ILinkModel Apply(ILinkModel believed) =>
        Region == RegionalLoss.None && samples.Length == 0 ? believed : new AttenuatedLink(believed, LossDb, keptDb);

    /// <summary>A link model that keeps no fade margin, corrected.</summary>
    public ILinkModel Likeliest(ILinkModel expected) =>
        new AttenuatedLink(expected, (a, b) => LossDb(a, b, RegionDb(a, b), marginDb: 0) + keptDb, keptDb);

    /// <summary>Whether a link with an end at one place says anything of a link with an end at another.</summary>
    public static bool IsWithinReach(Vec3 a, Vec3 b) => (a - b).LengthSquared < ReachM * ReachM;

    private int FirstNear(Vec3 end) => Array.BinarySearch(eastM, end.X - ReachM) is var i && i < 0 ? ~i : i;
}
