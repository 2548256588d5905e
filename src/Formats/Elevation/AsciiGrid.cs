using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Elevation;

/// <summary>An ESRI ASCII grid, in degrees or in metres from the origin.</summary>
internal static class AsciiGrid
{
    /// <summary>The whole grid is held in memory, and this many samples take 400 MB.</summary>
    private const int MostSamples = 50_000_000;

    /// <summary>
    /// The format names no projection. Cells this small are in degrees, since no map has them in metres.
    /// </summary>
    private const double CoarsestStepDeg = 0.1;

    public static HeightGrid Read(string text, ElevationFile source)
    {
        Dictionary<string, double> header = [];
        var opening = TextFile
            .Words(text, ";")
            .TakeWhile(row => row.Cells.Length == 2 && char.IsLetter(row[0][0]))
            .ToList();
        foreach (var row in opening.Where(row => Table.Number(row[1]) is not null))
            header[row[0].ToLowerInvariant()] = Table.Number(row[1])!.Value;
        double? Find(string key) => header.TryGetValue(key, out var value) ? value : null;
        double Need(string key) =>
            Find(key)
            ?? throw source.Error($"is not a GeoTIFF, an SRTM .hgt tile or an ASCII grid: it has no \"{key}\" line");

        var (columns, rows) = (Need("ncols"), Need("nrows"));
        var step = new Vec2(Find("dx") ?? Need("cellsize"), Find("dy") ?? Need("cellsize"));
        var corner = new Vec2(
            Find("xllcenter") ?? (Need("xllcorner") + (step.X / 2)),
            Find("yllcenter") ?? (Need("yllcorner") + (step.Y / 2))
        );
        if (
            !double.IsInteger(columns)
            || !double.IsInteger(rows)
            || Math.Min(columns, rows) < 2
            || Math.Min(step.X, step.Y) <= 0
        )
        {
            throw source.Error("needs whole numbers from 2 for ncols and nrows, and a cellsize above 0");
        }

        if (columns * rows > MostSamples)
            throw source.Error($"has more than the limit of {MostSamples:N0} cells; save it as a GeoTIFF");

        var (samples, count) = (new double[Math.Min((int)(columns * rows), text.Length)], 0);
        var noData = Find("nodata_value") ?? -9999;
        foreach (var row in TextFile.Words(text, ";").Skip(opening.Count))
        {
            foreach (var cell in row.Cells)
            {
                var amslM = Altitude(cell, noData)
                    ?? throw new InputException(
                        $"{source.Path} line {row.Line}",
                        $"\"{cell}\" is neither an altitude in metres nor the NODATA_value"
                    );
                if (count++ < samples.Length)
                    samples[count - 1] = amslM;
            }
        }
        if (count != columns * rows)
            throw source.Error($"has {count} values, and its header says {columns} by {rows}");

        var isDegrees = step.X < CoarsestStepDeg && Math.Abs(corner.X) <= 360 && Math.Abs(corner.Y) <= 90;
        var projection = isDegrees ? Projection.Degrees : Projection.Local;
        return new HeightGrid(
            projection,
            source.Placed(projection, corner, step.X * columns),
            step,
            (int)columns,
            samples
        );
    }

    private static double? Altitude(string cell, double noData) =>
        Table.Number(cell) switch
        {
            var value when value == noData || cell.Equals("nan", StringComparison.OrdinalIgnoreCase) => double.NaN,
            >= HeightGrid.LowestM and <= HeightGrid.HighestM and var amslM => amslM,
            _ => null,
        };
}
