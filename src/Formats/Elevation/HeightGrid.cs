using System.Buffers.Binary;
using System.Globalization;
using System.Text.RegularExpressions;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Elevation;

/// <summary>Altitudes above sea level, from an SRTM tile or an ESRI ASCII grid.</summary>
/// <param name="SouthWest">The first sample of the last row: longitude and latitude, or metres from the origin.</param>
/// <param name="Samples">Row by row from the north. A void is not a number.</param>
internal sealed partial record HeightGrid(Vec2 SouthWest, Vec2 Step, int Columns, double[] Samples, bool IsDegrees)
{
    private const int MostSamples = 50_000_000,
        DeepestM = -500,
        HighestM = 9000;

    public int Rows => Samples.Length / Columns;

    public static HeightGrid Read(string path)
    {
        var file = UserFile.Read(path, ".hgt", ".asc");
        if (file.Bytes is [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..])
            throw new InputException(
                path,
                "is a GeoTIFF; save it as an ASCII grid: gdalwarp -t_srs EPSG:4326 -of AAIGrid"
            );
        var isTile =
            file.Name.Contains(".hgt", StringComparison.OrdinalIgnoreCase)
            || (file.Bytes.Length is 2 * 1201 * 1201 or 2 * 3601 * 3601 && file.Bytes.Contains((byte)0));
        return isTile ? Tile(file, path) : Ascii(TextFile.Text(file, path), path);
    }

    /// <returns>Null off the grid, and not a number beside a void.</returns>
    public double? At(Vec2 place)
    {
        var east = IsDegrees ? place.X - (360 * Math.Round((place.X - SouthWest.X) / 360)) : place.X;
        var (x, y) = ((east - SouthWest.X) / Step.X, (place.Y - SouthWest.Y) / Step.Y);
        // A sample stands for its whole cell.
        if (!(x >= -0.5 && y >= -0.5 && x <= Columns - 0.5 && y <= Rows - 0.5))
            return null;
        (x, y) = (Math.Clamp(x, 0, Columns - 1.000001), Math.Clamp(Rows - 1 - y, 0, Rows - 1.000001));
        double Along(int row) =>
            double.Lerp(Samples[(row * Columns) + (int)x], Samples[(row * Columns) + (int)x + 1], x % 1);
        return double.Lerp(Along((int)y), Along((int)y + 1), y % 1);
    }

    /// <summary>The samples inside a box, whose corners are in the grid's own units.</summary>
    public IEnumerable<(Vec2 Place, double AmslM)> Within(Vec2 low, Vec2 high)
    {
        double Column(double east) =>
            (east - SouthWest.X - (IsDegrees ? 360 * Math.Round((east - SouthWest.X) / 360) : 0)) / Step.X;
        for (
            var y = (int)Math.Max(0, (low.Y - SouthWest.Y) / Step.Y);
            y <= Math.Min(Rows - 1, (high.Y - SouthWest.Y) / Step.Y);
            y++
        )
        {
            for (
                int x = (int)Math.Max(0, Column(low.X)), last = (int)Math.Min(Columns - 1, Column(high.X));
                x <= last;
                x++
            )
                yield return (SouthWest + new Vec2(x * Step.X, y * Step.Y), Samples[((Rows - 1 - y) * Columns) + x]);
        }
    }

    /// <summary>A square of big-endian metres, which only the file's name places.</summary>
    private static HeightGrid Tile(UserFile file, string path)
    {
        if ((Corner(file.Name) ?? Corner(Path.GetFileName(path))) is not { } corner)
            throw new InputException(
                path,
                "an SRTM tile is placed by its name, such as N43E007.hgt; give it back its name"
            );
        if (
            ((int[])[1201, 3601]).FirstOrDefault(side => file.Bytes.Length == 2 * side * side) is not (> 0 and var side)
        )
        {
            throw new InputException(
                path,
                $"has {file.Bytes.Length:N0} bytes, which is not a whole SRTM tile of 1201 or 3601 samples a side"
            );
        }

        var samples = new double[side * side];
        for (var i = 0; i < samples.Length; i++)
        {
            samples[i] = BinaryPrimitives.ReadInt16BigEndian(file.Bytes.AsSpan(2 * i))
                is >= DeepestM
                    and <= HighestM
                    and var metres
                ? metres
                : double.NaN;
        }

        return new HeightGrid(corner, new Vec2(1, 1) / (side - 1), side, samples, IsDegrees: true);

        static Vec2? Corner(string name) =>
            TileName().Match(name.ToUpperInvariant()) is { Success: true, Groups: var parts }
                ? new Vec2(Signed(parts[4].Value, parts[3].Value == "W"), Signed(parts[2].Value, parts[1].Value == "S"))
                : null;
        static int Signed(string digits, bool isNegative) =>
            int.Parse(digits, CultureInfo.InvariantCulture) * (isNegative ? -1 : 1);
    }

    private static HeightGrid Ascii(string text, string path)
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
            ?? throw new InputException(
                path,
                $"is neither an SRTM .hgt tile nor an ASCII grid: it has no \"{key}\" line"
            );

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
            throw new InputException(path, "needs whole numbers from 2 for ncols and nrows, and a cellsize above 0");
        if (columns * rows > MostSamples)
            throw new InputException(
                path,
                $"has more than the limit of {MostSamples:N0} cells; cut it down to the site"
            );

        List<double> samples = [];
        var nothing = Find("nodata_value") ?? -9999;
        foreach (var row in TextFile.Words(text, ";").Skip(opening.Count))
        {
            samples.AddRange(
                row.Cells.Select(cell =>
                    Table.Number(cell) switch
                    {
                        var none when none == nothing || cell.Equals("nan", StringComparison.OrdinalIgnoreCase) =>
                            double.NaN,
                        >= DeepestM and <= HighestM and var metres => metres,
                        _ => throw new InputException(
                            $"{path} line {row.Line}",
                            $"\"{cell}\" is neither an altitude in metres nor the NODATA_value"
                        ),
                    }
                )
            );
        }
        return samples.Count == columns * rows
            ? new HeightGrid(
                corner,
                step,
                (int)columns,
                [.. samples],
                IsDegrees: step.X < 0.1 && Math.Abs(corner.X) <= 360 && Math.Abs(corner.Y) <= 90
            )
            : throw new InputException(path, $"has {samples.Count} values, and its header says {columns} by {rows}");
    }

    [GeneratedRegex("([NS])([0-9]{2})([EW])([0-9]{3})")]
    private static partial Regex TileName();
}
