using System.Diagnostics;
using System.Text.Json.Nodes;

namespace SwarmControl.Benchmarks;

/// <summary>Times <c>swarmcontrol run</c> as a user starts it: a new process, with start-up, recording and report included.</summary>
internal static class WholeRun
{
    private const int Repeats = 5;

    public static void Measure(IEnumerable<string> scenarios)
    {
        Console.WriteLine("| Scenario | Connected | Longest outage | Airborne | Times real time | Peak memory | Replan p50 / p99 |\n|---|---|---|---|---|---|---|");
        foreach (var scenario in scenarios)
        {
            var runs = Enumerable.Range(0, Repeats).Select(_ => Once(scenario)).OrderBy(run => run.WallS).ToList();
            var (wallS, _, summary) = runs[Repeats / 2];
            double Figure(string key) => (double)summary[key]!;
            Console.WriteLine($"| {Path.GetFileNameWithoutExtension(scenario)} | {Math.Floor(Figure("connected") * 1e4) / 100:0.##} % | {Figure("longest_outage_s")} s "
                + $"| {Figure("mean_airborne"):0.00} | {Figure("end_s") / wallS:0} | {runs.Max(run => run.PeakBytes) / 1e6:0} MB "
                + $"| {(double)summary["replan_ms"]!["p50"]!:0.0} / {(double)summary["replan_ms"]!["p99"]!:0.0} ms |");
        }
    }

    private static (double WallS, long PeakBytes, JsonNode Summary) Once(string scenario)
    {
        var folder = Directory.CreateTempSubdirectory("swarmcontrol-");
        var wall = Stopwatch.StartNew();
        using var run = Process.Start(new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "swarmcontrol.dll"), "run", scenario, "--out", folder.FullName])
        { RedirectStandardOutput = true })!;
        var peakBytes = 0L;
        while (!run.WaitForExit(10)) peakBytes = Math.Max(peakBytes, PeakBytes(run));
        var wallS = wall.Elapsed.TotalSeconds;
        var summary = JsonNode.Parse(File.ReadAllText(Path.Combine(folder.FullName, "summary.json")))!;
        folder.Delete(recursive: true);
        return (wallS, peakBytes, summary);
    }

    private static long PeakBytes(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It ended between the two calls.
            return 0;
        }
    }
}
