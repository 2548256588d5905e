using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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

    private readonly Wave[] waves = new Wave[Waves / Vector128<float>.Count];
    private readonly double deviationDb;

    public ShadowField(double deviationDb, SeededRandom random)
    {
        this.deviationDb = deviationDb;
        Vector128<float> Four(Func<double> draw) =>
            Vector128.Create((float)draw(), (float)draw(), (float)draw(), (float)draw());
        Vector128<float> TurnsPerM() =>
            Four(() => random.NormalPair().First * Math.Sqrt(2) / (Math.Tau * DecorrelationM));
        WaveVector Direction() => new(TurnsPerM(), TurnsPerM(), TurnsPerM());
        for (var i = 0; i < waves.Length; i++)
            waves[i] = new Wave(Direction(), Direction(), Four(random.Next));
    }

    /// <summary>The most that it takes from a link, or gives to one.</summary>
    public double GreatestDb => MostDeviations * deviationDb;

    /// <summary>What it takes from a link. Half the time this is negative.</summary>
    public double LossDb(Vec3 a, Vec3 b)
    {
        var (one, other, sum) = (WaveVector.Of(a), WaveVector.Of(b), Vector128<float>.Zero);
        foreach (ref readonly var wave in waves.AsSpan())
        {
            sum +=
                Cosine(wave.First.Dot(one) + wave.Second.Dot(other) + wave.Phase)
                + Cosine(wave.First.Dot(other) + wave.Second.Dot(one) + wave.Phase);
        }
        return Math.Clamp(
            deviationDb * (sum[0] + sum[1] + sum[2] + sum[3]) / Math.Sqrt(Waves),
            -GreatestDb,
            GreatestDb
        );
    }

    /// <summary>
    /// The cosine of some turns, by the series of the sine, to 0.0002. The library's may differ between machines.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Cosine(Vector128<float> turns)
    {
        var x = (Vector128.Create(0.25f) - Vector128.Abs(turns - Vector128.Round(turns))) * MathF.Tau;
        var (square, one) = (x * x, Vector128<float>.One);
        return x * (one - (square * (1 / 6f) * (one - (square * (1 / 20f) * (one - (square * (1 / 42f)))))));
    }

    /// <summary>Four waves, with phases in turns. The width is fixed, so every machine gives the same sums.</summary>
    private readonly record struct Wave(WaveVector First, WaveVector Second, Vector128<float> Phase);

    private readonly record struct WaveVector(Vector128<float> X, Vector128<float> Y, Vector128<float> Z)
    {
        public static WaveVector Of(Vec3 at) =>
            new(Vector128.Create((float)at.X), Vector128.Create((float)at.Y), Vector128.Create((float)at.Z));

        public Vector128<float> Dot(in WaveVector other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);
    }
}
