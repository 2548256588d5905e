namespace SwarmControl.Engine.Geometry;

/// <summary>
/// Points in flat arrays, for finding the nearest few at any distance. Up to some thousands, a vector scan beats a
/// grid.
/// </summary>
internal sealed class PointCloud
{
    private double[] xs = new double[64],
        ys = new double[64],
        squares = new double[64];
    private int count;

    public void Clear() => count = 0;

    public void Add(Vec2 at)
    {
        if (count == xs.Length)
        {
            Array.Resize(ref xs, 2 * count);
            Array.Resize(ref ys, 2 * count);
            squares = new double[2 * count];
        }
        (xs[count], ys[count]) = at;
        count++;
    }

    /// <summary>
    /// Fills a span with the indices of the nearest points, nearest first and ties in their order, as far as there are
    /// any.
    /// </summary>
    public Span<int> Nearest(Vec2 at, Span<int> found)
    {
        var all = squares.AsSpan(0, count);
        Kernels.SquaredDistances(xs.AsSpan(0, count), ys, at.X, at.Y, all);
        var (held, limit) = (0, double.PositiveInfinity);
        for (var i = Kernels.NextBelow(all, 0, limit); i < count; i = Kernels.NextBelow(all, i + 1, limit))
        {
            var slot = held < found.Length ? held++ : held - 1;
            for (; slot > 0 && all[found[slot - 1]] > all[i]; slot--)
                found[slot] = found[slot - 1];
            found[slot] = i;
            if (held == found.Length)
                limit = all[found[^1]];
        }
        return found[..held];
    }
}
