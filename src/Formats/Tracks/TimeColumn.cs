using System.Globalization;
using SwarmControl.Engine;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Tracks;

/// <summary>A table's times: seconds, Unix time, or dates and times in one spelling.</summary>
/// <param name="Start">The date and time that the seconds count from, when there is one.</param>
internal sealed record TimeColumn(double[] Seconds, DateTimeOffset? Start)
{
    // Unix times of this century. No run's own seconds come near them.
    private const double EarliestUnixS = 9e8,
        LatestUnixS = 4.2e9;

    private static readonly string[] Clocks = ["H:mm:ss.FFFFFFFK", "H:mm", "h:mm:ss.FFFFFFF tt", "h:mm tt", "HHmmss"];
    private static readonly string[] Dates =
    [
        "yyyy-M-d'T'",
        "yyyy-M-d ",
        "yyyy/M/d ",
        "d.M.yyyy ",
        "d/M/yyyy ",
        "M/d/yyyy ",
        "d-M-yyyy ",
        "d-MMM-yyyy ",
        "d MMM yyyy ",
        "yyyyMMdd ",
        "yyMMdd ",
        "ddMMyy ",
        "",
    ];

    /// <param name="where">Names a cell, by its index, in an error.</param>
    public static TimeColumn Read(string[] cells, TrackRequest request, Func<int, string> where)
    {
        if (cells.Length == 0)
            return new TimeColumn([], null);
        if (request.TimeFormat is null && Table.Number(cells[0]) is not null)
        {
            double[] numbers =
            [
                .. cells.Select(
                    (cell, i) =>
                        Table.Number(cell) ?? throw new InputException(where(i), $"time \"{cell}\" is not a number")
                ),
            ];
            if (LooksLikeClock(cells[0], numbers))
            {
                throw new InputException(
                    where(0),
                    $"time {cells[0]} looks like hours, minutes and seconds run together; "
                        + "give the track's \"time_format\": \"HHmmss\", or if it is seconds count them from 0"
                );
            }
            return numbers[0] is > 30_000 and < 80_000 && numbers[^1] - numbers[0] < 7 && !numbers.All(double.IsInteger)
                ? throw new InputException(
                    where(0),
                    $"time {cells[0]} looks like a spreadsheet's count of days; "
                        + "format that column as a date and time, and save it again"
                )
                : Counted(numbers);
        }

        if (request.TimeFormat is null && cells[0].Split(':') is ["0" or "00", _])
        {
            throw new InputException(
                where(0),
                $"\"{cells[0]}\" may be minutes and seconds, or hours and minutes; "
                    + "give the track's \"time_format\": \"m:ss\" or \"H:mm\""
            );
        }
        // A spreadsheet drops the zero of a morning's hour.
        if (request.TimeFormat == "HHmmss")
            cells = Array.ConvertAll(cells, cell => cell.PadLeft(6, '0'));

        var spellings = request.TimeFormat is { } given
            ?
            [
                [given],
            ]
            : Dates.Select(date => Array.ConvertAll(Clocks, clock => date + clock));
        var readings = spellings
            .Select(formats => cells.Select(cell => Parse(cell, formats)).TakeWhile(time => time is not null).ToList())
            .ToList();
        var read = readings.Max(times => times.Count);
        if (read < cells.Length)
        {
            throw new InputException(
                where(read),
                $"\"{cells[read]}\" is not a time that can be read; "
                    + "use seconds or 2026-05-17T09:30:00Z, or give the track's \"time_format\""
            );
        }

        var columns = readings
            .Where(times => times.Count == read)
            .Select(times => new TimeColumn([.. times.Select(time => (time - times[0])!.Value.TotalSeconds)], times[0]))
            .ToList();
        if (columns.TrueForAll(column => column.Seconds.SequenceEqual(columns[0].Seconds)))
            return columns[0];
        throw new InputException(
            where(0),
            $"in \"{cells[0]}\" the day and month could be either way round; "
                + "give the track's \"time_format\", such as \"dd/MM/yyyy HH:mm:ss\""
        );
    }

    private static bool LooksLikeClock(string first, double[] numbers) =>
        Array.TrueForAll(numbers, number =>
            number is >= 100 and < 240_000 && number % 100 < 60 && number % 10_000 < 6000
        )
        && (
            first is ['0', _, _, _, _, _]
            || (numbers[0] > 10_000 && numbers.Length >= 8 && numbers[^1] - numbers[0] > 60)
        );

    private static TimeColumn Counted(double[] numbers)
    {
        var perSecond = numbers[0] / 1000 is > EarliestUnixS and < LatestUnixS ? 1000 : 1;
        return numbers[0] / perSecond is > EarliestUnixS and < LatestUnixS
            ? new TimeColumn(
                [.. numbers.Select(number => (number - numbers[0]) / perSecond)],
                DateTimeOffset.UnixEpoch.AddSeconds(numbers[0] / perSecond)
            )
            : new TimeColumn(numbers, null);
    }

    private static DateTimeOffset? Parse(string cell, string[] formats)
    {
        const DateTimeStyles styles =
            DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal | DateTimeStyles.NoCurrentDateDefault;
        try
        {
            return DateTime.TryParseExact(cell, formats, CultureInfo.InvariantCulture, styles, out var time)
                ? new DateTimeOffset(time, TimeSpan.Zero)
                : null;
        }
        catch (FormatException)
        {
            // The user's own format is malformed.
            return null;
        }
    }
}
