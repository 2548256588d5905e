using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Formats.Text;
using SwarmControl.Formats.Tracks;

namespace SwarmControl.Formats.Signals;

/// <summary>Reads a CSV of signal, with positions or distances.</summary>
internal sealed class TableSignals(string path, SignalColumns columns, RssiScale? scale)
{
    /// <summary>How many rows are searched for the header, since loggers write titles above it.</summary>
    private const int RowsAboveHeader = 20;

    /// <summary>No receiver hears less. Loggers write such a number, or 0, where they have no reading.</summary>
    private const double WeakestDbm = -170;

    /// <summary>Headings that tell links apart, beyond those that tell sensors apart.</summary>
    private static readonly string[] LinkNames = ["pci", "cellid", "bssid", "mac", "peer", "link", "gateway"];

    /// <param name="scale">Null when the file is in dBm.</param>
    public static SignalLog Read(string text, string path, RssiScale? scale)
    {
        foreach (var separator in Table.Separators)
        {
            var top = Table.Rows(text, separator).Take(RowsAboveHeader).ToList();
            var header = top.FindIndex(row => SignalColumns.Named(row) is not null);
            if (header < 0)
                continue;
            var rows = Table.Rows(text, separator).Skip(header + 1).ToList();
            rows.RemoveAll(row => row.Cells.SequenceEqual(top[header].Cells));
            return new TableSignals(path, SignalColumns.Named(top[header])!, scale).Read(top[header], rows);
        }
        throw new InputException(
            path,
            $"is not a telemetry log (.tlog), nor a table that has {SignalColumns.Expected}"
        );
    }

    private SignalLog Read(Row header, List<Row> rows)
    {
        if (rows.FindIndex(row => row.Cells.Skip(header.Cells.Length).Any(cell => cell != "")) is >= 0 and var wide)
            throw Error(rows[wide], $"has {rows[wide].Cells.Length} values where {header.Cells.Length} are expected");
        RefuseThousands(rows);
        var levels = rows.Select(row => Level(row, columns.Signal)).OfType<double>().ToList();
        if (scale is null && levels.Count(level => level > 0) > levels.Count / 2)
        {
            throw new InputException(
                path,
                $"\"{header[columns.Signal]}\" is mostly above 0, so it is not in dBm; {RssiScale.Hint}"
            );
        }

        var readings = rows.Select(Reading).OfType<SignalReading>().ToList();
        if (readings.Count == 0)
            throw new InputException(path, "has no row with a position or a distance");
        columns.Place?.RefuseHiddenDegrees(readings.ConvertAll(reading => reading.At), path);
        var places =
            columns.Place is null ? SignalPlaces.Distances
            : columns.Place.IsDegrees ? SignalPlaces.Degrees
            : SignalPlaces.Metres;
        var startsInAir =
            columns.Datum is HeightDatum.Ground or HeightDatum.TakeOff && readings[0].HeightM >= SignalLog.AirborneM;
        return new SignalLog(path, places, columns.Datum, startsInAir ? null : readings[0], readings)
        {
            LeftOut = [(rows.Count - readings.Count, "with no position")],
            Warnings = [.. MixedLinks(header, rows)],
        };
    }

    private SignalReading? Reading(Row row)
    {
        if (PlaceOf(row) is not { } at)
            return null;
        double? heightM = columns is { Place: not null, Height: { } height } ? Length(row, height, "height") : 0;
        return heightM is null
            ? null
            : new SignalReading(row.Line, at, heightM.Value, Dbm(row, columns.Signal), Dbm(row, columns.Remote));
    }

    private Vec2? PlaceOf(Row row)
    {
        if (columns.Place is not { } place)
        {
            return Length(row, columns.Distance!.Value, "distance") switch
            {
                < 0 => throw Error(row, "the distance is negative"),
                { } distanceM => new Vec2(distanceM, 0),
                null => null,
            };
        }
        if (SignalColumns.IsBlank(row[place.East]) || SignalColumns.IsBlank(row[place.North]))
            return null;
        if (!place.IsDegrees)
            return new Vec2(Number(row, row[place.East], "x")!.Value, Number(row, row[place.North], "y")!.Value);
        var at = new Vec2(place.Degrees(row, isLatitude: false, path), place.Degrees(row, isLatitude: true, path));
        // A receiver with no fix reports 0, 0.
        return at == default ? null : at;
    }

    private double? Dbm(Row row, int column) =>
        (Level(row, column) is { } level && scale is not null ? scale.Dbm(level) : Level(row, column))
            is > WeakestDbm
                and < 0
                and var dbm
            ? dbm
            : null;

    private double? Level(Row row, int column) =>
        column < 0 ? null : Number(row, SignalColumns.WithoutUnit(row[column]), "signal");

    private double? Length(Row row, LengthColumn column, string name) =>
        Number(row, row[column.Index], name) * column.UnitM;

    private double? Number(Row row, string cell, string name) =>
        Table.Number(cell)
        ?? (SignalColumns.IsBlank(cell) ? null : throw Error(row, $"{name} \"{cell}\" is not a number"));

    /// <summary>1,250 is a decimal only if some other number shows that commas are decimal marks.</summary>
    private void RefuseThousands(List<Row> rows)
    {
        int?[] read = [columns.Place?.East, columns.Place?.North, columns.Distance?.Index, columns.Height?.Index];
        var withCommas = rows.SelectMany(row =>
                read.OfType<int>().Append(columns.Signal).Select(column => (Row: row, Cell: row[column]))
            )
            .Where(entry => entry.Cell.Contains(','))
            .ToList();
        if (withCommas.Count > 0 && withCommas.TrueForAll(entry => Table.MayBeThousands().IsMatch(entry.Cell)))
            throw Error(withCommas[0].Row, Table.DoubtfulComma(withCommas[0].Cell));
    }

    /// <summary>A column that differs on every row only numbers the rows.</summary>
    private static IEnumerable<string> MixedLinks(Row header, List<Row> rows) =>
        from column in Enumerable.Range(0, header.Cells.Length)
        where TrackColumns.IdNames.Concat(LinkNames).Contains(Table.Heading(header[column]))
        let count = rows.DistinctBy(row => row[column]).Count()
        where count > 1 && count < rows.Count
        select $"\"{header[column]}\" has {count} values, and all are fitted as one radio heard from one place";

    private InputException Error(Row row, string cause) => new($"{path} line {row.Line}", cause);
}
