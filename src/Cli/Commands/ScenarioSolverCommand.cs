using System.CommandLine;
using SwarmControl.Engine;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Engine.Solving;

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

    protected abstract Solved Solve(ParseResult parsed, Scenario scenario, string method, Budget budget);

    /// <summary>The part of a scenario that it solves: by default, the sensors that are relayed, with nothing going wrong.</summary>
    protected virtual Scenario Narrow(Scenario scenario) =>
        scenario.Sensors.Any(sensor => sensor.IsRelayed)
            ? scenario with
            {
                Sensors = [.. scenario.Sensors.Where(sensor => sensor.IsRelayed)],
                Charging = null,
                Needs = [],
                Faults = [],
            }
            : throw new InputException("sensors", "all have \"relay\": false, so there is nothing to connect");

    protected sealed override Func<string, Budget, Solved> Read(ParseResult parsed)
    {
        var scenario = Narrow(input.Read(parsed).Scenario);
        return (method, budget) => Solve(parsed, scenario, method, budget);
    }
}
