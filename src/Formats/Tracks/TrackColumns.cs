using System.Text.RegularExpressions;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Tracks;

/// <summary>Which columns of a table hold what. An absent column is -1.</summary>
/// <param name="East">x, or longitude.</param>
/// <param name="North">y, or latitude.</param>
internal sealed partial record TrackColumns(
    int Time,
    int Date,
    int East,
    int North,
    bool IsDegrees,
    int[] Ids,
    int NorthSouth = -1,
    int EastWest = -1
)
{
    public const string Expected =
        "a header with a time column (t_s or time) and either x and y or lat and lon; "
        + "or lines of three numbers, \"t x y\"";

    /// <summary>The headings that tell sensors apart, likeliest first.</summary>
    public static IReadOnlyList<string> IdNames { get; } =
    [
        "id",
        "sensor",
        "sensorid",
        "team",
        "device",
        "deviceid",
        "tracker",
        "trackerid",
        "vehicle",
        "moteid",
        "node",
        "nodeid",
        "trackid",
        "tag",
        "animal",
        "callsign",
        "name",
    ];

    /// <summary>The columns that a header names, or null when the row is not a header.</summary>
    public static TrackColumns? Named(Row row)
    {
        var headings = Array.ConvertAll(row.Cells, Table.Heading);
        var (lat, lon) = (
            Find("lat", "latitude", "latdeg", "latitudedeg", "latitudens"),
            Find("lon", "lng", "long", "longitude", "londeg", "longitudedeg", "longitudeew")
        );
        var (time, date) = (
            Find("ts", "t", "times", "seconds", "timestamp", "datetime", "time", "utc", "timeutc", "utctime"),
            Find("date", "utcdate")
        );
        var isDegrees = lat >= 0 && lon >= 0;
        var (east, north) = isDegrees
            ? (lon, lat)
            : (Find("x", "xm", "xlocation", "east", "eastm"), Find("y", "ym", "ylocation", "north", "northm"));
        if (time < 0)
            (time, date) = (date, -1);
        int[] ids = [.. IdNames.Select(name => Array.IndexOf(headings, name)).Where(column => column >= 0)];
        return east < 0 || north < 0
            ? null
            : new TrackColumns(time, date, east, north, isDegrees, ids, Find("ns", "latdir"), Find("ew", "londir"));

        int Find(params string[] names) =>
            names.Select(name => Array.IndexOf(headings, name)).FirstOrDefault(column => column >= 0, -1);
    }

    /// <summary>The columns of <c>t x y</c>, if a row is three numbers.</summary>
    public static TrackColumns? Bare(Row row) =>
        row.Cells.Length == 3 && row.Cells.All(cell => Table.Number(cell) is not null)
            ? new TrackColumns(0, -1, 1, 2, false, [])
            : null;

    public void RefuseHiddenDegrees(IReadOnlyList<Vec2> places, string path)
    {
        if (
            !IsDegrees
            && places.Count > 0
            && places[0].Length < 200
            && places.Max(at => at.DistanceTo(places[0])) is > 0 and < 0.5 and var spanM
        )
        {
            throw new InputException(
                path,
                $"x and y move by only {spanM:0.####} m; if they are degrees, head the columns lon and lat"
            );
        }
    }

    /// <summary>
    /// Decimal degrees, or degrees, minutes and seconds with their marks. A hemisphere's letter may stand for the sign.
    /// </summary>
    public double Degrees(Row row, bool isLatitude, string path)
    {
        var (column, letterColumn, name, letters) = isLatitude
            ? (North, NorthSouth, "latitude", "NS")
            : (East, EastWest, "longitude", "EW");
        var cell = (row[column] + (letterColumn < 0 ? "" : row[letterColumn])).ToUpperInvariant();
        var bare = cell.Trim(letters[0], letters[1], '°', ' ');
        var number = Table.Number(bare)
            ?? Sexagesimal(DegreesMinutesSeconds().Match(bare).Groups)
            ?? throw new InputException(
                $"{path} line {row.Line}",
                row[column] == "" ? $"{name} is missing" : $"{name} \"{row[column]}\" is not a number"
            );
        return cell.StartsWith(letters[1]) || cell.EndsWith(letters[1]) ? -Math.Abs(number) : number;

        static double? Sexagesimal(GroupCollection parts) =>
            parts[0].Success
                ? (parts[1].Value == "" ? 1 : -1)
                    * (
                        Table.Number(parts[2].Value)
                        + (Table.Number(parts[3].Value) / 60)
                        + ((Table.Number(parts[4].Value) ?? 0) / 3600)
                    )
                : null;
    }

    [GeneratedRegex(
        """^(-?)([0-9]{1,3})[°º] *([0-5]?[0-9](?:[.,][0-9]+)?)['′’] *"""
            + """(?:([0-5]?[0-9](?:[.,][0-9]+)?)(?:["″”]|''))?$"""
    )]
    private static partial Regex DegreesMinutesSeconds();
}
