using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Tracks;

/// <summary>Reads tracks from CSV with a header, or from bare lines of <c>t x y</c>.</summary>
internal sealed class TableTrack(string text, string path)
{
    /// <summary>How many rows are searched for the header, since loggers write titles above it.</summary>
    private const int RowsAboveHeader = 20;

    /// <summary>Two fixes of one sensor at one time are never further apart, even with GPS noise.</summary>
    private const double LongestJumpM = 100;

    /// <returns>Null when the text is no such table.</returns>
    public List<FileTrack>? Read()
    {
        if (Find() is not var (columns, rows))
            return null;
        RefuseThousands(columns, rows);
        // A column that only numbers the rows gives way to one that names their tracks.
        var id = columns
            .Ids.Where(column => columns.Time >= 0 && rows.DistinctBy(row => row[column]).Count() < rows.Count)
            .Concat(columns.Ids)
            .FirstOrDefault(-1);
        List<FileTrack> each = id < 0 ? [] : [.. rows.GroupBy(row => row[id]).Select(own => Track(own.Key, [.. own]))];
        if (each.Count == 0)
            return [Track("", rows)];
        // An id that differs on every row either numbers the fixes of one track, or names fixed sensors.
        return each.Count < rows.Count || rows.Count == 1
            ? each
            : [Track("", rows), .. each.Select(row => row with { IsPlace = true })];

        FileTrack Track(string name, List<Row> own) => new(name, fixes => Fill(fixes, columns, own));
    }

    private void Fill(FixList fixes, TrackColumns columns, List<Row> rows)
    {
        var times =
            columns.Time < 0 || fixes.Request.PaceMps is not null
                ? null
                : TimeColumn.Read(
                    [
                        .. rows.Select(row =>
                            $"{(columns.Date < 0 ? "" : row[columns.Date])} {row[columns.Time]}".Trim()
                        ),
                    ],
                    fixes.Request,
                    i => Where(rows[i])
                );
        fixes.Start = times?.Start;
        var places = new Vec2[rows.Count];
        foreach (var (i, row) in rows.Index())
        {
            var at = columns.IsDegrees
                ? fixes.Locate(
                    row.Line,
                    columns.Degrees(row, isLatitude: true, path),
                    columns.Degrees(row, isLatitude: false, path)
                )
                : new Vec2(Number(row, row[columns.East], "x"), Number(row, row[columns.North], "y"));
            if (
                i > 0
                && times is not null
                && times.Seconds[i] == times.Seconds[i - 1]
                && at.DistanceTo(places[i - 1]) > LongestJumpM
            )
            {
                throw new InputException(
                    Where(row),
                    $"is {at.DistanceTo(places[i - 1]):0} m from the row before, at the same time; "
                        + "several tracks in one file need an id column"
                );
            }

            fixes.Add(row.Line, times?.Seconds[i], places[i] = at);
        }
        columns.RefuseHiddenDegrees(places, path);
        if (times is not null && rows.Count > 0)
            RefuseInterleaved(columns, rows, places, times.Seconds);
    }

    /// <summary>
    /// Rejects a track that zigzags because it mixes several sensors, which an unrecognised column tells apart.
    /// </summary>
    private void RefuseInterleaved(TrackColumns columns, List<Row> rows, Vec2[] places, double[] seconds)
    {
        int[] order = [.. Enumerable.Range(0, rows.Count).OrderBy(i => seconds[i]).Take(5000)];
        double LengthM(IEnumerable<int> fixes) =>
            fixes.Zip(fixes.Skip(1), (a, b) => places[a].DistanceTo(places[b])).Sum();
        foreach (
            var column in Enumerable.Range(0, rows[0].Cells.Length).Except([columns.Time, columns.East, columns.North])
        )
        {
            var tracks = order.GroupBy(i => rows[i][column]).ToList();
            var switches = order
                .Zip(order.Skip(1))
                .Count(pair => rows[pair.First][column] != rows[pair.Second][column]);
            if (switches > 2 * tracks.Count && LengthM(order) > LongestJumpM + (4 * tracks.Sum(LengthM)))
            {
                throw new InputException(
                    path,
                    $"jumps to and fro between \"{tracks[0].Key}\" and \"{tracks[1].Key}\" in column {column + 1}; "
                        + "if those are sensors, head that column id"
                );
            }
        }
    }

    private (TrackColumns Columns, List<Row> Rows)? Find()
    {
        foreach (var separator in Table.Separators)
        {
            var top = Table.Rows(text, separator).Take(RowsAboveHeader).ToList();
            var header = top.FindIndex(row => TrackColumns.Named(row) is not null);
            if (header >= 0)
                return (TrackColumns.Named(top[header])!, Body(separator, header + 1, top[header].Cells.Length));
        }
        foreach (var separator in Table.Separators)
        {
            // A first row in words that we do not know may be a header, with its columns in another order.
            if (Table.Rows(text, separator).Take(1).Select(TrackColumns.Bare).FirstOrDefault() is { } bare)
                return (bare, Body(separator, 0, 3));
        }
        return null;
    }

    private List<Row> Body(string separator, int skip, int width)
    {
        var rows = Table.Rows(text, separator).Skip(skip).ToList();
        var wide = rows.FindIndex(row => row.Cells.Skip(width).Any(cell => cell != ""));
        return wide < 0
            ? rows
            : throw new InputException(
                Where(rows[wide]),
                $"has {rows[wide].Cells.Length} values where {width} are expected"
            );
    }

    /// <summary>
    /// 1,250 is a decimal only if some other number in the table shows that commas are decimal marks.
    /// </summary>
    private void RefuseThousands(TrackColumns columns, List<Row> rows)
    {
        var withCommas = rows.SelectMany(row =>
                new[] { columns.Time, columns.East, columns.North }
                    .Where(column => column >= 0)
                    .Select(column => (Row: row, Cell: row[column]))
            )
            .Where(entry => entry.Cell.Contains(',') && Table.Number(entry.Cell) is not null)
            .ToList();
        if (
            withCommas.Count > 0
            && !columns.IsDegrees
            && withCommas.TrueForAll(entry => Table.MayBeThousands().IsMatch(entry.Cell))
        )
        {
            throw new InputException(Where(withCommas[0].Row), Table.DoubtfulComma(withCommas[0].Cell));
        }
    }

    private double Number(Row row, string cell, string name) =>
        Table.Number(cell)
        ?? throw new InputException(
            Where(row),
            cell == "" ? $"{name} is missing" : $"{name} \"{cell}\" is not a number"
        );

    private string Where(Row row) => $"{path} line {row.Line}";
}
