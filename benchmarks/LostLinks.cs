using System.Collections.Concurrent;
using System.Globalization;
using SwarmControl.Engine.Results;
using SwarmControl.Tests.Support;
using SwarmControl.Tests.Support.RandomRuns;
using SwarmControl.Tests.Support.RunRules;

namespace SwarmControl.Benchmarks;

/// <summary>Holds the lost-link plan to the rules of a run, on many sites where links fail.</summary>
internal static class LostLinks
{
    /// <summary>One run in this many is over terrain.</summary>
    private const int TerrainEvery = 4;

    private const string NeverHome = "the fleet never came home";

    /// <summary>The rules that a margin protects. A drift also moves a drone faster than it flies.</summary>
    private static readonly Rule[] SafetyRules =
    [
        Rule.Separation,
        Rule.NoFlyZone,
        Rule.Floor,
        Rule.Ceiling,
        Rule.Reserve,
        Rule.NoFlatBattery,
    ];

    private static readonly string[] Header =
    [
        "Runs",
        "Broke a rule",
        "Closest, over the separation",
        "Lowest battery",
        "Returns without a link",
        "Connected",
    ];

    /// <summary>Writes runs.csv to a folder as it goes, with the scenario of any run that breaks a rule.</summary>
    public static void Measure(int first, int count, string folder, string[] changes)
    {
        Directory.CreateDirectory(folder);
        using var table = new StreamWriter(Path.Combine(folder, "runs.csv")) { AutoFlush = true };
        table.WriteLine(
            "run,terrain,connected,separation_m,min_separation_m,lowest_battery,returns_without_link,broken"
        );
        List<Outcome> outcomes = [];
        foreach (var run in Fly(first, count, changes, Enum.GetValues<Rule>()))
        {
            outcomes.Add(run);
            var figures = run.Summary;
            object?[] cells =
            [
                run.Site.Number,
                run.Site.HasTerrain,
                figures.Connected,
                run.SeparationM,
                figures.MinSeparationM,
                figures.LowestBattery,
                run.Returns,
                run.Broken is not null,
            ];
            table.WriteLine(
                string.Join(',', cells.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture)))
            );
            if (run.Broken is null)
                continue;
            Console.Error.WriteLine($"run {run.Site.Number}: {run.Broken.Value.Detail}");
            File.WriteAllText(Path.Combine(folder, $"{run.Site.Number}.json"), run.Site.Json());
        }
        Markdown.Header(["Ground", .. Header]);
        foreach (var ground in outcomes.GroupBy(run => run.Site.HasTerrain).OrderBy(ground => ground.Key))
            Markdown.Row([ground.Key ? "terrain" : "flat", .. Cells([.. ground])]);
    }

    /// <summary>The same sites with one more fault of a kind that only a margin can absorb, at growing sizes.</summary>
    public static void MeasureMargins(int count)
    {
        const string Everyone = "\"radius_m\":5000";
        (string Name, double[] Sizes, Func<double, string> Keys)[] kinds =
        [
            ("GPS drift, m", [2, 4, 16, 32], metres =>
                $"\"type\":\"gps-drift\",\"drone\":\"random\",\"for_s\":100,\"speed_mps\":{metres / 100}"
            ),
            ("wind, m/s", [7.5, 10.5], speed => $"\"type\":\"wind\",\"speed_mps\":{speed}"),
            ("battery drain", [2, 2.5, 3], drain => $"\"type\":\"weak-battery\",{Everyone},\"drain\":{drain}"),
        ];
        Markdown.Header(["Fault", "Size", .. Header]);
        foreach (var (name, sizes, keys) in kinds)
        {
            foreach (var size in sizes)
            {
                // It strikes when the drones are out, and the base is then lost with the fault at its full size.
                var events =
                    $"events=[{{\"at_s\":180,{keys(size)}}},{{\"at_s\":270,\"type\":\"base-loss\",\"for_s\":60}}]";
                Markdown.Row([name, $"{size}", .. Cells([.. Fly(1, count, [events], SafetyRules)])]);
            }
        }
    }

    private static ParallelQuery<Outcome> Fly(int first, int count, string[] changes, Rule[] rules) =>
        Partitioner
            .Create(Enumerable.Range(first, count), EnumerablePartitionerOptions.NoBuffering)
            .AsParallel()
            .AsOrdered()
            .WithMergeOptions(ParallelMergeOptions.NotBuffered)
            .Select(number => Fly(new LostLinkSite(number, number % TerrainEvery == 0), changes, rules));

    private static Outcome Fly(LostLinkSite site, string[] changes, Rule[] rules)
    {
        var flown = new Flown(site.Scenario(changes));
        var (summary, separationM) = (flown.Summary, flown.Scenario.Airspace.SeparationM);
        (string Rule, string Detail)? broken =
            Rules
                .All(flown.Scenario, flown.Frames)
                .OrderByDescending(each => SafetyRules.Contains(each.Rule))
                .FirstOrDefault(each => rules.Contains(each.Rule))
                is { } first
                ? ($"{first.Rule}", $"{first}")
            : summary.MinSeparationM < separationM
                ? ($"{Rule.Separation}", $"{Rule.Separation} at a time between frames: {summary.MinSeparationM} m")
            : !summary.Complete ? (NeverHome, NeverHome)
            : null;
        return new Outcome(site, summary, separationM, ReturnsWithoutLink(flown), broken);
    }

    /// <summary>How many times a drone heard nothing for long enough to start its failsafe.</summary>
    private static int ReturnsWithoutLink(Flown flown) =>
        Enumerable
            .Range(0, flown.Scenario.Fleet.Drones.Count)
            .Sum(i =>
            {
                var (silentS, returns) = (0, 0);
                foreach (var frame in flown.Frames)
                {
                    silentS =
                        frame.Drones[i] is { State: DroneState.Flying } drone
                        && drone.Flags.HasFlag(DroneFlags.LinkLost)
                            ? silentS + 1
                            : 0;
                    returns += silentS == (int)flown.Scenario.Fleet.FailsafeS ? 1 : 0;
                }
                return returns;
            });

    private static string[] Cells(List<Outcome> runs) =>
        [
            $"{runs.Count}",
            BrokenRules(runs),
            $"{runs.Min(run => run.Summary.MinSeparationM - run.SeparationM):+0.00;-0.00} m",
            $"{100 * runs.Min(run => run.Summary.LowestBattery):0.0} %",
            $"{runs.Sum(run => run.Returns)}",
            $"{100 * runs.Average(run => run.Summary.Connected):0.0} %",
        ];

    private static string BrokenRules(List<Outcome> runs)
    {
        var counts = runs.Select(run => run.Broken?.Rule).OfType<string>().CountBy(rule => rule);
        return string.Join(", ", counts.Select(each => $"{each.Value} {each.Key}").DefaultIfEmpty("0"));
    }

    private sealed record Outcome(
        LostLinkSite Site,
        Summary Summary,
        double SeparationM,
        int Returns,
        (string Rule, string Detail)? Broken
    );
}
