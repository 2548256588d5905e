using System.Globalization;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Coordinates;

namespace SwarmControl.Formats.Tracks;

/// <summary>Collects a track's fixes, interpolates missing times, and rejects impossible positions and times.</summary>
/// <param name="where">Names a fix by its line in an error, and the whole track by -1.</param>
internal sealed class FixList(TrackRequest request, Places places, Func<int, string> where)
{
    /// <summary>About two months at one fix a second. It bounds the memory that a track takes.</summary>
    public const int MostFixes = 5_000_000;

    /// <summary>A larger x or y is probably a map coordinate, and not metres from the origin.</summary>
    private const double FurthestM = 1e6;

    /// <summary>Over 300 years. A larger time cannot be in seconds.</summary>
    private const double LatestS = 1e10;

    private const string SetPace =
        "so the pace is not known; to follow it at a steady speed, give \"track\": {\"file\": ..., \"pace_mps\": 1.2}";

    private List<Entry> entries = [];

    public TrackRequest Request => request;

    /// <summary>The date and time that the seconds count from, when there is one.</summary>
    public DateTimeOffset? Start { get; set; }

    public Vec2 Locate(int line, double latDeg, double lonDeg) => places.Locate(latDeg, lonDeg, () => where(line));

    public void Add(int line, double? timeS, Vec2 at)
    {
        if (entries.Count == MostFixes)
            throw new InputException(where(line), $"a track has at most {MostFixes:N0} fixes; thin it out");
        if (!(at.Length <= FurthestM))
        {
            throw new InputException(
                where(line),
                $"{at.X}, {at.Y} is more than {FurthestM / 1000} km from the origin; x and y are metres from it"
            );
        }

        if (timeS is { } given && !(Math.Abs(given) <= LatestS))
            throw new InputException(where(line), $"time {given} is too large to be seconds");
        entries.Add(new Entry(line, timeS ?? double.NaN, at));
    }

    public void Add(int line, DateTimeOffset time, Vec2 at) => Add(line, (time - (Start ??= time)).TotalSeconds, at);

    /// <param name="date">As ISO 8601 writes it, or null when the fix has none.</param>
    public void AddDated(int line, string? date, Vec2 at)
    {
        if (date is null || request.PaceMps is not null)
        {
            Add(line, null, at);
            return;
        }
        if (
            date is not [_, _, _, _, '-' or '/', ..]
            || !DateTimeOffset.TryParse(
                date,
                CultureInfo.InvariantCulture,
                DateTimeStyles.AssumeUniversal,
                out var time
            )
        )
        {
            throw new InputException(where(line), $"\"{date}\" is not a time such as 2026-05-17T09:30:00Z");
        }

        if (time.Year < 1970)
        {
            throw new InputException(
                where(line),
                $"{date} is before there was GPS: the device had no clock, {SetPace}"
            );
        }

        Add(line, time, at);
    }

    public TrackSource ToSource(List<string> notes)
    {
        if (entries.Count == 0)
            throw new InputException(where(-1), "holds no fixes");
        if (request.PaceMps is not null || entries is [{ TimeS: double.NaN }])
        {
            var metres = CumulativeMetres();
            return new TrackSource([
                .. entries.Select((entry, i) => new TrackPoint(metres[i] / (request.PaceMps ?? 1), entry.At)),
            ]);
        }

        FillGaps(notes);
        if (request.Sort)
            entries = [.. entries.OrderBy(entry => entry.TimeS)];
        foreach (
            var (before, entry) in entries.Zip(entries.Skip(1)).Where(pair => pair.Second.TimeS < pair.First.TimeS)
        )
        {
            throw new InputException(
                where(entry.Line),
                $"time goes back by {before.TimeS - entry.TimeS:0.######} s; if the fixes are only out of order, "
                    + "give \"track\": {\"file\": ..., \"sort\": true}. Times that cross midnight need dates"
            );
        }
        if (entries.Count > 2 && entries[^1].TimeS == entries[0].TimeS)
            throw new InputException(where(-1), $"every fix has the same time, {SetPace}");
        var zeroS = Start is null ? 0 : entries[0].TimeS;
        return new TrackSource(
            entries.ConvertAll(entry => new TrackPoint(entry.TimeS - zeroS, entry.At)),
            Start?.AddSeconds(zeroS)
        );
    }

    /// <summary>Fixes with no time are spread by distance between the two round them that have one.</summary>
    private void FillGaps(List<string> notes)
    {
        if (entries.Count(entry => double.IsNaN(entry.TimeS)) is not (> 0 and var untimed))
            return;
        foreach (var end in new[] { entries[0], entries[^1] }.Where(end => double.IsNaN(end.TimeS)))
            throw new InputException(where(end.Line), $"this point has no time, {SetPace}");
        var metres = CumulativeMetres();
        for (int from = 0, to = 1; to < entries.Count; to++)
        {
            if (double.IsNaN(entries[to].TimeS))
                continue;
            for (var i = from + 1; i < to; i++)
            {
                var share = (metres[i] - metres[from]) / Math.Max(1e-9, metres[to] - metres[from]);
                entries[i] = entries[i] with
                {
                    TimeS = entries[from].TimeS + ((entries[to].TimeS - entries[from].TimeS) * share),
                };
            }
            from = to;
        }
        notes.Add(
            $"{where(-1)}: {untimed} of {entries.Count} points have no time, "
                + "and are timed by their distance from those that have"
        );
    }

    private double[] CumulativeMetres()
    {
        var metres = new double[entries.Count];
        for (var i = 1; i < metres.Length; i++)
            metres[i] = metres[i - 1] + entries[i].At.DistanceTo(entries[i - 1].At);
        return metres;
    }

    private readonly record struct Entry(int Line, double TimeS, Vec2 At);
}
