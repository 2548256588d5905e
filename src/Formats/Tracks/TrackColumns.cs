using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Tracks;

/// <summary>Which columns of a table hold what. An absent column is -1.</summary>
/// <param name="East">x, or longitude.</param>
/// <param name="North">y, or latitude.</param>
internal sealed record TrackColumns(int Time, int Date, int East, int North, bool IsDegrees, int Id, int NorthSouth = -1, int EastWest = -1)
{
    public const string Expected =
        "a header with a time column (t_s or time) and either x and y or lat and lon; or lines of three numbers, \"t x y\"";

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
        var (east, north) = isDegrees ? (lon, lat) : (Find("x", "xm", "east", "eastm"), Find("y", "ym", "north", "northm"));
        if (time < 0)
            (time, date) = (date, -1);
        var id = Find("id", "sensor", "sensorid", "team", "device", "deviceid", "tracker", "trackerid", "vehicle", "name");
        return time < 0 || east < 0 || north < 0
            ? null
            : new TrackColumns(time, date, east, north, isDegrees, id, Find("ns", "latdir"), Find("ew", "londir"));

        int Find(params string[] names) => names.Select(name => Array.IndexOf(headings, name)).FirstOrDefault(column => column >= 0, -1);
    }

    /// <summary>The columns of <c>t x y</c>, if a row is three numbers.</summary>
    public static TrackColumns? Bare(Row row) =>
        row.Cells.Length == 3 && row.Cells.All(cell => Table.Number(cell) is not null) ? new TrackColumns(0, -1, 1, 2, false, -1) : null;
}
