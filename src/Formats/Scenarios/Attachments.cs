using SwarmControl.Formats.Json;
using SwarmControl.Formats.Tracks;

namespace SwarmControl.Formats.Scenarios;

/// <summary>Finds the files that a scenario names, and collects notes on how they were read.</summary>
/// <param name="folder">Where paths start from.</param>
internal sealed class Attachments(string folder)
{
    private readonly Dictionary<string, TrackFile> parsed = [];

    /// <summary>What was assumed or left out, in plain words.</summary>
    public List<string> Notes { get; } = [];

    public string PathOf(Setting owner, string file)
    {
        var path = Path.Combine(folder, file.Replace('\\', '/'));
        return File.Exists(path)
            ? path
            : throw owner.Error($"names {path}, and there is no such file. Paths start from the scenario's folder");
    }

    /// <summary>A file is parsed once, however many sensors it holds.</summary>
    public TrackFile Tracks(Setting owner, string file) =>
        parsed.TryGetValue(file, out var known) ? known : parsed[file] = new TrackFile(PathOf(owner, file), Notes);
}
