using System.CommandLine;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Cli;

/// <summary>A scenario file and the options that amend it.</summary>
internal sealed class ScenarioInput
{
    private readonly Argument<string> path = new("SCENARIO") { Description = "A scenario file: JSON with comments." };
    private readonly Option<long?> seed = new("--seed") { Description = "Replaces run.seed.", HelpName = "N" };
    private readonly Option<string[]> set = new("--set")
    {
        Description = "Replaces a value of the scenario. May be repeated.",
        HelpName = "section.key=value",
    };

    private readonly Option<string[]> flownAs = new Option<string[]>("--as")
    {
        Description = "Simulate the delays, limits and margins that fly meets on this firmware. Sets run.as.",
    }.AcceptOnlyFromAmong("ardupilot", "px4", "mixed");

    /// <param name="simulates">Whether the command runs our own simulator.</param>
    public ScenarioInput(Command command, bool isOptional = false, bool simulates = false, string? help = null)
    {
        path.Description = $"{path.Description} {help}".Trim();
        if (simulates)
            command.Add(flownAs);
        if (isOptional)
            path.Arity = ArgumentArity.ZeroOrOne;
        command.Add(path);
        command.Add(seed);
        command.Add(set);
    }

    public string? PathOf(ParseResult parsed) => parsed.GetValue(path);

    public string[] Overrides(ParseResult parsed) =>
        [
            .. parsed.GetValue(set) ?? [],
            .. parsed.GetValue(seed) is { } n ? [$"run.seed={n}"] : Array.Empty<string>(),
            .. parsed.GetResult(flownAs)?.Tokens.Select(token => token.Value).Distinct().ToList()
                is [var first, ..] kinds
                ? [$"run.as={(kinds.Count > 1 ? "mixed" : first)}"]
                : Array.Empty<string>(),
        ];

    public ScenarioFile Read(ParseResult parsed) =>
        ScenarioReader.Read(parsed.GetRequiredValue(path), Overrides(parsed));
}
