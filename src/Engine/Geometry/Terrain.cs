namespace SwarmControl.Engine.Geometry;

/// <summary>
/// The ground's height above the origin, on a square grid of the local frame. It is the only converter between
/// heights above the ground (<see cref="AglVec3"/>) and heights above the origin (<see cref="Vec3"/>).
/// </summary>
/// <param name="rows">From south to north, each from west to east.</param>
internal sealed class Terrain(Vec2 southWest, double stepM, double[][] rows)
{
    /// <summary>The height of a sensor's antenna above the ground, and the least height of any other antenna.</summary>
    public const double AntennaM = 2;

    public static Terrain Flat { get; } = new(default, 1, []);

    public bool IsFlat { get; } = rows.Length == 0;

    public Vec2 SouthWest => southWest;

    public Vec2 NorthEast => southWest + (new Vec2(rows[0].Length - 1, rows.Length - 1) * stepM);

    public double StepM => stepM;

    public IReadOnlyList<double[]> Rows => rows;

    public double HighestM { get; } = rows.Select(row => row.Max()).DefaultIfEmpty().Max();

    public double LowestM { get; } = rows.Select(row => row.Min()).DefaultIfEmpty().Min();

    /// <summary>Bilinear. Beyond the grid it is the height at the edge.</summary>
    public double HeightM(Vec2 at)
    {
        if (IsFlat || !at.IsKnown)
            return 0;
        var (x, y) = (
            Math.Clamp((at.X - southWest.X) / stepM, 0, rows[0].Length - 1.000001),
            Math.Clamp((at.Y - southWest.Y) / stepM, 0, rows.Length - 1.000001)
        );
        var (column, row) = ((int)x, (int)y);
        double Along(double[] heights) => double.Lerp(heights[column], heights[column + 1], x - column);
        return double.Lerp(Along(rows[row]), Along(rows[row + 1]), y - row);
    }

    public Vec3 ToLocal(AglVec3 at) => new(at.X, at.Y, IsFlat ? at.Z : at.Z + HeightM(at.XY));

    public AglVec3 ToAgl(Vec3 at) => new(at.X, at.Y, IsFlat ? at.Z : at.Z - HeightM(at.XY));

    /// <summary>The true velocity of something at a place that moves relative to the ground.</summary>
    public Vec3 ToLocal(AglVec3 velocity, Vec2 at) =>
        new(velocity.X, velocity.Y, IsFlat ? velocity.Z : velocity.Z + RiseMps(at, velocity.XY));

    /// <summary>The velocity relative to the ground of something at a place.</summary>
    public AglVec3 ToAgl(Vec3 velocity, Vec2 at) =>
        new(velocity.X, velocity.Y, IsFlat ? velocity.Z : velocity.Z - RiseMps(at, velocity.XY));

    /// <summary>How fast the ground has risen, over the last 0.1 s, under something that moves.</summary>
    public double RiseMps(Vec2 at, Vec2 velocityMps) => (HeightM(at) - HeightM(at - (velocityMps * 0.1))) / 0.1;

    /// <summary>The steepest gradient, in any direction, near a straight line.</summary>
    public double Steepest(Vec2 from, Vec2 to)
    {
        var (most, steps) = (0.0, IsFlat ? -1 : 1 + (int)(from.DistanceTo(to) / stepM));
        for (var i = 0; i <= steps; i++)
        {
            var at = from.Lerp(to, (double)i / steps);
            double Rise(Vec2 step) =>
                Math.Max(Math.Abs(HeightM(at + step) - HeightM(at)), Math.Abs(HeightM(at - step) - HeightM(at)))
                / stepM;
            most = Math.Max(most, new Vec2(Rise(new Vec2(stepM, 0)), Rise(new Vec2(0, stepM))).Length);
        }
        return most;
    }
}
