using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Propagation;

/// <summary>
/// Which points of a terrain's grid one antenna covers, for a target at a height above the ground. It is worked out on
/// all cores, and is the same on any number of cores and at any vector width. Flat ground has no grid, and is refused.
/// </summary>
internal sealed class Viewshed
{
    /// <summary>
    /// The sweep cannot stand for a profile of a few steps, so targets this near take the profile test.
    /// </summary>
    private const double NearM = 3 * ProfilePath.LongestStepM;

    private readonly Terrain terrain;
    private readonly HeightGrid grid;
    private readonly double targetAglM;
    private readonly bool[] covered;

    private Viewshed(Terrain terrain, double targetAglM)
    {
        if (terrain.IsFlat)
            throw new ArgumentException("Flat ground has no grid to map.", nameof(terrain));
        (this.terrain, grid, this.targetAglM) = (terrain, TerrainProfiler.Of(terrain).Grid, targetAglM);
        covered = new bool[Columns * Rows];
    }

    public int Columns => grid.Columns;

    public int Rows => grid.Rows;

    /// <summary>Row after row from the south, each from west to east.</summary>
    public ReadOnlySpan<bool> Covered => covered;

    public bool this[int column, int row] => covered.AsSpan(row * Columns, Columns)[column];

    /// <summary>
    /// Where there is a line of sight to an antenna, whose height counts from the origin. This is a
    /// <see cref="HorizonSweep"/>, which can differ from the profile test at the edge of a shadow. The sweep starts
    /// inside the grid, so an antenna outside it takes the profile test at every point, which is slower.
    /// </summary>
    public static Viewshed LineOfSight(Terrain terrain, Vec3 antenna, double targetAglM)
    {
        var profiler = TerrainProfiler.Of(terrain);
        var (grid, cell) = (profiler.Grid, profiler.Grid.CellOf(antenna.XY));
        var isOverGrid = cell.X >= 0 && cell.X <= grid.Columns - 1 && cell.Y >= 0 && cell.Y <= grid.Rows - 1;
        if (!isOverGrid || !double.IsFinite(antenna.Z + targetAglM))
            return Where(terrain, targetAglM, target => profiler.HasLineOfSight(antenna, target));

        var map = new Viewshed(terrain, targetAglM);
        Parallel.ForEach<(bool LinesAreRows, int Outward)>([(false, 1), (true, 1), (false, -1), (true, -1)], quarter =>
            new HorizonSweep(grid, antenna, quarter.LinesAreRows, quarter.Outward).Fill(targetAglM, map.covered)
        );
        var near = NearM * grid.CellsPerM;
        for (var row = (int)Math.Max(0, cell.Y - near); row <= Math.Min(grid.Rows - 1, cell.Y + near); row++)
        {
            var (first, last) = ((int)Math.Max(0, cell.X - near), (int)Math.Min(grid.Columns - 1, cell.X + near));
            map.Test(row, first, last, target => profiler.HasLineOfSight(antenna, target));
        }
        return map;
    }

    /// <summary>
    /// Where a thread-safe test, such as a link budget, holds. The test is given each target with its height counted
    /// from the origin.
    /// </summary>
    public static Viewshed Where(Terrain terrain, double targetAglM, Func<Vec3, bool> isCovered)
    {
        var map = new Viewshed(terrain, targetAglM);
        Parallel.For(0, map.Rows, row => map.Test(row, 0, map.Columns - 1, isCovered));
        return map;
    }

    private void Test(int row, int firstColumn, int lastColumn, Func<Vec3, bool> isCovered)
    {
        for (var column = firstColumn; column <= lastColumn; column++)
        {
            var (at, place) = ((row * Columns) + column, terrain.SouthWest + (new Vec2(column, row) * terrain.StepM));
            covered[at] = isCovered(place.AtHeight(grid.Heights[at] + targetAglM));
        }
    }
}
