using System.CommandLine;
using SwarmControl.Engine;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Exports;

namespace SwarmControl.Cli;

/// <summary>The options that test a result's figures.</summary>
internal sealed class ExpectInput(Subcommand command, Terminal terminal, string help = "")
{
    private readonly Option<string[]> expect = command.Takes(
        new Option<string[]>("--expect")
        {
            Description =
                "Exit with code 5 unless this figure of summary.json is at least (>=) or at most (<=) this value. "
                + $"May be repeated. {help}".Trim(),
            HelpName = "'KEY>=VALUE'",
        }
    );

    private readonly Option<string?> junit = command.Takes(
        new Option<string?>("--junit")
        {
            Description = "Write the outcome of each --expect here, as JUnit XML.",
            HelpName = "FILE",
        }
    );

    public bool IsWanted(ParseResult parsed) =>
        parsed.GetValue(expect) is [_, ..] || parsed.GetValue(junit) is not null;

    /// <summary>
    /// Writes a report of failure at once, so that an earlier report cannot outlive a command that fails.
    /// </summary>
    public void Begin(ParseResult parsed)
    {
        var path = parsed.GetValue(junit);
        if (path is not null && File.Exists(path) && !JUnitFile.MayReplace(path))
            throw new InputException($"--junit {path}", "exists, and is not a JUnit report; choose another name");
        new Expectations([], path, command.Name, terminal).Judge(
            Exit.Done,
            "it ended without a result; see what it printed",
            []
        );
    }

    /// <summary>For a run or a flight of a scenario.</summary>
    public Expectations Read(ParseResult parsed, Scenario scenario) =>
        Read(parsed, scenario.Name, SummaryFigures.Keys(scenario));

    /// <param name="keys">The figures that there will be.</param>
    public Expectations Read(ParseResult parsed, string name, IReadOnlyList<string> keys)
    {
        var limits = (parsed.GetValue(expect) ?? []).Select(text => Expectation.Parse(text, keys)).ToList();
        return new Expectations(limits, parsed.GetValue(junit), $"{command.Name}: {name}", terminal);
    }
}

/// <summary>What a command is to test when it has its figures.</summary>
internal sealed class Expectations(IReadOnlyList<Expectation> limits, string? path, string suite, Terminal terminal)
{
    private const string Finishes = "runs to its end";

    public IReadOnlyList<Expectation> Limits => limits;

    /// <param name="exit">How the run ended. A fault in it comes before a figure.</param>
    public Exit Judge(Exit exit, Scenario scenario, Summary summary)
    {
        var figures = Limits.Count == 0 ? [] : SummaryFigures.Of(scenario, summary);
        return Judge(
            exit,
            summary.Complete ? null : "it was stopped early, so its figures cover only a part",
            Limits.Select(limit => limit.Judge(figures.TryGetValue(limit.Key, out var value) ? value : null))
        );
    }

    /// <param name="shortfall">Why the figures are not those of the whole, if they are not.</param>
    public Exit Judge(Exit exit, string? shortfall, IEnumerable<Outcome> outcomes)
    {
        shortfall ??= exit == Exit.Done ? null : $"it ended with exit code {(int)exit}";
        List<Outcome> all = [new(Finishes, shortfall is null, shortfall ?? "it did"), .. outcomes];
        Write(all);
        if (Limits.Count == 0)
            return exit;
        terminal.Out.WriteLine("Expected:");
        terminal.Table(
            all.Skip(shortfall is null ? 1 : 0)
                .Select(outcome => ($"{(outcome.Holds ? "ok  " : "FAIL")}  {outcome.Name}", outcome.Finding))
        );
        if (all.Find(outcome => !outcome.Holds) is not { } failed || exit != Exit.Done)
            return exit;
        terminal.Error.WriteLine($"error: expected {failed.Name}, but {failed.Finding}");
        return Exit.Unmet;
    }

    private void Write(List<Outcome> outcomes)
    {
        if (path is not null)
            OutputFile.Write(path, force: true, file => JUnitFile.Write(file, suite, outcomes));
    }
}
