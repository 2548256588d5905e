using System.Numerics;

namespace SwarmControl.Engine.Geometry;

/// <summary>Numbered points in hashed square cells, for neighbour look-ups that allocate nothing.</summary>
internal sealed class PointGrid
{
    /// <summary>Up to this many points, testing them all is about as cheap as visiting nine cells.</summary>
    private const int FewPoints = 24;

    private readonly double cellM;
    private readonly int[] heads;
    private readonly (Vec2 At, int Id, int Next)[] points;
    private int count;

    /// <param name="cellM">The greatest radius that <see cref="Near"/> will be asked for.</param>
    public PointGrid(double cellM, int capacity)
    {
        this.cellM = cellM;
        heads = new int[BitOperations.RoundUpToPowerOf2((uint)Math.Max(64, 2 * capacity))];
        points = new (Vec2, int, int)[capacity + 1];
    }

    public void Clear()
    {
        Array.Clear(heads);
        count = 0;
    }

    public void Add(int id, Vec2 at)
    {
        ref var head = ref heads[Bucket(Cell(at.X), Cell(at.Y))];
        points[++count] = (at, id, head);
        head = count;
    }

    /// <summary>Replaces the contents of <paramref name="found"/> with the ids within a radius of a place.</summary>
    public void Near(Vec2 at, double radiusM, List<int> found)
    {
        found.Clear();
        var square = radiusM * radiusM;
        if (count <= FewPoints)
        {
            for (var i = 1; i <= count; i++)
            {
                if ((points[i].At - at).LengthSquared <= square)
                    found.Add(points[i].Id);
            }
            return;
        }

        var (column, row) = (Cell(at.X), Cell(at.Y));
        for (var cell = 0; cell < 9; cell++)
        {
            for (var i = heads[Bucket(column + (cell % 3) - 1, row + (cell / 3) - 1)]; i != 0; i = points[i].Next)
            {
                if ((points[i].At - at).LengthSquared <= square)
                    found.Add(points[i].Id);
            }
        }
    }

    /// <summary>The id of the nearest point, however far, or -1 when there is none.</summary>
    public int Nearest(Vec2 at)
    {
        var (best, least) = (0, cellM * cellM);
        var (column, row) = (Cell(at.X), Cell(at.Y));
        for (var cell = 0; cell < 9 && count > FewPoints; cell++)
        {
            for (var i = heads[Bucket(column + (cell % 3) - 1, row + (cell / 3) - 1)]; i != 0; i = points[i].Next)
                Try(i);
        }
        if (best != 0)
            return points[best].Id;

        least = double.PositiveInfinity;
        for (var i = 1; i <= count; i++)
            Try(i);
        return best == 0 ? -1 : points[best].Id;

        void Try(int i)
        {
            var square = (points[i].At - at).LengthSquared;
            if (square < least)
                (best, least) = (i, square);
        }
    }

    private int Cell(double metres) => (int)Math.Floor(metres / cellM);

    // Modulo 64 or any greater power of two, the nine cells round one fall in nine different buckets.
    private int Bucket(int column, int row) => (column + (row * 1_000_013)) & (heads.Length - 1);
}
