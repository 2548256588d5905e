using System.Diagnostics;
using System.Text.Json.Nodes;

namespace SwarmControl.Benchmarks;

/// <summary>
/// Times <c>swarmcontrol run</c> as a user starts it: a new process, with start-up, recording and report included.
/// </summary>
internal static class WholeRun
{
    private const int Repeats = 5;

    public static void Measure(IEnumerable<string> scenarios, int repeats = Repeats)
    {
        Markdown.Header(
            "Scenario",
            "Connected",
            "Longest outage",
            "Airborne",
            "Times real time",
            "Peak memory",
            "Replan p50 / p99"
        );
        foreach (var scenario in scenarios)
        {
            var runs = Enumerable.Range(0, repeats).Select(_ => Once(scenario)).OrderBy(run => run.WallS).ToList();
            var (wallS, _, summary) = runs[repeats / 2];
            double Figure(string key) => (double)summary[key]!;
            Markdown.Row(
                Path.GetFileNameWithoutExtension(scenario),
                $"{Math.Floor(Figure("connected") * 1e4) / 100:0.##} %",
                $"{Figure("longest_outage_s")} s",
                $"{Figure("mean_airborne"):0.00}",
                $"{Figure("end_s") / wallS:0}",
                $"{runs.Max(run => run.PeakBytes) / 1e6:0} MB",
                $"{(double)summary["replan_ms"]!["p50"]!:0.0} / {(double)summary["replan_ms"]!["p99"]!:0.0} ms"
            );
        }
    }

    public static (double WallS, long PeakBytes) Time(params string[] args)
    {
        var (wall, peakBytes) = (Stopwatch.StartNew(), 0L);
        using var run = Start(args);
        while (!run.WaitForExit(10))
            peakBytes = Math.Max(peakBytes, Read(run, process => process.PeakWorkingSet64));
        return run.ExitCode == 0
            ? (wall.Elapsed.TotalSeconds, peakBytes)
            : throw new InvalidOperationException($"{args[0]} exited with {run.ExitCode}.");
    }

    /// <summary>Starts the program, and throws away all that it prints but errors.</summary>
    public static Process Start(params string[] args)
    {
        var start = Environment.GetEnvironmentVariable("SWARMCONTROL_TOOL") is { Length: > 0 } installed
            ? new ProcessStartInfo(installed, args)
            : new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "swarmcontrol.dll"), .. args]);
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        var process = Process.Start(start)!;
        process.ErrorDataReceived += (_, line) =>
            Console.Error.Write(line.Data?.Split(':')[0] is "error" or "internal fault" ? $"{line.Data}\n" : "");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        return process;
    }

    /// <summary>A figure of a running process, or the default once it has ended.</summary>
    public static T Read<T>(Process process, Func<Process, T> figure)
        where T : struct
    {
        try
        {
            process.Refresh();
            return figure(process);
        }
        catch (Exception fault) when (fault is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            return default;
        }
    }

    public static (double WallS, long PeakBytes, JsonNode Summary) Once(string scenario, params string[] options)
    {
        var folder = Directory.CreateTempSubdirectory("swarmcontrol-");
        var (wallS, peakBytes) = Time(["run", scenario, "--out", folder.FullName, .. options]);
        var summary = JsonNode.Parse(File.ReadAllText(Path.Combine(folder.FullName, "summary.json")))!;
        folder.Delete(recursive: true);
        return (wallS, peakBytes, summary);
    }
}
