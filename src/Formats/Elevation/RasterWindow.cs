using SwarmControl.Engine.Geometry;

namespace SwarmControl.Formats.Elevation;

/// <summary>Collects the samples of a rectangle of a raster, whose rows count from the north.</summary>
/// <param name="block">Each square of this many samples a side becomes one: the highest, so no peak is lost.</param>
internal sealed class RasterWindow(
    Projection projection,
    Vec2 northWest,
    Vec2 step,
    (int First, int End) columns,
    (int First, int End) rows,
    int block
)
{
    private readonly int width = Blocks(columns, block);
    private readonly double[] samples = Voids(Blocks(columns, block) * Blocks(rows, block));

    public (int First, int End) Columns => columns;

    public (int First, int End) Rows => rows;

    public bool IsEmpty => samples.Length == 0;

    public void Add(int column, int row, double amslM)
    {
        ref var sample = ref samples[((row - rows.First) / block * width) + ((column - columns.First) / block)];
        sample = double.MaxNumber(sample, amslM);
    }

    public HeightGrid ToGrid()
    {
        var centre = (block - 1) / 2.0;
        var lastRow = rows.First + ((Blocks(rows, block) - 1) * block);
        var southWest = northWest + new Vec2((columns.First + centre) * step.X, -(lastRow + centre) * step.Y);
        return new HeightGrid(projection, southWest, step * block, width, samples);
    }

    private static int Blocks((int First, int End) span, int block) => (span.End - span.First + block - 1) / block;

    private static double[] Voids(int count)
    {
        var samples = new double[count];
        Array.Fill(samples, double.NaN);
        return samples;
    }
}
