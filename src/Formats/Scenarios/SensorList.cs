using System.Text.Json;
using SwarmControl.Engine;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Scenarios;

/// <summary>Turns a table of fixed sensors into the list that a scenario could have held, with each row's line for its errors.</summary>
internal static class SensorList
{
    private static readonly string[] Shared = ["needs_j", "drain_w", "capacity_j", "priority"];

    /// <param name="source">A path, or an object with "file" and the values that rows do not give.</param>
    public static Setting Read(Setting source, string folder)
    {
        var path = Path.Combine(folder, (source.Text ?? source["file"].Text!).Replace('\\', '/'));
        var text = TextFile.Read(path);
        foreach (var separator in Table.Separators)
        {
            var rows = Table.Rows(text, separator).SkipWhile((row, i) => i < 20 && Place(row) is null).ToList();
            if (rows.Count == 0 || Place(rows[0]) is not var (east, north, isDegrees))
                continue;

            var (list, id) = (
                new Setting(JsonValueKind.Array, path, 0),
                Column(rows[0], "id", "name", "sensor", "sensorid", "moteid", "node", "nodeid")
            );
            foreach (var row in rows.Skip(1))
            {
                if (row.Cells.Skip(rows[0].Cells.Length).Any(cell => cell != ""))
                    throw new InputException($"{path} line {row.Line}", "has more values than the header has names");
                Setting Number(int column, string name) =>
                    Table.Number(row[column]) is { } value && (isDegrees || !Table.MayBeThousands().IsMatch(row[column]))
                        ? new Setting(JsonValueKind.Number, path, row.Line) { Number = value }
                        : throw new InputException($"{path} line {row.Line}", $"{name} \"{row[column]}\" is not a plain number");

                var sensor = new Setting(JsonValueKind.Object, path, row.Line);
                var at = sensor.Set("at", new Setting(isDegrees ? JsonValueKind.Object : JsonValueKind.Array, path, row.Line));
                foreach (var (column, name) in new[] { (east, isDegrees ? "lon" : "x"), (north, isDegrees ? "lat" : "y") })
                {
                    if (isDegrees)
                        at.Set(name, Number(column, name));
                    else
                        at.Add(Number(column, name));
                }
                if (id >= 0)
                    sensor.Set("id", new Setting(JsonValueKind.String, path, row.Line) { Text = row[id] });
                foreach (var key in Shared)
                {
                    if (Column(rows[0], Table.Heading(key)) is >= 0 and var column && row[column] != "")
                        sensor.Set(key, Number(column, key));
                    else if (source.Find(key) is { } common)
                        sensor.Set(key, new Setting(JsonValueKind.Number, path, row.Line) { Number = common.Number });
                }
                list.Add(sensor);
            }
            return list.Items.Count > 0 ? list : throw new InputException(path, "has a header and no sensors");
        }
        throw new InputException(path, "is not a list of sensors; it needs a header with x and y, or lat and lon");
    }

    private static int Column(Row header, params string[] names) =>
        Array.FindIndex(header.Cells, cell => names.Contains(Table.Heading(cell)));

    private static (int East, int North, bool IsDegrees)? Place(Row header) =>
        (Column(header, "lon", "lng", "long", "longitude"), Column(header, "lat", "latitude")) is (>= 0 and var lon, >= 0 and var lat)
            ? (lon, lat, true)
        : (Column(header, "x", "xm", "xlocation", "east"), Column(header, "y", "ym", "ylocation", "north"))
            is (>= 0 and var x, >= 0 and var y)
            ? (x, y, false)
        : null;
}
