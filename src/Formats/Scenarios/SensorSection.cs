using System.Text.Json;
using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Coordinates;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Tracks;

namespace SwarmControl.Formats.Scenarios;

/// <summary>
/// Reads the sensors in two passes, because a run's default length comes from some tracks and others are generated to
/// fill it.
/// </summary>
internal sealed class SensorSection
{
    /// <summary>
    /// Dated tracks that start more than 12 hours apart, and do not overlap, are probably from different days.
    /// </summary>
    private const double SameOutingS = 12 * 3600;

    private readonly IReadOnlyList<Setting> sensors;
    private readonly Places places;
    private readonly Attachments files;
    private readonly long seed;
    private readonly Dictionary<Setting, TrackSource> sources = [];
    private readonly DateTimeOffset? zero;

    public SensorSection(Setting list, Setting run, Places places, Attachments files)
    {
        (sensors, this.places, this.files, seed) = (list.Items, places, files, (long)run["seed"].Number);
        HashSet<string> ids = [];
        foreach (var (i, sensor) in sensors.Index())
        {
            if (!ids.Add(Id(i)))
                throw sensor.Error($"has the id \"{Id(i)}\", as an earlier sensor does");
            if ((sensor.Find("at") is null) == (sensor.Find("track") is null))
                throw sensor.Error("needs either \"at\" or \"track\", and not both");
            if ((sensor["source"].Text == "mavlink") != (sensor.Find("system_id") is not null))
                throw sensor.Error("needs \"source\": \"mavlink\" and \"system_id\" together");
            if (sensor.Find("at") is { } at)
                sources[at] = new TrackSource([new TrackPoint(0, places.Read(at).XY)]);
            foreach (var track in new[] { sensor.Find("track"), sensor.Find("route") }.OfType<Setting>())
                sources[track] = Read(track, Id(i));
        }

        var dated = sources
            .Where(source => source.Value.Start is not null)
            .OrderBy(source => source.Value.Start)
            .ToList();
        if (dated.Count == 0 || run["align_tracks"].Text == "start")
            return;
        zero = dated[0].Value.Start;
        if (OffsetS(dated[^1].Value) > Math.Max(SameOutingS, dated[0].Value.Points.Last().TimeS))
        {
            throw dated[^1]
                .Key.Error(
                    $"starts {OffsetS(dated[^1].Value) / 3600:0} hours after {dated[0].Key.Path}; "
                        + "to start every track at once, set run.align_tracks to \"start\""
                );
        }
    }

    /// <summary>The end of the longest track that has one.</summary>
    public double LongestS =>
        sources
            .Values.Where(source => !source.IsEndless)
            .Select(source => Build(source, 0).EndS)
            .DefaultIfEmpty()
            .Max();

    public List<Sensor> Build(double durationS) =>
        [
            .. sensors.Select(
                (sensor, i) =>
                    new Sensor(
                        Id(i),
                        Build(sources[sensor.Find("at") ?? sensor["track"]], durationS),
                        sensor["priority"].Number,
                        sensor.Find("route") is { } route ? Build(sources[route], durationS) : null,
                        sensor.Find("needs_j")?.Number,
                        Enum.Parse<FixSource>(sensor["source"].Text!, ignoreCase: true),
                        (int?)sensor.Find("system_id")?.Number,
                        sensor.Is("required"),
                        sensor.Find("radios") is { } radios ? PlacementSection.Radios(radios) : null,
                        sensor.Find("relay") is null || sensor.Is("relay"),
                        ChargingSection.Store(sensor),
                        sensor.Find("rate_kbps")?.Number ?? 0
                    )
            ),
        ];

    private string Id(int sensor) => sensors[sensor].Find("id")?.Label ?? $"s{sensor + 1}";

    private double OffsetS(TrackSource source) => (source.Start - zero)?.TotalSeconds ?? 0;

    private Track Build(TrackSource source, double durationS) =>
        source.IsEndless
            ? Walk.Until(durationS, source.Points)
            : new Track(source.Points.Select(point => point with { TimeS = point.TimeS + OffsetS(source) }));

    private TrackSource Read(Setting track, string id)
    {
        if (track.Kind == JsonValueKind.Array)
            return Inline(track);
        if ((track.Text ?? track.Find("file")?.Text) is not { } file)
        {
            return track.Find("generate") is null
                ? throw track.Error("needs \"file\" or \"generate\"")
                : Generated(track, id);
        }

        if (track.Find("generate") is not null)
            throw track.Error("takes \"file\" or \"generate\", and not both");

        var request = new TrackRequest(
            id,
            track.Find("select")?.Label,
            track.Find("time_format")?.Text,
            track.Find("pace_mps")?.Number,
            track.Is("sort")
        );
        return files.Tracks(track, file).Read(request, places, files.Notes);
    }

    private TrackSource Inline(Setting track)
    {
        var fixes = new FixList(new TrackRequest(""), places, i => i < 0 ? track.Place : track.Items[i].Place);
        foreach (var (i, fix) in track.Items.Index())
        {
            if (fix.Kind == JsonValueKind.Array)
                fixes.Add(i, fix.Items[0].Number, new Vec2(fix.Items[1].Number, fix.Items[2].Number));
            else
                fixes.Add(i, fix["t_s"].Number, places.Read(fix).XY);
        }
        return fixes.ToSource(files.Notes);
    }

    private TrackSource Generated(Setting track, string id)
    {
        var speeds = track["speed_mps"].Items.DefaultIfEmpty(track["speed_mps"]).Select(speed => speed.Number).ToList();
        var walk = new Walk(default, default, speeds.Min(), speeds.Max(), new SeededRandom(seed, $"walk of {id}"));
        if (track["generate"].Text == "line")
            return new TrackSource([.. walk.Line(places.Read(track["from"]).XY, places.Read(track["to"]).XY)]);

        var (a, b) = (places.Read(track["area"].Items[0]), places.Read(track["area"].Items[1]));
        if (Math.Abs(a.X - b.X) < 1 || Math.Abs(a.Y - b.Y) < 1)
            throw track["area"].Error("must be at least a metre each way; give two opposite corners");
        walk = walk with
        {
            Low = new Vec2(Math.Min(a.X, b.X), Math.Min(a.Y, b.Y)),
            High = new Vec2(Math.Max(a.X, b.X), Math.Max(a.Y, b.Y)),
        };
        var start = track.Find("from") is { } from ? places.Read(from).XY : (Vec2?)null;
        return track["generate"].Text switch
        {
            "random-waypoint" => new TrackSource(walk.RandomWaypoint(start, track["pause_s"].Number), IsEndless: true),
            "random-walk" => new TrackSource(walk.RandomWalk(start, track["leg_s"].Number), IsEndless: true),
            _ => new TrackSource([.. walk.Lawnmower(track["spacing_m"].Number)]),
        };
    }
}
