using System.Text.Json;

namespace SwarmControl.Benchmarks;

/// <summary>
/// Whether memory grows with the length of a run: six teams wander for an hour, then for six, then for a day.
/// </summary>
internal static class LongDay
{
    public static void Measure()
    {
        var folder = Directory.CreateTempSubdirectory("swarmcontrol-");
        var file = Path.Combine(folder.FullName, "day.json");
        var walk = new
        {
            generate = "random-waypoint",
            area = (int[][])
                [
                    [100, -500],
                    [1100, 500],
                ],
            speed_mps = 1.2,
            pause_s = 30,
        };
        File.WriteAllText(
            file,
            JsonSerializer.Serialize(
                new
                {
                    @base = (int[])[0, 0, 0],
                    radio = new { link_range_m = 450, beam_deg = 120 },
                    fleet = new { count = 14 },
                    sensors = Enumerable.Range(1, 6).Select(i => new { id = $"team{i}", track = walk }),
                }
            )
        );
        Console.WriteLine("| Hours | Time | Peak memory |\n|---|---|---|");
        foreach (var hours in (int[])[1, 6, 24])
        {
            var (wallS, peakBytes) = WholeRun.Time(
                "run",
                file,
                "--set",
                $"run.duration_s={3600 * hours}",
                "--out",
                Path.Combine(folder.FullName, $"{hours}")
            );
            Console.WriteLine($"| {hours} | {wallS:0.0} s | {peakBytes / 1e6:0} MB |");
        }
        folder.Delete(recursive: true);
    }
}
