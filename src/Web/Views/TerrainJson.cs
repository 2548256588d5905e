using System.Buffers.Binary;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Web.Views;

/// <summary>The terrain and the covered ground, as the front end reads them. Bytes are written in base 64.</summary>
internal static class TerrainJson
{
    /// <summary>The most rows or columns of <c>heights_m</c>.</summary>
    private const int MostCoarsePoints = 160;

    /// <summary>The most points of <c>grid</c>, which then takes 1.3 MB.</summary>
    private const double MostGridPoints = 500_000;

    public static object Relief(Terrain ground)
    {
        var every = 1 + (Math.Max(ground.Rows.Count, ground.Rows[0].Length) / MostCoarsePoints);
        return new
        {
            south_west = new[] { ground.SouthWest.X, ground.SouthWest.Y },
            step_m = ground.StepM * every,
            heights_m = ground.Rows.Chunk(every).Select(rows => rows[0].Chunk(every).Select(each => (int)each[0])),
            grid = Grid(ground),
        };
    }

    public static object Coverage(CoverageMap map) =>
        new
        {
            south_west = new[] { map.SouthWest.X, map.SouthWest.Y },
            step_m = map.StepM,
            columns = map.Columns,
            rows = map.Rows,
            partial = map.IsPartial,
            bits = map.Bits(),
        };

    /// <summary>The heights that relief and profiles are drawn from, as 16-bit levels above the lowest.</summary>
    private static object Grid(Terrain ground)
    {
        var (allColumns, allRows) = (ground.Rows[0].Length, ground.Rows.Count);
        var every = (int)Math.Ceiling(Math.Sqrt((double)allColumns * allRows / MostGridPoints));
        var (columns, rows) = (1 + ((allColumns + every - 2) / every), 1 + ((allRows + every - 2) / every));
        var levelM = Math.Max(1, ground.HighestM - ground.LowestM) / ushort.MaxValue;
        var levels = new byte[2 * columns * rows];
        for (var i = 0; i < columns * rows; i++)
        {
            var row = ground.Rows[Math.Min(allRows - 1, i / columns * every)];
            var level = Math.Round((row[Math.Min(allColumns - 1, i % columns * every)] - ground.LowestM) / levelM);
            BinaryPrimitives.WriteUInt16LittleEndian(levels.AsSpan(2 * i), (ushort)level);
        }
        return new
        {
            step_m = ground.StepM * every,
            thinned = every > 1,
            columns,
            rows,
            lowest_m = ground.LowestM,
            level_m = levelM,
            levels,
        };
    }
}
