using System.Collections;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Web.Views;

/// <summary>Where a sensor would be heard, tested at the centre of each square of a grid.</summary>
internal sealed class CoverageMap
{
    /// <summary>A link's cost grows with its length, so ground is mapped only this far beyond the antennas.</summary>
    private const double FurthestM = 2500;

    /// <summary>Enough for squares of a few pixels on a page.</summary>
    private const int MostSquares = 12_000;

    /// <summary>Squares times antennas. It bounds the time that one map of a large fleet takes.</summary>
    private const int MostLinkTests = 400_000;

    /// <summary>
    /// Round sizes, so that the grid stays in place while drones move. The last is doubled as needed.
    /// </summary>
    private static readonly double[] StepsM = [1, 2, 5, 10, 15, 20, 30, 40, 50, 60, 80, 100, 120, 160];

    private readonly BitArray covered;

    private CoverageMap(Vec2 low, Vec2 high, int mostSquares, Func<Vec2, bool> isCovered)
    {
        bool Fits(double stepM) => (((high.X - low.X) / stepM) + 2) * (((high.Y - low.Y) / stepM) + 2) <= mostSquares;
        StepM = StepsM.FirstOrDefault(Fits, StepsM[^1]);
        while (!Fits(StepM))
            StepM *= 2;
        SouthWest = new Vec2(Math.Floor(low.X / StepM), Math.Floor(low.Y / StepM)) * StepM;
        Columns = (int)Math.Ceiling((high.X - SouthWest.X) / StepM);
        Rows = (int)Math.Ceiling((high.Y - SouthWest.Y) / StepM);
        covered = new BitArray(Columns * Rows);
        for (var row = 0; row < Rows; row++)
        {
            for (var column = 0; column < Columns; column++)
                covered[(row * Columns) + column] = isCovered(Corner(column + 0.5, row + 0.5));
        }
    }

    /// <summary>The outer corner of the first square.</summary>
    public Vec2 SouthWest { get; }

    public double StepM { get; }

    public int Columns { get; }

    public int Rows { get; }

    /// <summary>Whether the radio reaches further than the map, so that ground outside it may be covered too.</summary>
    public bool IsPartial { get; private init; }

    /// <summary>An upper bound on the links that were tested, as a measure of the work done.</summary>
    public int LinkTests { get; private init; }

    public bool this[int column, int row] => covered[(row * Columns) + column];

    /// <summary>Maps the ground within a range of some antennas. With no antennas, the map is empty.</summary>
    public static CoverageMap Around(IReadOnlyList<Vec2> antennas, double rangeM, Func<Vec2, bool> isCovered)
    {
        if (antennas.Count == 0)
            return new CoverageMap(default, default, MostSquares, isCovered);
        var (low, high) = Vec2.Bounds(antennas);
        var border = new Vec2(1, 1) * Math.Clamp(rangeM, 1, FurthestM);
        var squares = Math.Clamp(MostLinkTests / antennas.Count, MostSquares / 10, MostSquares);
        return new CoverageMap(low - border, high + border, squares, isCovered)
        {
            IsPartial = rangeM > FurthestM,
            LinkTests = squares * antennas.Count,
        };
    }

    public Vec2 Corner(double column, double row) => SouthWest + (new Vec2(column, row) * StepM);

    /// <summary>One bit a square, lowest bit first, row after row from the south.</summary>
    public byte[] Bits()
    {
        var bytes = new byte[(covered.Length + 7) / 8];
        covered.CopyTo(bytes, 0);
        return bytes;
    }
}
