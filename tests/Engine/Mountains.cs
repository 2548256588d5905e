using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Tests.Engine;

/// <summary>Rough generated ground, centred near the origin, and antennas above it.</summary>
internal sealed class Mountains
{
    private readonly SeededRandom random;

    public Mountains(int columns, int rows, double stepM)
    {
        random = new(columns, "mountains");
        double HeightM(double x, double y) =>
            (150 * Math.Sin(x / 410) * Math.Cos(y / 530))
            + (40 * Math.Sin((x + (2 * y)) / 230))
            + random.Between(-2, 2);
        double[] Row(int row) => [.. Enumerable.Range(0, columns).Select(i => HeightM(i * stepM, row * stepM))];
        Terrain = new(new Vec2(columns, rows) * (-stepM / 2), stepM, [.. Enumerable.Range(0, rows).Select(Row)]);
    }

    public Terrain Terrain { get; }

    /// <summary>An antenna 2 to 120 m above the ground. Some are beyond the grid.</summary>
    public Vec3 Antenna()
    {
        var reach = Terrain.SouthWest * -1.1;
        return Terrain.ToLocal(
            new(random.Between(-reach.X, reach.X), random.Between(-reach.Y, reach.Y), random.Between(2, 120))
        );
    }

    /// <summary>Pairs of antennas from a metre to the whole grid apart.</summary>
    public (Vec3 A, Vec3 B)[] Paths(int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ =>
                {
                    var (a, far) = (Antenna(), Terrain.ToAgl(Antenna()));
                    return (a, Terrain.ToLocal(a.XY.Lerp(far.XY, random.Next()).AboveGround(far.Z)));
                }),
        ];
}
