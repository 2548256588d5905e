using System.CommandLine;
using SwarmControl.Engine;
using SwarmControl.Engine.Solving;
using SwarmControl.Formats.Exports;

namespace SwarmControl.Cli.Commands;

/// <param name="Body">The keys of the result file.</param>
/// <param name="Figures">For the terminal.</param>
internal sealed record Solved(
    string Name,
    bool IsOptimal,
    double SolveS,
    object Body,
    Func<string> Plot,
    IEnumerable<(string Name, string Value)> Figures,
    IEnumerable<string> Warnings
);

/// <summary>
/// What the offline solvers' commands share: a method, a time limit, progress, a result file and a plot.
/// </summary>
internal abstract class SolverCommand : Subcommand
{
    /// <summary>The default time limit: about as long as a user will wait at a terminal.</summary>
    private const double DefaultLimitS = 60;

    private readonly Option<string> output,
        method;
    private readonly Option<string?> plot;
    private readonly Option<double?> limit;
    private readonly Option<bool> force;

    protected SolverCommand(
        Terminal terminal,
        string name,
        string description,
        IReadOnlyList<string> methods,
        params string[] examples
    )
        : base(name, description, examples)
    {
        Terminal = terminal;
        output = Takes(
            new Option<string>("--out")
            {
                Description = "The JSON file to write.",
                HelpName = "FILE",
                Required = true,
            }
        );
        method = Takes(
            new Option<string>("--method")
            {
                Description = $"One of {string.Join(", ", methods)}.",
                HelpName = "NAME",
                DefaultValueFactory = _ => methods[0],
            }.AcceptOnlyFromAmong([.. methods])
        );
        limit = Takes(
            CommonOptions.Positive(
                "--time-limit",
                "SECONDS",
                $"Stop after this long, or at Ctrl-C, and write the best solution found. [default: {DefaultLimitS}]"
            )
        );
        plot = Takes(
            new Option<string?>("--plot") { Description = "Also draw the result, as SVG.", HelpName = "FILE" }
        );
        force = Takes(CommonOptions.Force());
    }

    protected Terminal Terminal { get; }

    protected static string Bound(double? bound, double value) =>
        bound is { } proven ? $"{proven:0.##} (gap {GapPercent(proven, value)} %)" : "none proven";

    /// <summary>Reads the input, and returns a function that solves it by a named method within a budget.</summary>
    protected abstract Func<string, Budget, Solved> Read(ParseResult parsed);

    protected sealed override Exit Execute(ParseResult parsed)
    {
        var (solve, path, plotPath) = (Read(parsed), parsed.GetRequiredValue(output), parsed.GetValue(plot));
        if (plotPath is not null && Path.GetExtension(plotPath) is not (".svg" or ".html"))
            throw new InputException($"--plot {plotPath}", "a plot is SVG; name it .svg or .html");
        foreach (var file in new[] { path, plotPath }.OfType<string>())
            OutputFile.Claim(file, parsed.GetValue(force));

        var (limitS, chosen, solved) = (
            parsed.GetValue(limit) ?? DefaultLimitS,
            parsed.GetRequiredValue(method),
            (Solved?)null
        );
        ProgressBar.Show(Terminal, show =>
        {
            var (start, status) = (DateTime.UtcNow, "starting");
            using var ticking = new Timer(
                _ => show((DateTime.UtcNow - start).TotalSeconds / limitS, status),
                null,
                0,
                200
            );
            // Keep some time back: a solver overruns its budget a little, and its result must still be extracted.
            solved = solve(
                chosen,
                new Budget(limitS - Math.Min(1.5, limitS / 10), text => status = text, Terminal.Stop)
            );
        });

        OutputFile.Write(path, force: true, file =>
            file.Write(SolverFiles.Write(chosen, solved!.IsOptimal, solved.SolveS, solved.Body))
        );
        if (plotPath is not null)
            OutputFile.Write(plotPath, force: true, file => file.Write(solved!.Plot()));
        Terminal.Out.WriteLine(
            $"{solved!.Name}: {chosen}, {(solved.IsOptimal ? "proven optimal" : "feasible")}, in {solved.SolveS:0.00} s"
        );
        Terminal.Table(solved.Figures);
        foreach (var warning in solved.Warnings)
            Terminal.Warn(warning);
        Terminal.Out.WriteLine($"Wrote {path}{(plotPath is null ? "" : $" and {plotPath}")}");
        return Exit.Done;
    }

    /// <summary>The optimality gap, rounded up to 0.01 % so that a small gap is not shown as none.</summary>
    private static double GapPercent(double bound, double value) =>
        Math.Ceiling(Math.Round(1e4 * Math.Abs(value - bound) / Math.Max(1e-9, bound), 2)) / 100;
}
