using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Tracks;

/// <summary>Reads a track from CSV with a header, or from bare lines of <c>t x y</c>.</summary>
internal sealed class TableTrack(string text, TrackRequest request, Places places)
{
    private const int RowsAboveHeader = 20;
    private const double LongestJumpM = 100;

    public TrackSource Read()
    {
        var (columns, all) = Find();
        var rows = Choose(columns, all);
        RefuseThousands(columns, rows);
        var times = TimeColumn.Read(
            [.. rows.Select(row => $"{(columns.Date < 0 ? "" : row[columns.Date])} {row[columns.Time]}".Trim())],
            request,
            i => Where(rows[i])
        );
        var (fixes, last) = (new FixList(), default(Vec2));
        foreach (var (i, row) in rows.Index())
        {
            var at = columns.IsDegrees
                ? places.Locate(
                    Degrees(row, columns.North, columns.NorthSouth, "latitude", "NS"),
                    Degrees(row, columns.East, columns.EastWest, "longitude", "EW"),
                    () => Where(row)
                )
                : new Vec2(Number(row, row[columns.East], "x"), Number(row, row[columns.North], "y"));
            if (i > 0 && times.Seconds[i] == times.Seconds[i - 1] && at.DistanceTo(last) > LongestJumpM)
            {
                throw new InputException(
                    Where(row),
                    $"is {at.DistanceTo(last):0} m from the row before, at the same time; several tracks in one file need an id column"
                );
            }

            fixes.Add(times.Seconds[i], last = at, () => Where(row));
        }
        var source = fixes.ToSource(request.Path) with { Start = times.Start };
        var spanM = source.Points.Max(point => point.At.DistanceTo(last));
        return !columns.IsDegrees && spanM is > 0 and < 0.5 && last.Length < 200
            ? throw new InputException(
                request.Path,
                $"x and y move by only {spanM:0.####} m; if they are degrees, head the columns lon and lat"
            )
            : source;
    }

    private (TrackColumns Columns, List<Row> Rows) Find()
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
        throw new InputException(request.Path, $"is not a track that can be read; it needs {TrackColumns.Expected}");
    }

    private List<Row> Body(string separator, int skip, int width)
    {
        var rows = Table.Rows(text, separator).Skip(skip).ToList();
        var wide = rows.FindIndex(row => row.Cells.Skip(width).Any(cell => cell != ""));
        return wide < 0
            ? rows
            : throw new InputException(Where(rows[wide]), $"has {rows[wide].Cells.Length} values where {width} are expected");
    }

    private List<Row> Choose(TrackColumns columns, List<Row> rows)
    {
        var ids = columns.Id < 0 ? [] : rows.Select(row => row[columns.Id]).Distinct().ToList();
        // An id that differs on every row only numbers the rows.
        if (request.Select is null && (ids.Count < 2 || (ids.Count == rows.Count && !ids.Contains(request.SensorId))))
            return rows;
        if (columns.Id < 0)
            throw new InputException(request.Path, $"has no id column to select \"{request.Select}\" by");
        var wanted = request.Select ?? request.SensorId;
        return ids.Contains(wanted)
            ? rows.FindAll(row => row[columns.Id] == wanted)
            : throw new InputException(
                request.Path,
                $"has no rows whose id is \"{wanted}\" (the track's \"select\", or else the sensor's id); {Spelling.Suggest(wanted, ids)}"
            );
    }

    /// <summary>1,250 is a decimal only if some other number in the table shows that commas are decimal marks.</summary>
    private void RefuseThousands(TrackColumns columns, List<Row> rows)
    {
        var withCommas = rows.SelectMany(row =>
                new[] { columns.Time, columns.East, columns.North }.Select(column => (Row: row, Cell: row[column]))
            )
            .Where(entry => entry.Cell.Contains(',') && Table.Number(entry.Cell) is not null)
            .ToList();
        if (withCommas.Count > 0 && !columns.IsDegrees && withCommas.TrueForAll(entry => Table.MayBeThousands().IsMatch(entry.Cell)))
        {
            throw new InputException(
                Where(withCommas[0].Row),
                $"the comma in {withCommas[0].Cell} may mark decimals or thousands; use a decimal point and no thousands mark"
            );
        }
    }

    /// <param name="hemispheres">The letters that may stand for a sign: positive, then negative.</param>
    private double Degrees(Row row, int column, int letterColumn, string name, string hemispheres)
    {
        var cell = (row[column] + (letterColumn < 0 ? "" : row[letterColumn])).ToUpperInvariant();
        var number = Table.Number(cell.Trim(hemispheres[0], hemispheres[1], '°', ' ')) ?? Number(row, row[column], name);
        return cell.StartsWith(hemispheres[1]) || cell.EndsWith(hemispheres[1]) ? -Math.Abs(number) : number;
    }

    private double Number(Row row, string cell, string name) =>
        Table.Number(cell)
        ?? throw new InputException(Where(row), cell == "" ? $"{name} is missing" : $"{name} \"{cell}\" is not a number");

    private string Where(Row row) => $"{request.Path} line {row.Line}";
}
