using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SwarmControl.Engine.Propagation;

/// <summary>
/// A <see cref="HeightGrid"/> in single precision. Each height is stored beside its northern neighbour's, so that one
/// load gives the four corners of a cell. The last row and column are repeated.
/// </summary>
internal sealed class FloatGrid
{
    /// <summary>The most that one rounding changes a single-precision number, as a share of it.</summary>
    public const float Rounding = 1f / (1 << 24);

    /// <summary>Heights, the bulge and the ratios made of them are rounded fewer than 32 times.</summary>
    private const float HeightError = 32 * Rounding;

    /// <summary>Up to this column or row, rounding moves a place by less than half a cell.</summary>
    private const int LongestSide = 1 << 20;

    private readonly Vector2[] pairs;
    private readonly Vector128<float> last;
    private readonly Vector128<float> placeErrorsM;
    private readonly Vector128<float> fixedErrorM;
    private readonly int stride;

    public FloatGrid(HeightGrid exact)
    {
        (Exact, stride) = (exact, exact.Columns + 1);
        (SouthWest, CellsPerM) = (
            Vector128.Create(exact.SouthWest.X, exact.SouthWest.Y),
            Vector128.Create(exact.CellsPerM)
        );
        var (lastColumn, lastRow) = (Math.Min(exact.Columns - 1, LongestSide), Math.Min(exact.Rows - 1, LongestSide));
        last = Vector128.Create((float)lastColumn, lastRow, lastColumn, lastRow);
        pairs = new Vector2[checked(stride * exact.Rows)];
        var (steepestM, tallestM) = (0.0, 0.0);
        for (var row = 0; row < exact.Rows; row++)
        {
            var south = exact.Heights.Slice(row * exact.Columns, exact.Columns);
            var north = exact.Heights.Slice(Math.Min(row + 1, exact.Rows - 1) * exact.Columns, exact.Columns);
            for (var column = 0; column < stride; column++)
            {
                var (at, east) = (Math.Min(column, south.Length - 1), Math.Min(column + 1, south.Length - 1));
                pairs[(row * stride) + column] = new((float)south[at], (float)north[at]);
                var riseM = double.MaxNative(Math.Abs(north[at] - south[at]), Math.Abs(south[east] - south[at]));
                (steepestM, tallestM) = (double.MaxNative(steepestM, riseM), Math.Max(tallestM, Math.Abs(south[at])));
            }
        }

        // A step's place is rounded twice at the size of the start and five times at the size of the path, and the
        // scalar form's last column and row are each 17 roundings of a cell short. A cell of error moves the ground by
        // the steepest rise at most.
        placeErrorsM = Vector128.Create(2f, 2, 5, 5) * (float)(Rounding * steepestM);
        fixedErrorM = Vector128.CreateScalar((float)((40 * Rounding * steepestM) + (HeightError * (tallestM + 1))));
    }

    public HeightGrid Exact { get; }

    public Vector128<double> SouthWest { get; }

    public Vector128<double> CellsPerM { get; }

    /// <summary>Whether two places, each a column and a row, are on the grid.</summary>
    /// <remarks>As unsigned bits, a negative number and NaN are above every positive one.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Contains(Vector128<float> places) => Vector128.LessThanOrEqualAll(places.AsUInt32(), last.AsUInt32());

    /// <summary>A bound on the error of a path's heights over its ray.</summary>
    /// <param name="place">The start's column and row, then the columns and rows to the end.</param>
    /// <param name="sizes">The squared length twice, then the start's height and the rise to the end.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float ErrorM(Vector128<float> place, Vector128<float> sizes)
    {
        var sizeErrors = Vector128.Create(HeightError * (float)ProfilePath.BulgePerM, 0, HeightError, HeightError);
        var errorsM = Vector128.MultiplyAddEstimate(Vector128.Abs(place), placeErrorsM, fixedErrorM);
        return Vector128.Sum(Vector128.MultiplyAddEstimate(Vector128.Abs(sizes), sizeErrors, errorsM));
    }

    /// <summary>The reads are not checked: each lane must be between two places that the grid contains.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> HeightM(Vector<float> column, Vector<float> row)
    {
        var (west, south) = (Vector.ConvertToInt32Native(column), Vector.ConvertToInt32Native(row));
        var (eastward, northward) = (column - Vector.ConvertToSingle(west), row - Vector.ConvertToSingle(south));
        Corners((south * stride) + west, out var southWest, out var northWest, out var southEast, out var northEast);
        var southM = Vector.MultiplyAddEstimate(southEast - southWest, eastward, southWest);
        var northM = Vector.MultiplyAddEstimate(northEast - northWest, eastward, northWest);
        return Vector.MultiplyAddEstimate(northM - southM, northward, southM);
    }

    /// <summary>Loads each lane's cell and transposes them, which is faster than four gather instructions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Corners(
        Vector<int> cells,
        out Vector<float> southWest,
        out Vector<float> northWest,
        out Vector<float> southEast,
        out Vector<float> northEast
    )
    {
        ref var first = ref MemoryMarshal.GetArrayDataReference(pairs);
        var two = Vector.AsVectorUInt64(cells);
        if (HeightGrid.HasAvx)
        {
            var (low, high) = (two.AsVector256().GetLower(), two.AsVector256().GetUpper());
            var (at01, at23, at45, at67) = (low[0], low[1], high[0], high[1]);
            var a = Vector256.Create(Cell(ref first, (uint)at01), Cell(ref first, (uint)at45));
            var b = Vector256.Create(Cell(ref first, at01 >> 32), Cell(ref first, at45 >> 32));
            var c = Vector256.Create(Cell(ref first, (uint)at23), Cell(ref first, (uint)at67));
            var d = Vector256.Create(Cell(ref first, at23 >> 32), Cell(ref first, at67 >> 32));
            var (westAB, westCD) = (Avx.UnpackLow(a, b).AsDouble(), Avx.UnpackLow(c, d).AsDouble());
            var (eastAB, eastCD) = (Avx.UnpackHigh(a, b).AsDouble(), Avx.UnpackHigh(c, d).AsDouble());
            southWest = Avx.UnpackLow(westAB, westCD).AsSingle().AsVector();
            northWest = Avx.UnpackHigh(westAB, westCD).AsSingle().AsVector();
            southEast = Avx.UnpackLow(eastAB, eastCD).AsSingle().AsVector();
            northEast = Avx.UnpackHigh(eastAB, eastCD).AsSingle().AsVector();
        }
        else
        {
            var (a, b) = (Cell(ref first, (uint)two[0]), Cell(ref first, two[0] >> 32));
            var (c, d) = (Cell(ref first, (uint)two[1]), Cell(ref first, two[1] >> 32));
            southWest = Vector128.Create(a[0], b[0], c[0], d[0]).AsVector();
            northWest = Vector128.Create(a[1], b[1], c[1], d[1]).AsVector();
            southEast = Vector128.Create(a[2], b[2], c[2], d[2]).AsVector();
            northEast = Vector128.Create(a[3], b[3], c[3], d[3]).AsVector();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Cell(ref Vector2 first, ulong index) =>
        Vector128.LoadUnsafe(ref Unsafe.As<Vector2, float>(ref Unsafe.Add(ref first, (nuint)index)));
}
