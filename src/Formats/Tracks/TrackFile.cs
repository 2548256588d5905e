using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.Tracks;

/// <param name="SensorId">Picks one of a file's several tracks, when <paramref name="Select"/> does not.</param>
internal sealed record TrackRequest(string Path, string SensorId, string? Select = null, string? TimeFormat = null);

/// <param name="Start">The date and time of the first point, when the points count from it.</param>
/// <param name="IsEndless">Whether the points go on for ever, and may be read only once.</param>
internal sealed record TrackSource(IEnumerable<TrackPoint> Points, DateTimeOffset? Start = null, bool IsEndless = false);

internal static class TrackFile
{
    /// <summary>The content says what kind of file it is; its name does not matter.</summary>
    public static TrackSource Read(TrackRequest request, Places places)
    {
        var text = TextFile.Read(request.Path);
        return text.AsSpan().TrimStart()[0] == '<' ? GpxTrack.Read(text, request, places) : new TableTrack(text, request, places).Read();
    }
}
