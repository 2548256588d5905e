using System.Diagnostics;
using System.Text.Json.Nodes;
using SwarmControl.Engine.Charging;
using SwarmControl.Engine.Solving;
using SwarmControl.Formats.Plans;

namespace SwarmControl.Benchmarks;

/// <summary>
/// Every scheduler on a file of task sets, one to a line, beside the makespans that the file records.
/// </summary>
internal static class Schedulers
{
    public static void Measure(string path)
    {
        var sets = File.ReadLines(path)
            .Select(line => (File: TaskReader.Parse(line, path), Recorded: JsonNode.Parse(line)!["authors"]!))
            .ToList();
        Markdown.Header(
            "Scheduler",
            "Mean makespan",
            "Against the author's mean",
            "Sets shorter / longer than his",
            $"Time for all {sets.Count}"
        );
        foreach (var name in ChargeSolver.Schedulers)
        {
            var watch = Stopwatch.StartNew();
            var pairs = sets.ConvertAll(set =>
                (
                    Ours: ChargeSolver.Order(name, set.File.Fleet, set.File.Tasks, new Budget(60)).MakespanS,
                    His: (double?)set.Recorded[name]
                )
            );
            var excess = (pairs.Sum(pair => pair.Ours) / pairs.Sum(pair => pair.His)) - 1;
            var shorter = pairs.Count(pair => pair.Ours < pair.His - 1e-3);
            var longer = pairs.Count(pair => pair.Ours > pair.His + 1e-3);
            string[] against = pairs[0].His is null
                ? ["", ""]
                : [$"{100 * excess:+0.00;-0.00;0} %", $"{shorter} / {longer}"];
            Markdown.Row([
                $"`{name}`",
                $"{pairs.Average(pair => pair.Ours):0.0} s",
                .. against,
                $"{watch.Elapsed.TotalSeconds:0.00} s",
            ]);
        }
    }
}
