using SwarmControl.Engine.Geometry;

namespace SwarmControl.Formats.Elevation;

/// <summary>Altitudes above sea level on a regular grid: a whole file, or the window of it that a site needs.</summary>
/// <param name="SouthWest">The place of the first sample of the last row.</param>
/// <param name="Samples">Row by row from the north. A void is not a number.</param>
internal sealed record HeightGrid(Projection Projection, Vec2 SouthWest, Vec2 Step, int Columns, double[] Samples)
{
    /// <summary>No land lies outside these altitudes.</summary>
    public const int LowestM = -500,
        HighestM = 9000;

    public int Rows { get; } = Samples.Length / Math.Max(1, Columns);

    /// <summary>A sample, counted from the south-west. Beyond the grid it is the nearest one.</summary>
    public double this[int x, int y] =>
        Samples[((Rows - 1 - Math.Clamp(y, 0, Rows - 1)) * Columns) + Math.Clamp(x, 0, Columns - 1)];

    /// <summary>How many steps a place is from the south-west sample.</summary>
    public Vec2 IndexOf(Vec2 place) => new((place.X - SouthWest.X) / Step.X, (place.Y - SouthWest.Y) / Step.Y);

    public Vec2 PlaceOf(int x, int y) => SouthWest + new Vec2(x * Step.X, y * Step.Y);

    /// <summary>
    /// Bilinear. A sample stands for its whole cell, so the grid reaches half a step beyond the last.
    /// </summary>
    /// <param name="neighbours">Tiles that may hold the next samples beyond this one's edge.</param>
    /// <returns>Null off the grid, and not a number beside a void.</returns>
    public double? At(Vec2 place, ReadOnlySpan<HeightGrid> neighbours = default)
    {
        var (u, v) = IndexOf(place);
        if (Rows == 0 || !(u >= -0.5 && v >= -0.5 && u <= Columns - 0.5 && v <= Rows - 0.5))
            return null;
        var (x, y) = ((int)Math.Floor(u), (int)Math.Floor(v));
        return double.Lerp(
            double.Lerp(Sample(x, y, neighbours), Sample(x + 1, y, neighbours), u - x),
            double.Lerp(Sample(x, y + 1, neighbours), Sample(x + 1, y + 1, neighbours), u - x),
            v - y
        );
    }

    private double Sample(int x, int y, ReadOnlySpan<HeightGrid> neighbours)
    {
        if (x >= 0 && y >= 0 && x < Columns && y < Rows)
            return this[x, y];
        foreach (var other in neighbours)
        {
            if (other.Projection == Projection && other.At(PlaceOf(x, y)) is { } amslM and not double.NaN)
                return amslM;
        }
        return this[x, y];
    }
}
