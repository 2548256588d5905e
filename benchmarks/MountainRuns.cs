using System.Text.Json;
using System.Text.Json.Nodes;
using SwarmControl.Engine;

namespace SwarmControl.Benchmarks;

/// <summary>
/// Whole runs over terrain: the planners side by side, learning on and off, and a site of ten times the usual area.
/// </summary>
internal static class MountainRuns
{
    /// <summary>The wide site is 27 km square, at the spacing of the 8.4 km sites that it is compared with.</summary>
    private const int WidePoints = 451,
        WideStepM = 60,
        WideTeams = 40,
        WideDurationS = 5400;

    /// <summary>
    /// Runs each site under each planner and seed as a new process, as many at once as there are cores.
    /// </summary>
    public static void ComparePlanners(int seeds, string[] planners, string[] scenarios)
    {
        var runs = scenarios
            .SelectMany(scenario =>
                planners.SelectMany(planner => Enumerable.Range(1, seeds).Select(seed => (scenario, planner, seed)))
            )
            .AsParallel()
            .AsOrdered()
            .WithDegreeOfParallelism(Environment.ProcessorCount)
            .Select(run =>
                (
                    run.scenario,
                    run.planner,
                    Result: WholeRun.Once(run.scenario, "--planner", run.planner, "--seed", $"{run.seed}")
                )
            )
            .ToList();

        Markdown.Header(["Site", .. planners]);
        foreach (var site in runs.GroupBy(run => Path.GetFileNameWithoutExtension(run.scenario)))
            Markdown.Row([site.Key, .. site.GroupBy(run => run.planner, run => run.Result.Summary).Select(Cell)]);
        Console.WriteLine();

        var first = runs.Where(run => run.planner == planners[0])
            .Select(run => Figure(run.Result.Summary, "mean_airborne"))
            .ToList();
        Markdown.Header(
            "Planner",
            "Connected, mean",
            "Airborne, mean",
            $"Against {planners[0]}",
            "Replan p99, worst",
            "Times real time, least",
            "Peak memory"
        );
        foreach (var own in runs.GroupBy(run => run.planner, run => run.Result))
        {
            var changes = own.Zip(first, (run, other) => Figure(run.Summary, "mean_airborne") - other).ToList();
            var (mean, count) = (changes.Average(), changes.Count);
            var error = Math.Sqrt(changes.Sum(change => Math.Pow(change - mean, 2)) / Math.Max(1, count - 1) / count);
            Markdown.Row(
                own.Key,
                Percent(own.Average(run => Figure(run.Summary, "connected"))),
                $"{own.Average(run => Figure(run.Summary, "mean_airborne")):0.000}",
                own.Key == planners[0] ? "" : $"{mean:+0.000;-0.000} ± {error:0.000}",
                $"{own.Max(run => Figure(run.Summary["replan_ms"]!, "p99")):0} ms",
                $"{own.Min(run => Figure(run.Summary, "end_s") / run.WallS):0}",
                $"{own.Max(run => run.PeakBytes) / 1e6:0} MB"
            );
        }
    }

    /// <summary>
    /// Runs each site on each seed under two surprises, with and without learning from measured links.
    /// </summary>
    public static void CompareLearning(int seeds, string[] scenarios)
    {
        const string East = "[[300,-100000],[100000,-100000],[100000,100000],[300,100000]]";
        (string Name, string Setting)[] surprises =
        [
            ("5 dB of shadowing", "radio.shadowing_db=5"),
            (
                "10 dB of interference",
                $$"""events=[{"at_s":1800,"type":"interference","loss_db":10,"area":{{East}}}]"""
            ),
        ];
        Markdown.Header(
            "Site",
            "Surprise",
            "Learning",
            "Connected, mean",
            "Least",
            "Longest outage",
            "Airborne, mean",
            "Most",
            "Replan p99",
            "Times real time"
        );
        foreach (
            var ((name, setting), scenario) in surprises.SelectMany(
                _ => scenarios,
                (surprise, scenario) => (surprise, scenario)
            )
        )
        {
            foreach (var learning in (string[])["true", "false"])
            {
                var runs = Enumerable
                    .Range(1, seeds)
                    .AsParallel()
                    .WithDegreeOfParallelism(Environment.ProcessorCount)
                    .Select(seed =>
                        WholeRun.Once(
                            scenario,
                            "--seed",
                            $"{seed}",
                            "--set",
                            setting,
                            "--set",
                            $"radio.learning={learning}"
                        )
                    )
                    .ToList();
                IEnumerable<double> Each(string key) => runs.Select(run => Figure(run.Summary, key));
                Markdown.Row(
                    Path.GetFileNameWithoutExtension(scenario),
                    name,
                    learning == "true" ? "on" : "off",
                    Percent(Each("connected").Average()),
                    Percent(Each("connected").Min()),
                    $"{Each("longest_outage_s").Max()} s",
                    $"{Each("mean_airborne").Average():0.00}",
                    $"{Each("mean_airborne").Max():0.00}",
                    $"{runs.Max(run => Figure(run.Summary["replan_ms"]!, "p99")):0} ms",
                    $"{runs.Min(run => Figure(run.Summary, "end_s") / run.WallS):0}"
                );
            }
        }
    }

