using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Propagation;

/// <summary>
/// A terrain's heights in one array, read by column and row: bilinear, and the edge's height beyond the grid. The
/// scalar and vector forms do the same operations in the same order, so they give the same bits.
/// </summary>
internal sealed class HeightGrid
{
    private readonly double[] heights;
    private readonly double lastColumn;
    private readonly double lastRow;

    public HeightGrid(Terrain terrain)
    {
        IReadOnlyList<double[]> rows = terrain.IsFlat ? [new double[2], new double[2]] : terrain.Rows;
        (Columns, Rows) = (rows[0].Length, rows.Count);
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(Columns, Rows), 2, nameof(terrain));
        (SouthWest, CellsPerM) = (terrain.SouthWest, terrain.IsFlat ? 0 : 1 / terrain.StepM);
        (lastColumn, lastRow) = (Columns - 1.000001, Rows - 1.000001);
        heights = new double[checked(Columns * Rows)];
        for (var row = 0; row < Rows; row++)
            rows[row].CopyTo(heights.AsSpan(row * Columns, Columns));
    }

    /// <summary>Whether this machine has vectors of a width that the vector forms can fill.</summary>
    public static bool HasVectors => Vector.IsHardwareAccelerated && (Vector<double>.Count == 2 || HasAvx);

    /// <summary>Whether vectors are 256 bits wide.</summary>
    public static bool HasAvx => Avx.IsSupported && Vector<double>.Count == 4;

    public int Columns { get; }

    public int Rows { get; }

    public Vec2 SouthWest { get; }

    /// <summary>Zero for flat ground, which puts every place in the first cell.</summary>
    public double CellsPerM { get; }

    /// <summary>Row after row from the south, each from west to east.</summary>
    public ReadOnlySpan<double> Heights => heights;

    /// <summary>A place's column and row, with their fractions.</summary>
    public Vec2 CellOf(Vec2 place) => (place - SouthWest) * CellsPerM;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double HeightM(double column, double row)
    {
        column = double.MinNative(double.MaxNative(column, 0), lastColumn);
        row = double.MinNative(double.MaxNative(row, 0), lastRow);
        var (west, south) = (double.ConvertToIntegerNative<int>(column), double.ConvertToIntegerNative<int>(row));
        var (at, eastward) = ((south * Columns) + west, column - west);
        var (southWest, northWest) = (heights[at], heights[at + Columns]);
        var southM = southWest + ((heights[at + 1] - southWest) * eastward);
        var northM = northWest + ((heights[at + Columns + 1] - northWest) * eastward);
        return southM + ((northM - southM) * (row - south));
    }

    /// <summary>No lane may be NaN: the clamp is what keeps the unchecked reads inside the array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> HeightM(Vector<double> column, Vector<double> row)
    {
        column = Vector.MinNative(Vector.MaxNative(column, Vector<double>.Zero), new(lastColumn));
        row = Vector.MinNative(Vector.MaxNative(row, Vector<double>.Zero), new(lastRow));
        var (west, south) = (Vector.Floor(column), Vector.Floor(row));
        var (at, eastward) = ((south * Columns) + west, column - west);
        ref var southRow = ref MemoryMarshal.GetArrayDataReference(heights);
        var (southWest, southEast) = Pairs(ref southRow, at);
        var (northWest, northEast) = Pairs(ref Unsafe.Add(ref southRow, Columns), at);
        var southM = southWest + ((southEast - southWest) * eastward);
        var northM = northWest + ((northEast - northWest) * eastward);
        return southM + ((northM - southM) * (row - south));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<double> At, Vector<double> Next) Pairs(ref double values, Vector<double> at)
    {
        if (HasAvx)
        {
            var index = Avx.ConvertToVector128Int32WithTruncation(at.AsVector256()).AsUInt32();
            var even = Vector256.Create(
                Vector128.LoadUnsafe(ref values, index[0]),
                Vector128.LoadUnsafe(ref values, index[2])
            );
            var odd = Vector256.Create(
                Vector128.LoadUnsafe(ref values, index[1]),
                Vector128.LoadUnsafe(ref values, index[3])
            );
            return (Avx.UnpackLow(even, odd).AsVector(), Avx.UnpackHigh(even, odd).AsVector());
        }
        var first = Vector128.LoadUnsafe(ref values, (nuint)double.ConvertToIntegerNative<int>(at[0]));
        var second = Vector128.LoadUnsafe(ref values, (nuint)double.ConvertToIntegerNative<int>(at[1]));
        return (Vector128.Create(first[0], second[0]).AsVector(), Vector128.Create(first[1], second[1]).AsVector());
    }
}
