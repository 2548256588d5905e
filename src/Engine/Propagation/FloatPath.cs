using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Propagation;

/// <summary>
/// A <see cref="ProfilePath"/> in single precision, a vector of steps at a time, with a bound on its rounding error.
/// </summary>
/// <remarks>
/// Setting a path up takes as long as walking most of it, so this is done in vectors too. On x86 a scalar conversion
/// would also wait for whatever last wrote its register, which is often the call before.
/// </remarks>
internal readonly struct FloatPath
{
    /// <summary>
    /// A path whose error may be greater, such as one to an absurd height, is left to the scalar form.
    /// </summary>
    private const float LargestErrorM = 10;

    /// <summary>A little low, so that rounding never gives more steps than the scalar form takes.</summary>
    private const float StepsPerM = (1 - (4 * FloatGrid.Rounding)) / (float)ProfilePath.LongestStepM;

    /// <summary>The number of steps, in every lane.</summary>
    public readonly Vector<float> Steps;

    /// <summary>The Earth's bulge at step k is this times k (Steps - k).</summary>
    public readonly Vector<float> BulgeM;

    /// <summary>
    /// A height over the ray is within this of the scalar form's, with room for the arithmetic after it.
    /// </summary>
    public readonly float ErrorM;

    private readonly double squareLengthM2;
    private readonly Vector128<float> ends;
    private readonly Vector<float> column;
    private readonly Vector<float> row;
    private readonly Vector<float> heightM;
    private readonly Vector<float> columnStep;
    private readonly Vector<float> rowStep;
    private readonly Vector<float> heightStepM;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FloatPath(FloatGrid grid, in Vec3 a, in Vec3 b)
    {
        var (start, end) = (Vector128.Create(a.X, a.Y), Vector128.Create(b.X, b.Y));
        var squares = (end - start) * (end - start);
        var squareM2 = squares + Vector128.Shuffle(squares, Vector128.Create(1, 0));
        squareLengthM2 = squareM2.ToScalar();

        // The start's column and row, then the columns and rows to the end. The squared length twice, then the start's
        // height and the rise to the end.
        var place = Vector128.Narrow((start - grid.SouthWest) * grid.CellsPerM, (end - start) * grid.CellsPerM);
        var sizes = Vector128.Narrow(squareM2, Vector128.Create(a.Z, b.Z - a.Z));
        var square = new Vector<float>(sizes[0]);
        Steps = Vector.MaxNative(Vector.Ceiling(Vector.SquareRoot(square * (StepsPerM * StepsPerM))), new(2));
        var share = Vector<float>.One / Steps;
        (column, row, heightM) = (new(place[0]), new(place[1]), new(sizes[2]));
        (columnStep, rowStep, heightStepM) = (share * place[2], share * place[3], share * sizes[3]);
        BulgeM = share * share * (square * (float)ProfilePath.BulgePerM);
        ends = place + Vector128.Shuffle(place, Vector128.Create(4, 4, 0, 1));
        ErrorM = grid.ErrorM(place, sizes);
    }

    public double LengthM => Math.Sqrt(squareLengthM2);

    /// <summary>How many vectors hold the inner steps.</summary>
    public int Vectors
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            (int)(
                (uint)(float.ConvertToIntegerNative<int>(Steps[0]) + Vector<float>.Count - 2)
                / (uint)Vector<float>.Count
            );
    }

    /// <summary>The number of steps, in double precision.</summary>
    public double StepCount => Vector128.WidenLower(Steps.AsVector128()).ToScalar();

    /// <summary>Whether both ends are known and over the grid, and rounding has not lost a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsUsable(FloatGrid grid) =>
        grid.Contains(ends)
        && ErrorM < LargestErrorM
        && squareLengthM2 <= StepCount * StepCount * (ProfilePath.LongestStepM * ProfilePath.LongestStepM);

    /// <summary>
    /// Steps spread over the whole path, so that a hill anywhere is likely to show at once. Adding 1 to them,
    /// <see cref="Vectors"/> - 1 times, visits every inner step and no other.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> FirstSteps()
    {
        var shares = Vector<float>.Indices * (1f / Vector<float>.Count);
        return Vector.Floor(Vector.MultiplyAddEstimate(shares, Steps, Vector<float>.One - shares));
    }

    /// <summary>How far the ground is above the ray, on a flat Earth. The path must be usable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> OverRayM(FloatGrid grid, Vector<float> steps) =>
        grid.HeightM(
            Vector.MultiplyAddEstimate(steps, columnStep, column),
            Vector.MultiplyAddEstimate(steps, rowStep, row)
        ) - Vector.MultiplyAddEstimate(steps, heightStepM, heightM);
}
