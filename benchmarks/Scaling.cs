namespace SwarmControl.Benchmarks;

/// <summary>How a study's time falls with threads, and whether its memory grows with its runs.</summary>
internal static class Scaling
{
    public static void Measure()
    {
        Console.WriteLine("| Runs | Threads | Time | Peak memory |\n|---|---|---|---|");
        foreach (var (runs, threads) in new[] { (100, 2), (1000, 1), (1000, 2) })
        {
            var folder = Directory.CreateTempSubdirectory("swarmcontrol-");
            var (wallS, peakBytes) = WholeRun.Time(
                "study",
                Path.Combine(AppContext.BaseDirectory, "scenarios", "search-calm.json"),
                "--set",
                "run.duration_s=300",
                "--runs",
                $"{runs}",
                "--threads",
                $"{threads}",
                "--out",
                folder.FullName
            );
            Console.WriteLine($"| {runs} | {threads} | {wallS:0.0} s | {peakBytes / 1e6:0} MB |");
            folder.Delete(recursive: true);
        }
    }
}
