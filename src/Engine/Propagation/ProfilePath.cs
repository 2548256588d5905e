using System.Numerics;
using System.Runtime.CompilerServices;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Propagation;

/// <summary>
/// The straight ray between two antennas, in equal steps over a <see cref="HeightGrid"/>. Its ends are put in a fixed
/// order, so that a result has the same bits whichever is given first.
/// </summary>
internal readonly struct ProfilePath
{
    /// <summary>The longest step of a profile, which is the spacing of the common public elevation models.</summary>
    public const double LongestStepM = 30;

    /// <summary>The Earth's bulge at s metres from one end and t from the other is this times s t.</summary>
    public const double BulgePerM = 1 / (2000 * Bullington.EffectiveEarthRadiusKm);

    /// <summary>No place of a local frame is this far from another, along the ground or in height.</summary>
    private const double LongestM = 1e8;

    public readonly double LengthM;
    public readonly double Steps;

    // Where the ray starts, and what each step adds.
    public readonly double Column;
    public readonly double Row;
    public readonly double HeightM;
    public readonly double ColumnStep;
    public readonly double RowStep;
    public readonly double HeightStepM;

    /// <summary>The Earth's bulge at step k is this times k (Steps - k).</summary>
    public readonly double BulgeM;

    private readonly double stepsPerM;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ProfilePath(HeightGrid grid, Vec3 a, Vec3 b)
    {
        if (IsReversed(a, b))
            (a, b) = (b, a);
        var (east, north) = (b.X - a.X, b.Y - a.Y);
        LengthM = Math.Sqrt((east * east) + (north * north));
        Steps = double.MaxNative(Math.Ceiling(LengthM / LongestStepM), 2);
        var share = 1 / Steps;
        (Column, Row) = ((a.X - grid.SouthWest.X) * grid.CellsPerM, (a.Y - grid.SouthWest.Y) * grid.CellsPerM);
        (ColumnStep, RowStep) = (east * grid.CellsPerM * share, north * grid.CellsPerM * share);
        (HeightM, HeightStepM) = (a.Z, (b.Z - a.Z) * share);
        BulgeM = LengthM * share * (LengthM * share) * BulgePerM;
        stepsPerM = Steps / LengthM;
        IsKnown = LengthM + Math.Abs(b.Z - a.Z) < LongestM;
    }

    /// <summary>False where an end is not a number, or is infinitely far.</summary>
    public bool IsKnown { get; }

    /// <summary>Whether the path between two places starts at the second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsReversed(Vec3 a, Vec3 b) =>
        b.X < a.X || (b.X == a.X && (b.Y < a.Y || (b.Y == a.Y && b.Z < a.Z)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double GroundM(HeightGrid grid, double step) =>
        grid.HeightM(Column + (ColumnStep * step), Row + (RowStep * step));

    /// <summary>Turns an edge in square metres per square step into Bullington's v |v|.</summary>
    public double EdgeScale(double frequencyMhz) => Steps * stepsPerM * Bullington.TwiceWavesPerM(frequencyMhz);

    /// <summary>A vector of steps from a first. Lanes beyond the last inner step repeat it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> StepsFrom(double first) =>
        Vector.MinNative(new Vector<double>(first) + Vector<double>.Indices, new(Steps - 1));

    /// <summary>How far the ground is above the ray at a step, on a flat Earth.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double OverRayM(HeightGrid grid, double step) => GroundM(grid, step) - (HeightM + (HeightStepM * step));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> OverRayM(HeightGrid grid, Vector<double> step) =>
        grid.HeightM(new Vector<double>(Column) + (step * ColumnStep), new Vector<double>(Row) + (step * RowStep))
        - (new Vector<double>(HeightM) + (step * HeightStepM));
}
