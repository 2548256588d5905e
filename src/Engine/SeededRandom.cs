using System.Runtime.CompilerServices;

namespace SwarmControl.Engine;

/// <summary>
/// SplitMix64 (Steele, Lea and Flood 2014). Ours rather than <see cref="Random"/>, whose sequence may change between
/// .NET versions. Each purpose draws from a stream of its own, so a change to one leaves the draws of the others as
/// they were.
/// </summary>
internal sealed class SeededRandom
{
    private ulong state;

    public SeededRandom(long seed, string stream)
    {
        state = (ulong)seed;
        foreach (var letter in stream)
            state = NextBits() ^ letter;
    }

    /// <summary>Uniform from 0 up to, and not including, 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Next() => (long)(NextBits() >> 11) / (double)(1UL << 53);

    public double Between(double low, double high) => low + (Next() * (high - low));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Below(int count) => double.ConvertToIntegerNative<int>(Next() * count);

    /// <summary>Two independent standard normal draws, by Marsaglia's polar method.</summary>
    public (double First, double Second) NormalPair()
    {
        while (true)
        {
            var (u, v) = (Between(-1, 1), Between(-1, 1));
            var square = (u * u) + (v * v);
            if (square is >= 1 or 0)
                continue;
            var scale = Math.Sqrt(-2 * Math.Log(square) / square);
            return (u * scale, v * scale);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong NextBits()
    {
        var bits = state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
