namespace SwarmControl.Benchmarks;

/// <summary>Times <c>check</c> on one long track, in each format that loggers write.</summary>
internal static class LongTracks
{
    private static readonly (
        string Name,
        string Head,
        Func<string, string, string, string> Row,
        string Tail
    )[] Formats =
    [
        ("CSV", "time,lat,lon", (time, lat, lon) => $"{time},{lat},{lon}", ""),
        (
            "GPX",
            "<gpx><trk><trkseg>",
            (time, lat, lon) => $"<trkpt lat=\"{lat}\" lon=\"{lon}\"><time>{time}</time></trkpt>",
            "</trkseg></trk></gpx>"
        ),
    ];

    public static void Measure()
    {
        var folder = Directory.CreateTempSubdirectory("swarmcontrol-");
        var (scenario, track) = (Path.Combine(folder.FullName, "site.json"), Path.Combine(folder.FullName, "track"));
        File.WriteAllText(
            scenario,
            """
            {"radio": {"link_range_m": 450, "beam_deg": 120}, "fleet": {"count": 4},
              "sensors": [{"track": "track"}]}
            """
        );
        Console.WriteLine("| Format | 100,000 fixes | 1,000,000 fixes |\n|---|---|---|");
        foreach (var (name, head, row, tail) in Formats)
        {
            var cells = ((int[])[100_000, 1_000_000]).Select(count =>
            {
                File.WriteAllLines(
                    track,
                    Enumerable
                        .Range(0, count)
                        .Select(i =>
                            row(
                                $"{new DateTime(2026, 5, 17).AddSeconds(i / 2.0):yyyy-MM-ddTHH:mm:ss.fZ}",
                                $"{46.5 + (0.004 * Math.Sin(i / 900.0)):F7}",
                                $"{8 + (0.004 * Math.Cos(i / 700.0)):F7}"
                            )
                        )
                        .Prepend(head)
                        .Append(tail)
                );
                var (wallS, peakBytes) = WholeRun.Time("check", scenario);
                return $"{wallS:0.0} s, {peakBytes / 1e6:0} MB";
            });
            Console.WriteLine($"| {name} | {string.Join(" | ", cells)} |");
        }
        folder.Delete(recursive: true);
    }
}
