using SwarmControl.Engine.Geometry;

namespace SwarmControl.Formats.Elevation;

/// <summary>A rectangle with its sides along the axes.</summary>
internal readonly record struct Extent(Vec2 Low, Vec2 High)
{
    public Vec2 Size => High - Low;

    public static Extent Of(IEnumerable<Vec2> places)
    {
        var (low, high) = Vec2.Bounds([.. places]);
        return new Extent(low, high);
    }

    public Extent Grown(double by) => new(Low - new Vec2(by, by), High + new Vec2(by, by));

    public Extent Union(Extent other) => Of([Low, High, other.Low, other.High]);

    public bool Overlaps(Extent other) =>
        Low.X <= other.High.X && other.Low.X <= High.X && Low.Y <= other.High.Y && other.Low.Y <= High.Y;

    public Vec2 Clamp(Vec2 at) => new(Math.Clamp(at.X, Low.X, High.X), Math.Clamp(at.Y, Low.Y, High.Y));

    /// <summary>Evenly spaced places, the corners included.</summary>
    public IEnumerable<Vec2> Lattice(int stepsX, int stepsY)
    {
        for (var y = 0; y <= stepsY; y++)
        {
            for (var x = 0; x <= stepsX; x++)
                yield return Low + new Vec2(Size.X * x / Math.Max(1, stepsX), Size.Y * y / Math.Max(1, stepsY));
        }
    }
}
