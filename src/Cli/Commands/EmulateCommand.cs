using System.CommandLine;
using SwarmControl.Engine;
using SwarmControl.Engine.Live;
using SwarmControl.Formats.Reporting;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Cli.Commands;

internal sealed class EmulateCommand : Subcommand
{
    private readonly Terminal terminal;
    private readonly ScenarioInput input;
    private readonly LinkInput links;
    private readonly Option<string> autopilot;
    private readonly Option<bool> factory;
    private readonly Option<double> drop,
        delay,
        repeat,
        reorder,
        altitudeError,
        altitudeDrift;

    public EmulateCommand(Terminal terminal)
        : base(
            "emulate",
            "Emulate a scenario's vehicles until Ctrl-C, so that fly and push can be tried with no firmware.",
            "emulate site.json --link udpout:127.0.0.1:14550",
            "emulate site.json --link tcpin:127.0.0.1:5760 --autopilot ardupilot --factory --drop 0.2"
        )
    {
        (this.terminal, links) = (terminal, new LinkInput(this, many: false));
        autopilot = Takes(
            new Option<string>("--autopilot")
            {
                Description =
                    "Which firmware to emulate, with its quirks. ardupilot47 has the parameters of ArduCopter 4.7.",
                DefaultValueFactory = _ => "mixed",
            }.AcceptOnlyFromAmong("px4", "ardupilot", "ardupilot47", "mixed")
        );
        factory = Takes(
            new Option<bool>("--factory")
            {
                Description = "Start with the firmwares' default parameters, not ones that pass a preflight.",
            }
        );
        (drop, repeat, reorder) = (
            Share("--drop", "lose"),
            Share("--repeat", "send twice"),
            Share("--reorder", "hold back by up to 0.3 s")
        );
        delay = Takes(
            new Option<double>("--delay") { Description = "Delay every frame by this, each way.", HelpName = "SECONDS" }
        );
        altitudeError = Takes(
            new Option<double>("--altitude-error")
            {
                Description = "Make each vehicle's altitude wrong by up to this, anew at every power-up.",
                HelpName = "METRES",
            }
        );
        altitudeDrift = Takes(
            new Option<double>("--altitude-drift")
            {
                Description = "Make each vehicle's altitude drift by up to this in an hour.",
                HelpName = "METRES",
            }
        );
        input = new ScenarioInput(this);
    }

    protected override Exit Execute(ParseResult parsed)
    {
        var (scenario, clock) = (input.Read(parsed).Scenario, new Clock());
        var impairment = new Impairment(Value(drop, 1), Value(delay, 60), Value(repeat, 1), Value(reorder, 1));
        using var link = links.Open(
            parsed,
            clock,
            _ => null,
            inner =>
                impairment == new Impairment()
                    ? inner
                    : new ImpairedTransport(inner, impairment, clock, scenario.Run.Seed)
        )[0];
        using var emulator = new Emulator(
            scenario,
            link,
            clock,
            Enum.Parse<Firmware>(parsed.GetRequiredValue(autopilot), ignoreCase: true),
            parsed.GetValue(factory),
            links.Speed(parsed)
        );
        emulator.SpoilAltimeters(Value(altitudeError, 100), Value(altitudeDrift, 1000) / 3600);
        emulator.Happened += text => terminal.Error.WriteLine(Figures.Logged(clock.NowS, text));

        var kinds = emulator
            .Vehicles.CountBy(vehicle => vehicle.Dialect.Name)
            .Select(kind => $"{kind.Value} {kind.Key}");
        terminal.Out.WriteLine($"Emulating {string.Join(" and ", kinds)} on {link.Name}. Ctrl-C stops them.");
        clock.Run(links.Speed(parsed), until: () => terminal.Stop.IsCancellationRequested);
        return Exit.Done;

        double Value(Option<double> option, double most) =>
            parsed.GetValue(option) is >= 0 and var value && value <= most
                ? value
                : throw new InputException(option.Name, $"must be from 0 to {most}");
    }

    private Option<double> Share(string name, string verb) =>
        Takes(
            new Option<double>(name)
            {
                Description = $"The share of frames to {verb}, from 0 to 1.",
                HelpName = "SHARE",
            }
        );
}
