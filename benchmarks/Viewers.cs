using System.Diagnostics;
using System.Text.Json.Nodes;

namespace SwarmControl.Benchmarks;

/// <summary>
/// The cost of console viewers: the stream's rate, and the planner's time with no viewer and with ten.
/// </summary>
internal static class Viewers
{
    public static void Measure(string scenario)
    {
        Console.WriteLine("| Viewers | Stream, each | Replan p50 / p99 |\n|---|---|---|");
        foreach (var count in (int[])[0, 10, 0, 10])
        {
            var (folder, address) = (
                Directory.CreateTempSubdirectory("swarmcontrol-"),
                new TaskCompletionSource<Uri>()
            );
            using var run = WholeRun.Start(
                "run",
                scenario,
                "--out",
                folder.FullName,
                "--web",
                "--speed",
                "20",
                "--set",
                "run.duration_s=600"
            );
            run.ErrorDataReceived += (_, line) =>
                _ = line.Data?.Split(' ') is ["Console:", var url] && address.TrySetResult(new Uri(url));
            var rates = Task.WhenAll(Enumerable.Range(0, count).Select(_ => Watch(address.Task.Result))).Result;
            run.WaitForExit();
            var replan = JsonNode.Parse(File.ReadAllText(Path.Combine(folder.FullName, "summary.json")))!["replan_ms"]!;
            Markdown.Row(
                $"{count}",
                count == 0 ? "" : $"{rates.Max() / 1000:0} kB/s",
                $"{(double)replan["p50"]!:0.0} / {(double)replan["p99"]!:0.0} ms"
            );
            folder.Delete(recursive: true);
        }
    }

    private static async Task<double> Watch(Uri console)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            DefaultRequestHeaders = { Authorization = new("Bearer", console.Fragment[1..]) },
        };
        await using var stream = await client.GetStreamAsync(new Uri(console, "/api/stream"));
        var (wall, buffer, bytes) = (Stopwatch.StartNew(), new byte[65536], 0L);
        while (await stream.ReadAsync(buffer) is > 0 and var count)
            bytes += count;
        return bytes / wall.Elapsed.TotalSeconds;
    }
}
