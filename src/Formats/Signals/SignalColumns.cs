using System.Text.RegularExpressions;
using SwarmControl.Formats.Text;
using SwarmControl.Formats.Tracks;

namespace SwarmControl.Formats.Signals;

/// <summary>A column of lengths, and how many metres its unit is.</summary>
internal readonly record struct LengthColumn(int Index, double UnitM);

/// <summary>Which columns of a table of signal hold what. An absent column is -1 or null.</summary>
internal sealed partial record SignalColumns(
    int Signal,
    int Remote,
    TrackColumns? Place,
    LengthColumn? Distance,
    LengthColumn? Height,
    HeightDatum Datum
)
{
    public const string Expected =
        "a header with a signal (rssi, rsrp, signal or dbm), and lat, lon and alt, or x, y and z, or distance";

    /// <summary>Likeliest first. In LTE, RSSI counts other cells and noise as well, and RSRP does not.</summary>
    private static readonly string[] Signals =
    [
        "rsrp",
        "rssi",
        "rss",
        "rxrssi",
        "localrssi",
        "signal",
        "signalstrength",
        "signallevel",
        "rxpower",
        "receivedpower",
        "rxlevel",
        "rx",
        "",
    ];

    private static readonly (HeightDatum Datum, string[] Names)[] Heights =
    [
        (HeightDatum.TakeOff, ["relativealt", "relativealtitude", "relalt", "altrel", "heightabovetakeoff"]),
        (HeightDatum.Ground, ["agl", "altagl", "altitudeagl", "heightagl"]),
        (HeightDatum.Origin, ["z", "up"]),
        (HeightDatum.Unknown, ["alt", "altitude", "amsl", "msl", "altmsl", "altamsl", "altitudemsl", "gpsalt"]),
        (HeightDatum.Unknown, ["elevation", "ele", "height"]),
    ];

    private static readonly (string Suffix, double UnitM)[] Units =
    [
        ("", 1),
        ("m", 1),
        ("metres", 1),
        ("meters", 1),
        ("km", 1000),
        ("ft", 0.3048),
        ("feet", 0.3048),
    ];

    /// <summary>The columns that a header names, or null when the row is not a header.</summary>
    public static SignalColumns? Named(Row row)
    {
        var headings = Array.ConvertAll(row.Cells, Table.Heading);
        int Level(params string[] names) =>
            names
                .SelectMany(name => new[] { $"{name}dbm", name })
                .Where(name => name != "")
                .Select(name => Array.IndexOf(headings, name))
                .FirstOrDefault(column => column >= 0, -1);
        LengthColumn? Length(params string[] names) =>
            names
                .SelectMany(name =>
                    Units.Select(unit => new LengthColumn(Array.IndexOf(headings, name + unit.Suffix), unit.UnitM))
                )
                .Cast<LengthColumn?>()
                .FirstOrDefault(column => column!.Value.Index >= 0);

        var (signal, place) = (Level(Signals), TrackColumns.Named(row));
        var distance = Length("distance", "dist", "range", "distance3d", "d");
        var (datum, height) = Heights
            .Select(kind => (kind.Datum, Column: Length(kind.Names)))
            .FirstOrDefault(kind => kind.Column is not null);
        return signal < 0 || (place is null && distance is null)
            ? null
            : new SignalColumns(signal, Level("remrssi", "remoterssi"), place, distance, height, datum);
    }

    /// <summary>A cell of signal without the unit that some loggers write after it.</summary>
    public static string WithoutUnit(string cell) => Dbm().Replace(cell, "");

    /// <summary>Whether a cell says, in one of the usual ways, that there was no reading.</summary>
    public static bool IsBlank(string cell) => Blank().IsMatch(cell);

    [GeneratedRegex(@"\s*dbm$", RegexOptions.IgnoreCase)]
    private static partial Regex Dbm();

    [GeneratedRegex("^(-*|#?n/?a|nan|null|none|-inf(inity)?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Blank();
}
