using SwarmControl.Engine;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Recordings;

namespace SwarmControl.Cli;

/// <summary>
/// The files of one run. Only these are ever written or replaced; anything else in the folder is left alone.
/// </summary>
internal sealed class ResultFolder(string path)
{
    public string RecordingPath => Path.Combine(path, "recording.msgpack");

    public string SummaryPath => Path.Combine(path, "summary.json");

    public string ReportPath => Path.Combine(path, "report.html");

    /// <summary>Telemetry logs are only appended to, so a check, a flight and its restart can share a folder.</summary>
    public string TlogPath => Path.Combine(path, "telemetry.tlog");

    /// <summary>Holds a folder for each vehicle that <c>sitl</c> starts.</summary>
    public string VehiclesPath => Path.Combine(path, "vehicles");

    public string PreflightPath => Path.Combine(VehiclesPath, "preflight.tsv");

    public string PushLogPath => Path.Combine(path, "push.tlog");

    public string RestoreLogPath => Path.Combine(path, "restore.tlog");

    /// <summary>It is no part of the result, so it outlives <c>--force</c>.</summary>
    public string ParametersPath => Path.Combine(path, "parameters.json");

    private string[] Files => [RecordingPath, SummaryPath, ReportPath];

    /// <summary>Refuses a folder that holds a result, before any work is done.</summary>
    /// <param name="besides">A result that is being read, which this must not replace.</param>
    public void Claim(bool force, ResultFolder? besides = null)
    {
        if (besides is not null && Path.GetFullPath(besides.RecordingPath) == Path.GetFullPath(RecordingPath))
            throw new InputException(path, "holds the plan that is to be flown; choose another --out");
        if (path == "" || File.Exists(path))
            throw new InputException($"\"{path}\"", "is not a folder, which --out needs");
        if (!force && Files.Any(File.Exists))
        {
            throw new InputException(
                path,
                "already holds a result; choose another --out, or add --force to overwrite it"
            );
        }
    }

    /// <summary>
    /// Begins the logs of <c>sitl</c>. An old telemetry log is removed only if an earlier <c>sitl</c> was the last to
    /// write to it. Any other may be of real vehicles, and is kept under another name.
    /// </summary>
    public string NewTlogPath()
    {
        if (File.GetLastWriteTimeUtc(PreflightPath) >= File.GetLastWriteTimeUtc(TlogPath))
            File.Delete(TlogPath);
        if (File.Exists(TlogPath))
        {
            File.Move(
                TlogPath,
                Enumerable
                    .InfiniteSequence(1, 1)
                    .Select(n => Path.Combine(path, $"telemetry-{n}.tlog"))
                    .First(name => !File.Exists(name))
            );
        }
        File.WriteAllText(PreflightPath, "");
        return TlogPath;
    }

    /// <summary>Marks the telemetry log, as it now is, as that of <c>sitl</c>.</summary>
    public void EndSitlLogs() => File.SetLastWriteTimeUtc(PreflightPath, DateTime.UtcNow);

    public Recorder Record(Scenario scenario, string source)
    {
        Directory.CreateDirectory(path);
        // An old summary must not outlive its recording, even if this run is killed.
        foreach (var file in Files)
            File.Delete(file);
        return new Recorder(
            new FileStream(RecordingPath, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0),
            scenario,
            source
        );
    }

    /// <summary>Goes on with a recording that has been read through, less any last event that was cut short.</summary>
    public Recorder Continue(Recording recording)
    {
        File.Delete(SummaryPath);
        File.Delete(ReportPath);
        return new Recorder(
            new FileStream(RecordingPath, FileMode.Open, FileAccess.Write, FileShare.Read, bufferSize: 0),
            recording.WholeBytes
        );
    }

    public Recording Open() =>
        File.Exists(RecordingPath)
            ? new Recording(RecordingPath)
            : throw new InputException(
                path,
                Directory.Exists(path) ? "holds no recording.msgpack; name a folder that run wrote"
                    : File.Exists(path)
                        ? "is a file; name a folder that run wrote. For a plan, first: "
                            + "run SCENARIO --plan FILE --out DIR"
                    : "there is no such folder"
            );

    public void WarnIfCut(Recording recording, Terminal terminal)
    {
        if (recording.CutAtS is { } timeS)
            terminal.Warn($"{RecordingPath} is cut short or damaged after {timeS:0} s; it was read up to there");
    }
}
