using System.CommandLine;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;
using SwarmControl.Formats.Reporting;

namespace SwarmControl.Cli.Commands;

/// <summary>A solver whose input is a scenario.</summary>
internal abstract class ScenarioSolverCommand : SolverCommand
{
    private readonly ScenarioInput input;

    protected ScenarioSolverCommand(
        Terminal terminal,
        string name,
        string description,
        IReadOnlyList<string> methods,
        params string[] examples
    )
        : base(terminal, name, description, methods, examples) => input = new ScenarioInput(this);

    /// <summary>Whether its answer is a relay network.</summary>
    protected virtual bool PlansRelays => true;

    protected abstract Solved Solve(ParseResult parsed, Scenario scenario, string method, Budget budget);

    /// <summary>The part of a scenario that it solves.</summary>
    protected virtual Scenario Narrow(Scenario scenario) => scenario.Relayed();

    protected sealed override Func<string, Budget, Solved> Read(ParseResult parsed)
    {
        var file = input.Read(parsed);
        foreach (var note in file.FileNotes)
            Terminal.Error.WriteLine($"note: {note}");
        foreach (var warning in PlansRelays ? MeshWarnings.Offline(file.Scenario, Name) : [])
            Terminal.Warn(warning);
        var scenario = Narrow(file.Scenario);
        return (method, budget) => Solve(parsed, scenario, method, budget);
    }
}
