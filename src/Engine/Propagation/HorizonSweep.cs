using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Propagation;

/// <summary>
/// Line of sight from an antenna to a quarter of a grid, in time proportional to its points, after Franklin and Ray's
/// R2 (1994). A fan of fixed rays, at most a cell apart, crosses the grid's lines outwards. Each ray keeps its horizon,
/// the steepest slope to the ground so far. A target is seen when its own slope is no less than the horizon between
/// the two rays beside it.
/// </summary>
/// <remarks>
/// A line is a row in the north and south quarters, and a column in the others. Depth is a line's distance from the
/// antenna in cells, and a slope is metres of height for each cell of depth. Vectors are 128 bits wide on every
/// machine, so the result is the same on all.
/// </remarks>
internal sealed class HorizonSweep
{
    private const int Lanes = 4;

    /// <summary>One in fixed point, which has 32 bits after the point.</summary>
    private const double One = 1L << 32;

    /// <summary>Spare slopes at each end of a line, for the vector of rays that straddles that end.</summary>
    private const int Padding = 3 * Lanes;

    private readonly HeightGrid grid;
    private readonly double antennaM;
    private readonly bool linesAreRows;
    private readonly int outward;

    // The antenna's place, in cells across the lines and along them.
    private readonly double across;
    private readonly double along;

    private readonly int lines;
    private readonly int points;

    // Ray i moves (i - middleRay) / raysPerSide cells along a line for each cell of depth.
    private readonly int raysPerSide;
    private readonly int middleRay;
    private readonly float[] horizons;

    /// <summary>The slopes to the ground of the line in hand, after the padding.</summary>
    private readonly float[] slopes;

    /// <param name="outward">1 for the quarter to the north or east, and -1 for the one to the south or west.</param>
    public HorizonSweep(HeightGrid grid, Vec3 antenna, bool linesAreRows, int outward)
    {
        (this.grid, antennaM, this.linesAreRows, this.outward) = (grid, antenna.Z, linesAreRows, outward);
        var cell = grid.CellOf(antenna.XY);
        (across, along) = linesAreRows ? (cell.Y, cell.X) : (cell.X, cell.Y);
        (lines, points) = linesAreRows ? (grid.Rows, grid.Columns) : (grid.Columns, grid.Rows);
        raysPerSide = 1 + (int)(outward > 0 ? lines - 1 - across : across);
        middleRay = raysPerSide + 1;
        (horizons, slopes) = (new float[(2 * middleRay) + Lanes], new float[points + (2 * Padding)]);
    }

    /// <summary>
    /// Marks the points of this quarter, except those within a profile's step of the antenna. No point belongs to two
    /// quarters, so they can share the array.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(double targetAglM, bool[] seen)
    {
        var firstStep = ProfilePath.LongestStepM * grid.CellsPerM;
        StartHorizons(firstStep);
        var (lineStride, pointStride) = linesAreRows ? (grid.Columns, 1) : (1, grid.Columns);
        for (var line = (int)across; line >= 0 && line < lines; line += outward)
        {
            var depth = (line - across) * outward;
            if (depth < firstStep)
                continue;
            ReadSlopes(grid.Heights[(line * lineStride)..], pointStride, depth);
            MarkTargets(seen.AsSpan(line * lineStride), pointStride, depth, (float)(targetAglM / depth));
            RaiseHorizons(depth);
        }
    }

    /// <summary>A profile ignores the ground before its first step, so each horizon starts there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StartHorizons(double firstStep)
    {
        for (var ray = 0; ray < horizons.Length; ray++)
        {
            var drift = (double)(ray - middleRay) / raysPerSide;
            var depth = firstStep / Math.Sqrt(1 + (drift * drift));
            var (line, point) = (across + (outward * depth), along + (drift * depth));
            var groundM = linesAreRows ? grid.HeightM(point, line) : grid.HeightM(line, point);
            horizons[ray] = (float)((groundM - antennaM) / depth);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadSlopes(ReadOnlySpan<double> heights, int stride, double depth)
    {
        // The outermost rays pass up to a cell outside the quarter, and read the point beyond that.
        var (first, last) = (Math.Max(0, (int)(along - depth) - 2), Math.Min(points - 1, (int)(along + depth) + 3));
        var line = slopes.AsSpan(Padding + first, last - first + 1);
        var (fromM, perDepth) = (antennaM, 1 / depth);
        for (var (i, at) = (0, first * stride); i < line.Length; i++, at += stride)
            line[i] = (float)((heights[at] - fromM) * perDepth);
        slopes.AsSpan(first, Padding).Fill(line[0]);
        slopes.AsSpan(Padding + last + 1, Padding).Fill(line[^1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkTargets(Span<bool> seen, int stride, double depth, float targetSlope)
    {
        var (first, last) = (Math.Max(0, (int)(along - depth) - 1), Math.Min(points - 1, (int)(along + depth) + 1));
        while (first <= last && !Owns(first, depth))
            first++;
        while (first <= last && !Owns(last, depth))
            last--;

        // A point's place among the rays is kept in fixed point.
        var raysPerPoint = raysPerSide / depth;
        var (ray, step) = ((long)((middleRay + ((first - along) * raysPerPoint)) * One), (long)(raysPerPoint * One));
        var (rays, at) = (horizons, first * stride);
        foreach (var slope in slopes.AsSpan(Padding + first, last - first + 1))
        {
            var (before, after) = (rays[(int)(ray >> 32)], rays[(int)(ray >> 32) + 1]);
            seen[at] = slope + targetSlope >= before + ((after - before) * ((uint)ray * (float)(1 / One)));
            (at, ray) = (at + stride, ray + step);
        }
    }

    /// <summary>A point on a diagonal belongs to the north or south quarter.</summary>
    private bool Owns(int point, double depth) =>
        linesAreRows ? Math.Abs(point - along) <= depth : Math.Abs(point - along) < depth;

    /// <summary>
    /// Four neighbouring rays cross a line within four cells, so two loads hold all the ground under them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RaiseHorizons(double depth)
    {
        var apart = depth / raysPerSide;
        var first = (int)Math.Max(0, middleRay - (along / apart));
        var last = (int)Math.Min(2 * middleRay, middleRay + 1 + ((points - 1 - along) / apart));
        var offsets = Vector128<float>.Indices * (float)apart;

        // The first ray's place on the line is kept in fixed point.
        var (place, step) = (
            (long)((Padding + along + ((first - middleRay) * apart)) * One),
            (long)(Lanes * apart * One)
        );
        var (rays, line) = (horizons, slopes);
        for (var ray = first; ray <= last; ray += Lanes, place += step)
        {
            var fraction = Vector128.ConvertToSingle(Vector128.Create((int)place) >>> 8) * (1f / (1 << 24));
            var cells = Vector128.Min(Vector128.ConvertToInt32Native(fraction + offsets), Vector128.Create(Lanes - 1));
            var ground = line.AsSpan((int)(place >> 32), Lanes + 1);
            var before = Vector128.ShuffleNative(Vector128.Create<float>(ground), cells);
            var after = Vector128.ShuffleNative(Vector128.Create<float>(ground[1..]), cells);
            var slope = before + ((after - before) * (fraction + offsets - Vector128.ConvertToSingle(cells)));
            var horizon = rays.AsSpan(ray, Lanes);
            Vector128.MaxNative(Vector128.Create<float>(horizon), slope).CopyTo(horizon);
        }
    }
}
