using System.Text.Json;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Reporting;
using SwarmControl.Formats.Text;
using SwarmControl.Formats.Tracks;

namespace SwarmControl.Formats.Scenarios;

/// <summary>
/// Turns a file of sensors into the list that a scenario could have held, with each row's line for its errors.
/// </summary>
internal static class SensorList
{
    private static readonly string[] Shared = ["needs_j", "drain_w", "capacity_j", "priority", "rate_kbps"];
    private static readonly string[] TrackOptions = ["time_format", "pace_mps", "sort"];

    /// <param name="source">A path, or an object with "file" and the values that rows do not give.</param>
    public static Setting Read(Setting source, Attachments files)
    {
        var name = source.Text ?? source["file"].Text!;
        var file = files.Tracks(source, name);
        var (points, moving) = (
            file.Tracks.Where(track => track.IsPlace).ToList(),
            file.Tracks.Where(track => !track.IsPlace).ToList()
        );
        var take = source.Find("take")?.Text;
        if (
            file.Table is { } table
            && (take ?? (moving.Count == 0 || points.Count > 0 || !HasTimes(table) ? "points" : "tracks")) == "points"
        )
        {
            return Rows(table, file.Path, source);
        }

        var taken =
            take == "all" ? file.Tracks
            : take == "points" || (take is null && moving.Count == 0) ? points
            : moving;
        if (taken.Count == 0)
            throw new InputException(file.Path, $"holds no {take ?? "tracks or points"}");
        if (take is null && taken.Count < file.Tracks.Count)
        {
            files.Notes.Add(
                $"{file.Path}: its tracks are the sensors, and not its {Figures.Count(points.Count, "point")}; "
                    + "\"take\" changes that"
            );
        }

        var list = new Setting(JsonValueKind.Array, file.Path, 0);
        foreach (var each in taken)
        {
            var sensor = new Setting(JsonValueKind.Object, file.Path, 0);
            var track = sensor.Set("track", new Setting(JsonValueKind.Object, file.Path, 0));
            sensor.Set("id", Word(each.Name));
            track.Set("file", Word(name));
            track.Set("select", Word(each.Name));
            foreach (
                var (key, value) in source.Members.Where(member =>
                    Shared.Contains(member.Key) || TrackOptions.Contains(member.Key)
                )
            )
            {
                (Shared.Contains(key) ? sensor : track).Set(
                    key,
                    new Setting(value.Kind, file.Path, 0) { Number = value.Number, Text = value.Text }
                );
            }

            list.Add(sensor);
        }
        return list;

        Setting Word(string text) => new(JsonValueKind.String, file.Path, 0) { Text = text };
    }

    private static bool HasTimes(string table) =>
        Table.Separators.Any(separator =>
            Table.Rows(table, separator).Take(20).Any(row => TrackColumns.Named(row) is { Time: >= 0 })
        );

    private static Setting Rows(string text, string path, Setting source)
    {
        foreach (var separator in Table.Separators)
        {
            var rows = Table
                .Rows(text, separator)
                .SkipWhile((row, i) => i < 20 && TrackColumns.Named(row) is null)
                .ToList();
            if (
                rows.Count == 0
                || TrackColumns.Named(rows[0])
                    is not { East: var east, North: var north, IsDegrees: var isDegrees } columns
            )
            {
                continue;
            }

            var (list, id) = (new Setting(JsonValueKind.Array, path, 0), columns.Ids.FirstOrDefault(-1));
            foreach (var row in rows.Skip(1))
            {
                if (row.Cells.Skip(rows[0].Cells.Length).Any(cell => cell != ""))
                    throw new InputException($"{path} line {row.Line}", "has more values than the header has names");
                if (Table.Heading(row[0]) is "total" or "totals" or "sum" or "grandtotal")
                {
                    throw new InputException(
                        $"{path} line {row.Line}",
                        "looks like a row of totals, and not a sensor; remove it"
                    );
                }

                Setting Number(int column, string name) =>
                    Table.Number(row[column]) is { } value && !Table.MayBeThousands().IsMatch(row[column])
                        ? new Setting(JsonValueKind.Number, path, row.Line) { Number = value }
                        : throw new InputException(
                            $"{path} line {row.Line}",
                            $"{name} \"{row[column]}\" is not a plain number"
                        );

                var sensor = new Setting(JsonValueKind.Object, path, row.Line);
                var at = sensor.Set(
                    "at",
                    new Setting(isDegrees ? JsonValueKind.Object : JsonValueKind.Array, path, row.Line)
                );
                foreach (
                    var (column, name) in new[] { (east, isDegrees ? "lon" : "x"), (north, isDegrees ? "lat" : "y") }
                )
                {
                    if (isDegrees)
                    {
                        at.Set(
                            name,
                            new Setting(JsonValueKind.Number, path, row.Line)
                            {
                                Number = columns.Degrees(row, name == "lat", path),
                            }
                        );
                    }
                    else
                    {
                        at.Add(Number(column, name));
                    }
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
            columns.RefuseHiddenDegrees(
                [.. rows.Skip(1).Select(row => new Vec2(Table.Number(row[east]) ?? 0, Table.Number(row[north]) ?? 0))],
                path
            );
            return list.Items.Count > 0 ? list : throw new InputException(path, "has a header and no sensors");
        }
        throw new InputException(
            path,
            "is not a list of sensors; it needs a header with x and y, or lat and lon. "
                + "If its lines are t x y, name it as one sensor's track"
        );
    }

    private static int Column(Row header, params string[] names) =>
        Array.FindIndex(header.Cells, cell => names.Contains(Table.Heading(cell)));
}
