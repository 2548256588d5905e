using System.Numerics;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>A set of small numbers that grows as needed. Sets of different sizes can be combined.</summary>
internal sealed class BitSet(int capacity = 0)
{
    private ulong[] words = new ulong[(capacity + 63) / 64];

    public BitSet(IEnumerable<int> items)
        : this()
    {
        foreach (var item in items)
            Add(item);
    }

    public bool IsEmpty => !words.AsSpan().ContainsAnyExcept(0UL);

    public bool Contains(int item) => item >> 6 < words.Length && (words[item >> 6] & (1UL << item)) != 0;

    public void Add(int item)
    {
        Reserve((item >> 6) + 1);
        words[item >> 6] |= 1UL << item;
    }

    public void Set(int item, bool isIn)
    {
        Add(item);
        words[item >> 6] &= isIn ? ulong.MaxValue : ~(1UL << item);
    }

    /// <summary>How many items are less than one that it holds.</summary>
    public int CountBelow(int item)
    {
        var count = BitOperations.PopCount(words[item >> 6] & ((1UL << item) - 1));
        for (var i = 0; i < item >> 6; i++)
            count += BitOperations.PopCount(words[i]);
        return count;
    }

    public BitSet UnionWith(BitSet other)
    {
        Reserve(other.words.Length);
        for (var i = 0; i < other.words.Length; i++)
            words[i] |= other.words[i];
        return this;
    }

    public BitSet Intersection(BitSet other)
    {
        var both = new BitSet(64 * Math.Min(words.Length, other.words.Length));
        for (var i = 0; i < both.words.Length; i++)
            both.words[i] = words[i] & other.words[i];
        return both;
    }

    public BitSet Except(BitSet other)
    {
        var rest = new BitSet().UnionWith(this);
        for (var i = 0; i < Math.Min(words.Length, other.words.Length); i++)
            rest.words[i] &= ~other.words[i];
        return rest;
    }

    /// <summary>In rising order.</summary>
    public IEnumerable<int> Items()
    {
        for (var i = 0; i < words.Length; i++)
        {
            for (var word = words[i]; word != 0; word &= word - 1)
                yield return (64 * i) + BitOperations.TrailingZeroCount(word);
        }
    }

    /// <summary>Adds an amount to the total of each item that is also in another set.</summary>
    public void AddTo(double[] totals, double amount, BitSet within)
    {
        for (var i = 0; i < Math.Min(words.Length, within.words.Length); i++)
        {
            for (var word = words[i] & within.words[i]; word != 0; word &= word - 1)
                totals[(64 * i) + BitOperations.TrailingZeroCount(word)] += amount;
        }
    }

    private void Reserve(int length)
    {
        if (length > words.Length)
            Array.Resize(ref words, length);
    }
}
