using SwarmControl.Engine;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Coordinates;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Tracks;

/// <param name="SensorId">Picks one of a file's several tracks, when <paramref name="Select"/> does not.</param>
/// <param name="PaceMps">A speed that stands in for the file's times.</param>
/// <param name="Sort">Whether fixes that are out of time order are put in it, and not refused.</param>
internal sealed record TrackRequest(
    string SensorId,
    string? Select = null,
    string? TimeFormat = null,
    double? PaceMps = null,
    bool Sort = false
);

/// <param name="Start">The date and time of the first point, when the points count from it.</param>
/// <param name="IsEndless">Whether the points go on for ever, and may be read only once.</param>
internal sealed record TrackSource(
    IEnumerable<TrackPoint> Points,
    DateTimeOffset? Start = null,
    bool IsEndless = false
);

/// <summary>One of a file's tracks. Its fixes are validated only if it is used.</summary>
/// <param name="IsPlace">Whether it is one point, such as a waypoint.</param>
internal sealed record FileTrack(string Name, Action<FixList> Fill, bool IsPlace = false, bool IsEmpty = false);

/// <summary>A file of tracks or points. Its content says what kind it is; its name does not matter.</summary>
internal sealed class TrackFile
{
    /// <summary>The most track names in an error message, which keeps it readable.</summary>
    private const int MostListed = 12;

    private readonly Dictionary<string, FileTrack> byName = [];
    private readonly List<FileTrack> numbered;
    private readonly string unit = "line";

    public TrackFile(string path, List<string> notes)
    {
        Path = path;
        var file = UserFile.Read(path, ".gpx", ".geojson", ".csv", ".tlog");
        List<FileTrack>? found;
        if (TlogTrack.IsOne(file.Bytes))
        {
            (found, unit) = (TlogTrack.Read(file.Bytes, path), "position");
        }
        else
        {
            var text = TextFile.Text(file, path);
            if (TextFile.IsGuessed(file))
            {
                notes.Add(
                    $"{path} is not UTF-8, and is read as Windows-1252; if its names look wrong, save it as UTF-8"
                );
            }

            found = TextFile.Opening(text) switch
            {
                '<' => GpxTrack.Read(text, path),
                '{' => GeoJsonTrack.Read(text, path),
                _ when Ns2Track.IsOne(text) => Ns2Track.Read(text, path),
                _ => new TableTrack(Table = text, path).Read(),
            };
        }
        if (found is null)
            throw new InputException(path, $"is not a track that can be read; it needs {TrackColumns.Expected}");
        var all = found.Select((track, i) => Register(track, i + 1)).ToList();
        (Tracks, numbered) = (all.FindAll(track => !track.IsEmpty), all.FindAll(track => !track.IsPlace));
    }

    public string Path { get; }

    /// <summary>The file's text, when it is a table.</summary>
    public string? Table { get; }

    /// <summary>In the file's order, each under a name of its own.</summary>
    public IReadOnlyList<FileTrack> Tracks { get; }

    public TrackSource Read(TrackRequest request, Places places, List<string> notes)
    {
        var fixes = new FixList(request, places, line => line < 0 ? Path : $"{Path} {unit} {line}");
        Choose(request).Fill(fixes);
        return fixes.ToSource(notes);
    }

    private FileTrack Register(FileTrack track, int number)
    {
        var name = track.Name == "" ? $"track {number}" : track.Name;
        while (byName.ContainsKey(name))
            name = $"{name} ({number})";
        return byName[name] = track with { Name = name };
    }

    private FileTrack Choose(TrackRequest request)
    {
        if (byName.TryGetValue(request.Select ?? request.SensorId, out var named))
            return named;
        var choices = Tracks.Any(track => !track.IsPlace) ? [.. Tracks.Where(track => !track.IsPlace)] : Tracks;
        if (request.Select is null && choices is [var only])
            return only;
        // A table's ids are often numbers, and one that is not there must not pick another by its place.
        if (
            Table is null
            && int.TryParse(request.Select, out var number)
            && number >= 1
            && number <= numbered.Count
            && !numbered.Any(track => int.TryParse(track.Name, out _))
        )
        {
            return numbered[number - 1];
        }

        if (choices.Count == 0)
            throw new InputException(Path, "holds no tracks or points");
        var names =
            string.Join(", ", choices.Take(MostListed).Select(track => $"\"{track.Name}\""))
            + (choices.Count > MostListed ? " and more" : "");
        throw new InputException(
            Path,
            $"has no track named \"{request.Select ?? request.SensorId}\"; it holds {names}. "
                + $"Pick one with \"track\": {{\"file\": ..., \"select\": \"{choices[0].Name}\"}}"
        );
    }
}
