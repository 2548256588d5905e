using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using SwarmControl.Engine;
using SwarmControl.Engine.Results;

namespace SwarmControl.Formats.Studies;

/// <summary>
/// A study on disk: its design, and in <c>parts</c> one line of JSON for each finished run. Each process adds to a file
/// of its own, so shards need no lock, and a kill costs at most the runs that were under way.
/// </summary>
internal sealed class StudyFolder(string path)
{
    private const int Format = 1;

    private static readonly JsonSerializerOptions Style = new()
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public string Path => path;

    public string RunsPath => In("runs.csv");

    public string SummaryPath => In("summary.json");

    public string ReportPath => In("report.html");

    private string DesignPath => In("study.json");

    private string PartsPath => In("parts");

    public string In(string name) => System.IO.Path.Combine(path, name);

    /// <summary>Null when the folder holds no study.</summary>
    public StudyDesign? Design()
    {
        if (!File.Exists(DesignPath))
            return null;
        try
        {
            var json = JsonElement.Parse(File.ReadAllText(DesignPath));
            if (json.GetProperty("format").GetInt32() is > Format and var format)
            {
                throw new InputException(
                    DesignPath,
                    $"has format {format}, and this SwarmControl reads up to {Format}; upgrade it"
                );
            }

            var stored = json.Deserialize<StoredDesign>(Style)!;
            return stored is { Runs: > 0 } && stored.Vary.Values.All(values => values.Count > 0)
                ? new StudyDesign(
                    stored.Name,
                    stored.Scenario,
                    stored.Set,
                    [.. stored.Vary.Select(key => new VariedKey(key.Key, key.Value))],
                    stored.Runs,
                    stored.FirstSeed,
                    stored.Target,
                    stored.Fingerprint
                )
                : throw new JsonException();
        }
        catch (Exception fault)
            when (fault is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InputException(
                DesignPath,
                "is damaged; start the study again in another folder, or with --force"
            );
        }
    }

    /// <summary>Starts a study here, or goes on with the same one.</summary>
    public void Open(StudyDesign design, bool force)
    {
        if (path == "" || File.Exists(path))
            throw new InputException($"\"{path}\"", "is not a folder, which --out needs");
        string[] results = [RunsPath, SummaryPath, ReportPath];
        if (force)
        {
            foreach (var file in results.Append(DesignPath).Concat(Parts()).Where(File.Exists))
                File.Delete(file);
        }
        var text = JsonSerializer.Serialize(Store(design), Style);
        if (
            Design() is { } other
                ? JsonSerializer.Serialize(Store(other with { Scenario = design.Scenario }), Style) != text
                : results.Any(File.Exists)
        )
        {
            throw new InputException(
                path,
                "holds another result, or this study with another scenario or options; "
                    + "choose another --out, or add --force to start again"
            );
        }

        Directory.CreateDirectory(PartsPath);
        // Shards may start at once, so the design appears whole or not at all.
        var draft = $"{DesignPath}.{Guid.NewGuid():N}";
        File.WriteAllText(draft, text + "\n");
        File.Move(draft, DesignPath, overwrite: true);
    }

    /// <summary>
    /// Every run that any process has finished. A line that a kill cut short is passed over, so its run is done again.
    /// </summary>
    public SortedDictionary<int, StudyRow> Rows(StudyDesign design)
    {
        SortedDictionary<int, StudyRow> rows = [];
        foreach (var line in Parts().SelectMany(Lines))
        {
            try
            {
                if (
                    JsonSerializer.Deserialize<StoredRow>(line, Style) is { } row
                    && row.Run >= 0
                    && row.Run < design.Total
                    && row.Study == design.Fingerprint
                )
                {
                    rows[row.Run] = new StudyRow(
                        row.Run,
                        design.SeedOf(row.Run),
                        [.. StudyRow.Names.Select(row.Figure)],
                        row.Error
                    )
                    {
                        Columns = StudyRow.Names.Count(row.Figures.ContainsKey),
                    };
                }
            }
            catch (JsonException)
            {
                continue;
            }
        }
        return rows;
    }

    /// <summary>A new part, which is made only if a row is written.</summary>
    public Action<StudyRow> Appender(StudyDesign design)
    {
        var (file, gate) = (System.IO.Path.Combine(PartsPath, $"{Guid.NewGuid():N}.jsonl"), new Lock());
        return row =>
        {
            var line = JsonSerializer.Serialize(
                new StoredRow(design.Fingerprint, row.Run, StudyRow.Names.Zip(row.Figures).ToDictionary(), row.Error),
                Style
            );
            lock (gate)
                File.AppendAllText(file, line + "\n");
        };
    }

    private static StoredDesign Store(StudyDesign d) =>
        new(
            Format,
            d.Name,
            d.Scenario,
            d.Set,
            new(d.Vary.Select(key => KeyValuePair.Create(key.Key, key.Values))),
            d.Runs,
            d.FirstSeed,
            d.Target,
            d.Fingerprint
        );

    private static IEnumerable<string> Lines(string file)
    {
        using var reader = new StreamReader(
            new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite),
            Encoding.UTF8
        );
        while (reader.ReadLine() is { } line)
            yield return line;
    }

    private string[] Parts() => Directory.Exists(PartsPath) ? Directory.GetFiles(PartsPath, "*.jsonl") : [];

    private sealed record StoredDesign(
        [property: JsonPropertyName("format")] int Format,
        [property: JsonPropertyName("name")] string Name,
        [property: JsonPropertyName("scenario")] string Scenario,
        [property: JsonPropertyName("set")] IReadOnlyList<string> Set,
        [property: JsonPropertyName("vary")] OrderedDictionary<string, IReadOnlyList<string>> Vary,
        [property: JsonPropertyName("runs")] int Runs,
        [property: JsonPropertyName("first_seed")] long FirstSeed,
        [property: JsonPropertyName("target")] double? Target,
        [property: JsonPropertyName("fingerprint")] string Fingerprint
    );

    private sealed record StoredRow(
        [property: JsonPropertyName("study")] string Study,
        [property: JsonPropertyName("run")] int Run,
        [property: JsonPropertyName("figures")] Dictionary<string, double?> Figures,
        [property: JsonPropertyName("error")] string? Error
    )
    {
        /// <summary>A release with no <c>delivered</c> knew only the ideal mesh, which loses nothing.</summary>
        public double? Figure(string name) =>
            Figures.GetValueOrDefault(name == "delivered" && !Figures.ContainsKey(name) ? "connected" : name);
    }
}
