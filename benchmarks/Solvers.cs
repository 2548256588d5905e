using System.Text.Json.Nodes;

namespace SwarmControl.Benchmarks;

/// <summary>
/// Runs every method of the offline solvers on every instance, as a user would, and prints them side by side.
/// </summary>
internal static class Solvers
{
    /// <summary>
    /// The papers' own programs, which seldom finish, get a few seconds. The rest get the default minute.
    /// </summary>
    private const string Brief = "4";

    private static readonly string[] Slow =
    [
        "milp",
        "cglp",
        "mtz",
        "subtour",
        "lp",
        "lp-random",
        "sb-lp+sb-wt",
        "db-lp+db-wt",
        "db-lp+sb-wt",
    ];

    private static readonly Suite[] Suites =
    [
        new("plan", "relay", "objective", "lower_bound", "optimum", ["exact", "rolling", "cgsp", "cglp", "milp"]),
        new("topology", "topology", "objective", "lower_bound", null, ["cg-opt", "cg-dij", "milp"]),
        new(
            "place",
            "placement",
            "covered",
            "upper_bound",
            "best_known",
            ["search", "exact", "mtz", "subtour", "greedy", "greedy-random", "lp", "lp-random"]
        ),
        new(
            "charge",
            "charging",
            "makespan_s",
            "lower_bound_s",
            "lower_bound_s",
            ["joint", "sb-lp+sb-wt", "db-lp+db-wt", "db-lp+sb-wt"]
        ),
    ];

    /// <param name="only">The commands to measure, or none for all.</param>
    public static void Measure(string folder, string[] only)
    {
        var known = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "known.json")))!;
        foreach (var suite in Suites.Where(suite => only.Length == 0 || only.Contains(suite.Command)))
        {
            Console.WriteLine();
            Markdown.Header([$"`{suite.Command}`", "Reference", .. suite.Methods.Select(method => $"`{method}`")]);
            foreach (var file in Directory.GetFiles(Path.Combine(folder, suite.Folder), "*.json").Order())
            {
                var name = Path.GetFileNameWithoutExtension(file);
                var results = Array.ConvertAll(suite.Methods, method => Solve(suite.Command, file, method));
                // With no known value, the reference is the best bound that any method proves.
                var reference = (double?)known[$"{suite.Folder}-{name}"]?[suite.Known ?? ""]
                    ?? results.Max(result => (double?)result?[suite.Bound] ?? 0);
                Markdown.Row([name, $"{reference:0.#}", .. results.Select(result => Cell(result, suite, reference))]);
            }
        }
    }

    private static string Cell(JsonNode? result, Suite suite, double reference)
    {
        if (result is null)
            return "refused";
        var percent = Math.Round(100 * (((double)result[suite.Value]! / reference) - 1), 1);
        var proven = (string?)result["status"] == "optimal" ? "*" : "";
        return $"{percent:+0.0;-0.0;0} %{proven}, {(double)result["solve_s"]!:0.0#} s";
    }

    private static JsonNode? Solve(string command, string file, string method)
    {
        var output = Path.GetTempFileName();
        // A proof for the largest placements is out of reach, and the whole minute would show nothing more.
        var isBrief =
            Slow.Contains(method)
            || (command, method) is ("place", "exact")
                && JsonNode.Parse(File.ReadAllText(file))!["positions"]!.AsArray().Count > 200;
        using var run = WholeRun.Start([
            command,
            file,
            "--out",
            output,
            "--force",
            "--method",
            method,
            .. isBrief ? (string[])["--time-limit", Brief] : [],
        ]);
        run.WaitForExit();
        var result = run.ExitCode == 0 ? JsonNode.Parse(File.ReadAllText(output)) : null;
        File.Delete(output);
        return result;
    }

    private sealed record Suite(
        string Command,
        string Folder,
        string Value,
        string Bound,
        string? Known,
        string[] Methods
    );
}
