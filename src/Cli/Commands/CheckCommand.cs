using System.CommandLine;
using SwarmControl.Engine.Live.Planners;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Reporting;
using SwarmControl.Sim;

namespace SwarmControl.Cli.Commands;

internal sealed class CheckCommand : Subcommand
{
    private const int MostShown = ScenarioDescription.MostShown;

    private readonly Terminal terminal;
    private readonly ScenarioInput input;

    public CheckCommand(Terminal terminal)
        : base(
            "check",
            "Say what was understood of a scenario, where its tracks cannot be served, and how many drones it needs.",
            "check site.json",
            "check site.json --set radio.link_range_m=300"
        ) => (this.terminal, input) = (terminal, new ScenarioInput(this, simulates: true));

    protected override Exit Execute(ParseResult parsed)
    {
        var (scenario, assumptions, _) = input.Read(parsed);
        var isLive = scenario is { Radio: not null, Fleet.Motion: Motion.Flyable, Positions.Count: 0 };
        var site = isLive ? new Simulation(scenario).Site : null;
        terminal.Out.WriteLine(scenario.Name);
        terminal.Table(ScenarioDescription.Of(scenario, site));
        terminal.Out.WriteLine(
            Figures.Count(scenario.Sensors.Count, "sensor")
                + (scenario.Sensors.Count > MostShown ? $", of which the first {MostShown}" : "")
        );
        terminal.Table(
            scenario.Sensors.Take(MostShown).Select(sensor => (sensor.Id, ScenarioDescription.Of(sensor, scenario)))
        );
        if (site is not null)
            Forecast(scenario, site);
        foreach (var assumption in assumptions)
            terminal.Out.WriteLine($"note: {assumption}");
        foreach (var warning in site is null ? [] : FeasibilityWarnings.Warnings(scenario, site))
            terminal.Warn(warning);
        return Exit.Done;
    }

    private void Forecast(Scenario scenario, Site site)
    {
        if (scenario.Sensors.Count(sensor => sensor.IsRelayed) > CoverageForecast.MostSensors)
        {
            terminal.Out.WriteLine(
                $"No forecast is made for more than {CoverageForecast.MostSensors} sensors; use run"
            );
            return;
        }
        var forecast = new CoverageForecast(scenario, site);
        terminal.Out.WriteLine($"Forecast, from the tracks every {forecast.StepS} s and with nothing failing");
        terminal.Table(ScenarioDescription.Of(forecast, scenario));
        foreach (var warning in MeshWarnings.Of(scenario, forecast))
            terminal.Warn(warning);
    }
}