    /// <summary>100 drones for teams that walk anywhere within 10 km of the base, over generated ridges.</summary>
    public static void MeasureWide()
    {
        var folder = Directory.CreateTempSubdirectory("swarmcontrol-");
        var path = Path.Combine(folder.FullName, "wide.json");
        File.WriteAllText(path, WideSite());
        WholeRun.Measure([path], repeats: 1);
        folder.Delete(recursive: true);
    }

    private static double Figure(JsonNode summary, string key) => (double)summary[key]!;

    private static string Percent(double share) => $"{Math.Floor(share * 1e4) / 100:0.##} %";

    /// <summary>The least connected seed, the longest outage of any, and the mean airborne.</summary>
    private static string Cell(IEnumerable<JsonNode> seeds) =>
        $"{Percent(seeds.Min(run => Figure(run, "connected")))}, "
        + $"{seeds.Max(run => Figure(run, "longest_outage_s"))} s, "
        + $"{seeds.Average(run => Figure(run, "mean_airborne")):0.00}";

    private static string WideSite()
    {
        var random = new SeededRandom(1, "wide site");
        var waves = Enumerable
            .Range(0, 12)
            .Select(i =>
                (
                    LengthM: 9000 / Math.Pow(1.22, i),
                    Angle: random.Between(0, Math.Tau),
                    Phase: random.Between(0, Math.Tau)
                )
            )
            .ToList();
        const double CornerM = -(WidePoints / 2) * WideStepM;

        // Each wave has a slope of up to 14 %, and together they make about 1,000 m of relief.
        double RawM(double x, double y) =>
            waves.Sum(wave =>
                0.022
                * wave.LengthM
                * Math.Sin(
                    (Math.Tau * ((x * Math.Cos(wave.Angle)) + (y * Math.Sin(wave.Angle))) / wave.LengthM) + wave.Phase
                )
            );
        double[] Row(int row) =>
            [
                .. Enumerable
                    .Range(0, WidePoints)
                    .Select(i =>
                        Math.Round(RawM(CornerM + (i * WideStepM), CornerM + (row * WideStepM)) - RawM(0, 0), 1)
                    ),
            ];

        IEnumerable<double[]> Walk()
        {
            var (radiusM, heading) = (7500 * Math.Sqrt(random.Next()), random.Between(0, Math.Tau));
            var (x, y) = (radiusM * Math.Cos(heading), radiusM * Math.Sin(heading));
            for (var timeS = 0; timeS <= WideDurationS; timeS += 200)
            {
                yield return [timeS, Math.Round(x), Math.Round(y)];
                heading = Math.Sqrt((x * x) + (y * y)) > 9800 ? Math.Atan2(-y, -x) : heading + random.Between(-1, 1);
                (x, y) = (x + (200 * Math.Cos(heading)), y + (200 * Math.Sin(heading)));
            }
        }

        return JsonSerializer.Serialize(
            new
            {
                @base = (double[])[0, 0, 4],
                terrain = new
                {
                    south_west = (double[])[CornerM, CornerM],
                    step_m = WideStepM,
                    heights_m = Enumerable.Range(0, WidePoints).Select(Row),
                },
                radio = new { link_range_m = 3000, sensor_range_m = 1500 },
                fleet = new { count = 100, battery_wh = 300 },
                airspace = new
                {
                    min_alt_m = 50,
                    max_alt_m = 120,
                    separation_m = 10,
                },
                relay = new
                {
                    carries_fixes = true,
                    carries_commands = true,
                    braces = false,
                },
                run = new { duration_s = WideDurationS, warmup_s = 2400 },
                sensors = Enumerable.Range(1, WideTeams).Select(i => new { id = $"team{i}", track = Walk() }),
            }
        );
    }
}
