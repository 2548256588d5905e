using System.Buffers.Binary;
using System.Globalization;
using System.Text.RegularExpressions;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Elevation;

/// <summary>An .hgt file: one square degree of big-endian metres, which only the file's name places.</summary>
internal static partial class SrtmTile
{
    public static bool Fits(UserFile file) =>
        file.Name.Contains(".hgt", StringComparison.OrdinalIgnoreCase)
        || (Side(file) is not null && file.Bytes.Contains((byte)0));

    public static HeightGrid Read(UserFile file, ElevationFile source)
    {
        var southWest = Corner(file.Name)
            ?? Corner(Path.GetFileName(source.Path))
            ?? throw source.Error("an SRTM tile is placed by its name, such as N43E007.hgt; give it back its name");
        var side = Side(file)
            ?? throw source.Error(
                $"has {file.Bytes.Length:N0} bytes, which is not a whole SRTM tile of 1201 or 3601 samples a side"
            );
        var step = new Vec2(1, 1) / (side - 1);
        var window = source.Window(Projection.Degrees, southWest + new Vec2(0, 1), step, side, side);
        for (var row = window.Rows.First; row < window.Rows.End; row++)
        {
            for (var column = window.Columns.First; column < window.Columns.End; column++)
            {
                var amslM = BinaryPrimitives.ReadInt16BigEndian(file.Bytes.AsSpan(2 * ((row * side) + column)));
                if (amslM is >= HeightGrid.LowestM and <= HeightGrid.HighestM)
                    window.Add(column, row, amslM);
            }
        }
        return window.ToGrid();
    }

    /// <summary>The name of the tile that holds a place.</summary>
    public static string NameAt(GeoPoint at) =>
        $"{(at.LatDeg < 0 ? 'S' : 'N')}{Math.Abs(Math.Floor(at.LatDeg)):00}"
        + $"{(at.LonDeg < 0 ? 'W' : 'E')}{Math.Abs(Math.Floor(at.LonDeg)):000}";

    private static int? Side(UserFile file) =>
        file.Bytes.Length switch
        {
            2 * 1201 * 1201 => 1201,
            2 * 3601 * 3601 => 3601,
            _ => null,
        };

    private static Vec2? Corner(string name) =>
        TileName().Match(name.ToUpperInvariant()) is { Success: true, Groups: var parts }
            ? new Vec2(Signed(parts[4].Value, parts[3].Value == "W"), Signed(parts[2].Value, parts[1].Value == "S"))
            : null;

    private static int Signed(string digits, bool isNegative) =>
        int.Parse(digits, CultureInfo.InvariantCulture) * (isNegative ? -1 : 1);

    [GeneratedRegex("([NS])([0-9]{2})([EW])([0-9]{3})")]
    private static partial Regex TileName();
}
