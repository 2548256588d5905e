using System.CommandLine;
using System.Globalization;
using SwarmControl.Engine;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Exports;
using SwarmControl.Formats.Recordings;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Mavlink.Autopilots;

namespace SwarmControl.Cli.Commands;

internal sealed class ExportCommand : Subcommand
{
    private readonly Terminal terminal;
    private readonly Argument<string> result;
    private readonly Option<string> format,
        output;
    private readonly Option<DateTimeOffset?> start;
    private readonly Option<string?> autopilot;
    private readonly Option<bool> force;
    private readonly MissionInput choice;

    public ExportCommand(Terminal terminal)
        : base(
            "export",
            "Write a result in another format.",
            "export results/site --format csv --out tracks.csv",
            "export results/site --format plan --out missions"
        )
    {
        (this.terminal, result) = (terminal, Takes(CommonOptions.Folder()));
        format = Takes(
            new Option<string>("--format")
            {
                Description =
                    "csv: every drone once a second. geojson, kml, ns2: the drones' and sensors' tracks. "
                    + "plan, waypoints: a mission for each flight, for QGroundControl or Mission Planner. "
                    + "scenario: what was run, with its defaults and tracks spelled out.",
                Required = true,
            }.AcceptOnlyFromAmong("csv", "geojson", "kml", "ns2", "plan", "waypoints", "scenario")
        );
        output = Takes(
            new Option<string>("--out")
            {
                Description = "The file to write, or a folder for missions.",
                HelpName = "PATH",
                Required = true,
            }
        );
        start = Takes(
            new Option<DateTimeOffset?>("--start")
            {
                Description =
                    "For geojson and kml, the date and time of the run's start. [default: 2000-01-01T00:00:00Z]",
                HelpName = "TIME",
                CustomParser = result =>
                {
                    if (
                        DateTimeOffset.TryParseExact(
                            result.Tokens[0].Value,
                            "yyyy-MM-dd'T'HH:mm:ssK",
                            CultureInfo.InvariantCulture,
                            DateTimeStyles.AssumeUniversal,
                            out var time
                        )
                        && time.Year < 9999
                    )
                    {
                        return time;
                    }

                    result.AddError("--start must be a time such as 2026-05-17T09:30:00Z");
                    return null;
                },
            }
        );
        autopilot = Takes(
            new Option<string?>("--autopilot")
            {
                Description =
                    "The firmware that will fly a mission. Each keeps its own pace, and reads a rally "
                    + "point's height its own way.",
            }.AcceptOnlyFromAmong("px4", "ardupilot")
        );
        (choice, force) = (new MissionInput(this, "[default: all]"), Takes(CommonOptions.Force()));
    }

    protected override Exit Execute(ParseResult parsed)
    {
        var (folder, path, kind) = (
            new ResultFolder(parsed.GetRequiredValue(result)),
            parsed.GetRequiredValue(output),
            parsed.GetRequiredValue(format)
        );
        var recording = folder.Open();
        if (Path.GetFileName(path) == Path.GetFileName(folder.RecordingPath))
            throw new InputException(path, "is a recording's name, and an export never replaces one");
        if (kind is "plan" or "waypoints")
        {
            var missions = choice.Read(parsed, recording, terminal, defaultSortie: null);
            var firmware = parsed.GetValue(autopilot) switch
            {
                null => null,
                "px4" => Autopilot.Px4,
                _ => Autopilot.ArduPilot,
            };
            missions = firmware is null
                ? missions
                : missions.ConvertAll(mission => mission.TimedFor(firmware.MissionPace));
            Write(missions, kind, path, parsed.GetValue(force), firmware);
            MissionConflicts.Explain(missions, recording.Scenario, terminal);
        }
        else
        {
            var zero = parsed.GetValue(start) ?? new DateTimeOffset(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
            OutputFile.Write(path, parsed.GetValue(force), file => Write(file, recording, kind, zero));
            terminal.Error.WriteLine($"Wrote {path}");
        }
        folder.WarnIfCut(recording, terminal);
        return Exit.Done;
    }

    private static void Write(TextWriter file, Recording recording, string kind, DateTimeOffset start)
    {
        var scenario = recording.Scenario;
        if (kind == "csv")
            CsvExport.Write(file, scenario, recording.Events().OfType<Frame>());
        else if (kind == "scenario")
            file.Write(ScenarioWriter.Write(scenario));
        else if (kind == "geojson")
            GeoJsonExport.Write(file, scenario, new RecordedTracks(scenario, recording.Events()), start);
        else if (kind == "kml")
            new KmlExport(scenario, new RecordedTracks(scenario, recording.Events()), start).Write(file);
        else
            Ns2Export.Write(file, scenario, new RecordedTracks(scenario, recording.Events()));
    }

    /// <summary>
    /// Writes one file for each mission. A path with the format's extension names the file, or is the prefix of several
    /// files. Any other path is a folder.
    /// </summary>
    private void Write(List<Mission> missions, string kind, string path, bool overwrite, Autopilot? firmware)
    {
        var isFile = Path.GetExtension(path) == $".{kind}";
        var paths = missions
            .ConvertAll(mission =>
                string.Concat(mission.Name.Select(letter => char.IsLetterOrDigit(letter) ? letter : '-'))
            )
            .ConvertAll(name =>
                !isFile ? Path.Combine(path, $"{name}.{kind}")
                : missions.Count == 1 ? path
                : $"{Path.ChangeExtension(path, null)}-{name}.{kind}"
            );
        if (paths.Distinct().Count() < paths.Count)
            throw new InputException(path, "two missions would have the same file name; export each with --drone");
        if (!overwrite && paths.Find(File.Exists) is { } taken)
            throw new InputException(taken, "already exists; choose another name, or add --force to overwrite it");
        foreach (var (mission, file) in missions.Zip(paths))
        {
            OutputFile.Write(file, overwrite, writer =>
                writer.Write(kind == "plan" ? MissionFiles.Plan(mission, firmware) : MissionFiles.Waypoints(mission))
            );
        }

        terminal.Error.WriteLine($"Wrote {paths[0]}{(paths.Count > 1 ? $" and {paths.Count - 1} more" : "")}");
        if (kind == "plan" && firmware is null)
        {
            terminal.Warn(
                "the rally points' altitudes are for ArduCopter. PX4 takes them for the ground's, "
                    + "and would return that much higher; for PX4, add --autopilot px4"
            );
        }
        if (kind == "waypoints" && missions[0].Zones.Count > 0)
            terminal.Warn("a .waypoints file holds no fence; use --format plan or push for the no-fly zones");
    }
}
