using SwarmControl.Engine.Geometry;

namespace SwarmControl.Formats.Elevation;

/// <summary>
/// Raises each cell of a resampled grid that is lower than a source sample inside it, so that no drone flies into a
/// peak that resampling missed.
/// </summary>
internal static class Peaks
{
    /// <summary>A smaller shortfall is within the error of any map, and is left.</summary>
    private const double ToleranceM = 3;

    /// <returns>The most that a cell was raised by.</returns>
    public static double Raise(double[][] rows, Vec2 southWest, double stepM, Mosaic mosaic)
    {
        var mostM = 0.0;
        foreach (var grids in mosaic.Grids.Where(grid => grid.Rows > 0).GroupBy(grid => grid.Projection))
        {
            Vec2[] Places(int y) =>
                [.. rows[y].Select((_, x) => grids.Key.FromLocal(southWest + (new Vec2(x, y) * stepM), mosaic.Frame))];
            var south = Places(0);
            for (var y = 0; y + 1 < rows.Length; y++)
            {
                var north = Places(y + 1);
                foreach (var grid in grids)
                {
                    for (var x = 0; x + 1 < south.Length; x++)
                    {
                        RaiseCell(
                            grid,
                            x,
                            y,
                            grid.IndexOf(south[x]),
                            grid.IndexOf(south[x + 1]),
                            grid.IndexOf(north[x])
                        );
                    }
                }
                south = north;
            }
        }
        return mostM;

        // In the grid's own indices, the cell is a parallelogram with these three corners.
        void RaiseCell(HeightGrid grid, int x, int y, Vec2 corner, Vec2 eastCorner, Vec2 northCorner)
        {
            var (east, north) = (eastCorner - corner, northCorner - corner);
            var (columns, lines) = (
                Span(corner.X, east.X, north.X, grid.Columns),
                Span(corner.Y, east.Y, north.Y, grid.Rows)
            );
            for (var j = lines.First; j <= lines.Last; j++)
            {
                for (var i = columns.First; i <= columns.Last; i++)
                {
                    var offset = new Vec2(i, j) - corner;
                    var (u, v) = new Vec2(offset.Cross(north), east.Cross(offset)) / east.Cross(north);
                    var surfaceM = double.Lerp(
                        double.Lerp(rows[y][x], rows[y][x + 1], u),
                        double.Lerp(rows[y + 1][x], rows[y + 1][x + 1], u),
                        v
                    );
                    if (
                        u is < 0 or > 1
                        || v is < 0 or > 1
                        || grid[i, j] - surfaceM is not (> ToleranceM and var shortM)
                    )
                    {
                        continue;
                    }
                    // Where grids overlap, only the one that is used counts.
                    if (mosaic.AmslM(southWest + (new Vec2(x + u, y + v) * stepM)) < grid[i, j] - 1)
                        continue;
                    for (var k = 0; k < 4; k++)
                        rows[y + (k / 2)][x + (k % 2)] += shortM;
                    mostM = Math.Max(mostM, shortM);
                }
            }
        }
    }

    /// <summary>The samples along one axis between the ends of a parallelogram.</summary>
    private static (int First, int Last) Span(double corner, double side, double otherSide, int count) =>
        (
            (int)Math.Clamp(Math.Ceiling(corner + Math.Min(0, side) + Math.Min(0, otherSide)), 0, count),
            (int)Math.Clamp(Math.Floor(corner + Math.Max(0, side) + Math.Max(0, otherSide)), -1, count - 1)
        );
}
