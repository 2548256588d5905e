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
                $"Then, or at Ctrl-C, it writes the best that it has. [default: {DefaultLimitS}]"
            )
        );
        plot = Takes(
            new Option<string?>("--plot") { Description = "Also draw the result, as SVG.", HelpName = "FILE" }
        );
        force = Takes(CommonOptions.Force());
    }

    protected Terminal Terminal { get; }

    protected static string Bound(double? bound, double value) =>
        bound is { } proven
            ? $"{proven:0.##} (gap {Math.Ceiling(Math.Round(1e4 * Math.Abs(value - proven) / Math.Max(1e-9, proven), 2)) / 100} %)"
            : "none proven";

    /// <summary>Reads the input, and returns the way to solve it by a method.</summary>
    protected abstract Func<string, Budget, Solved> Read(ParseResult parsed);

    protected sealed override Exit Execute(ParseResult parsed)
    {
        var (solve, path, picture) = (Read(parsed), parsed.GetRequiredValue(output), parsed.GetValue(plot));
        if (picture is not null && Path.GetExtension(picture) is not (".svg" or ".html"))
            throw new InputException($"--plot {picture}", "a plot is SVG; name it .svg or .html");
        foreach (var file in new[] { path, picture }.OfType<string>())
            OutputFile.Claim(file, parsed.GetValue(force));

        var (limitS, chosen, solved) = (
            parsed.GetValue(limit) ?? DefaultLimitS,
            parsed.GetRequiredValue(method),
            (Solved?)null
        );
        ProgressBar.Show(Terminal, show =>
        {
            var (start, words) = (DateTime.UtcNow, "starting");
            using var ticking = new Timer(
                _ => show((DateTime.UtcNow - start).TotalSeconds / limitS, words),
                null,
                0,
                200
            );
            // A solver overruns a little, and the answer has still to be worked out.
            solved = solve(
                chosen,
                new Budget(limitS - Math.Min(1.5, limitS / 10), text => words = text, Terminal.Stop)
            );
        });

        OutputFile.Write(path, force: true, file =>
            file.Write(SolverFiles.Write(chosen, solved!.IsOptimal, solved.SolveS, solved.Body))
        );
        if (picture is not null)
            OutputFile.Write(picture, force: true, file => file.Write(solved!.Plot()));
        Terminal.Out.WriteLine(
            $"{solved!.Name}: {chosen}, {(solved.IsOptimal ? "proven optimal" : "feasible")}, in {solved.SolveS:0.00} s"
        );
        Terminal.Table(solved.Figures);
        foreach (var warning in solved.Warnings)
            Terminal.Warn(warning);
        Terminal.Out.WriteLine($"Wrote {path}{(picture is null ? "" : $" and {picture}")}");
        return Exit.Done;
    }
}
