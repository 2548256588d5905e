namespace SwarmControl.Engine.Geometry;

/// <summary>
/// The ground's height above the origin, on a square grid of the local frame. A scenario and the planner count heights
/// from the ground below; frames, telemetry and setpoints count them from the origin. <see cref="ToLocal"/> and
/// <see cref="ToAgl"/> convert.
/// </summary>
/// <param name="rows">From south to north, each from west to east.</param>
internal sealed class Terrain(Vec2 southWest, double stepM, double[][] rows)
{
    /// <summary>How far above the ground a sensor's antenna is, and any other at least.</summary>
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

    public Vec3 ToLocal(Vec3 overGround) =>
        IsFlat ? overGround : overGround with { Z = overGround.Z + HeightM(overGround.XY) };

    public Vec3 ToAgl(Vec3 overOrigin) =>
        IsFlat ? overOrigin : overOrigin with { Z = overOrigin.Z - HeightM(overOrigin.XY) };

    /// <summary>How fast the ground rises under something that has just come to a place at a velocity.</summary>
    public Vec3 Swell(Vec2 at, Vec2 velocityMps) =>
        IsFlat ? default : new(0, 0, (HeightM(at) - HeightM(at - (velocityMps * 0.1))) / 0.1);

    /// <summary>The greatest rise a metre, in any direction, near a straight line.</summary>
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

    /// <summary>Whether the straight line between two places stays above the ground.</summary>
    public bool HasLineOfSight(Vec3 a, Vec3 b)
    {
        var steps = IsFlat ? 0 : 1 + (int)(2 * a.XY.DistanceTo(b.XY) / stepM);
        for (var i = 1; i < steps; i++)
        {
            var at = a + ((b - a) * ((double)i / steps));
            if (at.Z < HeightM(at.XY))
                return false;
        }
        return true;
    }
}
