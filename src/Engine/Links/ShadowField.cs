using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Links;

/// <summary>
/// Log-normal shadowing as a seeded function of both ends of a link: a sum of sinusoids (Wang, Tameh and Nix 2008). It
/// is smooth, the same in both directions, and takes a new value when either end moves far enough.
/// </summary>
internal sealed class ShadowField
{
    /// <summary>A move of one end by this much leaves a correlation of 1/e.</summary>
    public const double DecorrelationM = 50;

    /// <summary>The field is cut off at this many standard deviations, so that a link has a greatest range.</summary>
    public const double MostDeviations = 4;

    /// <summary>With this many, the sum is normal as far out as one value in ten thousand.</summary>
    private const int Waves = 32;

    private readonly (Vec3 First, Vec3 Second, double Phase)[] waves = new (Vec3, Vec3, double)[Waves];
    private readonly double deviationDb;

    public ShadowField(double deviationDb, SeededRandom random)
    {
        this.deviationDb = deviationDb;
        Vec3 WaveVector()
        {
            var (x, y) = random.NormalPair();
            return new Vec3(x, y, random.NormalPair().First) * (Math.Sqrt(2) / DecorrelationM);
        }
        for (var i = 0; i < Waves; i++)
            waves[i] = (WaveVector(), WaveVector(), random.Between(0, Math.Tau));
    }

    /// <summary>The most that it takes from a link, or gives to one.</summary>
    public double GreatestDb => MostDeviations * deviationDb;

    /// <summary>What it takes from a link. Half the time this is negative.</summary>
    public double LossDb(Vec3 a, Vec3 b)
    {
        var sum = 0.0;
        foreach (var (first, second, phase) in waves)
            sum += Math.Cos(first.Dot(a) + second.Dot(b) + phase) + Math.Cos(first.Dot(b) + second.Dot(a) + phase);
        return Math.Clamp(deviationDb * sum / Math.Sqrt(Waves), -GreatestDb, GreatestDb);
    }
}
