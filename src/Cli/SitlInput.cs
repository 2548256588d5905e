using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using SwarmControl.Engine;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Links;
using SwarmControl.Sim.Injection;
using SwarmControl.Sim.Sitl;

namespace SwarmControl.Cli;

/// <summary>The options that say which firmware to start, and how.</summary>
internal sealed partial class SitlInput(Subcommand command)
{
    private readonly Option<string[]> firmware = command.Takes(
        new Option<string[]>("--firmware")
        {
            Description =
                "Your build of ArduCopter's or PX4's SITL. Give both for a mixed fleet, "
                + "in which ArduCopter flies the first drone and they take turns.",
            HelpName = "PATH",
            Required = true,
        }
    );

    private readonly Option<double?> speed = command.Takes(
        CommonOptions.Speed("Run the vehicles at X times real time. [default: 1]")
    );

    private readonly Option<string[]> parameters = command.Takes(
        new Option<string[]>("--param")
        {
            Description = "Set this on each vehicle that has it, before the preflight. May be repeated.",
            HelpName = "NAME=VALUE",
        }
    );

    private readonly Option<string?> forward = command.Takes(FlightInput.Forward());

    private readonly Option<double?> wait = command.Takes(
        CommonOptions.Positive(
            "--wait",
            "SECONDS",
            $"How long the vehicles have to be ready. [default: {SitlSession.DefaultWaitS}]"
        )
    );

    public double Speed(ParseResult parsed) => parsed.GetValue(speed) ?? 1;

    /// <exception cref="InputException">An option is wrong. Nothing has been started then.</exception>
    public SitlSession Start(ParseResult parsed, Scenario scenario, ResultFolder folder, Terminal terminal)
    {
        if (OperatingSystem.IsWindows())
            throw new InputException("sitl", "needs Linux or macOS, as the firmwares' SITL builds do; use WSL");
        var settings = (parsed.GetValue(parameters) ?? []).Select(Parameter).ToList();
        var watcher = parsed.GetValue(forward) is { } url ? LinkAddress.Parse(url) : null;
        var firmwares = parsed
            .GetRequiredValue(firmware)
            .Select(FirmwareBinary.Identify)
            .OrderBy(each => each.Autopilot == Autopilot.Px4)
            .ToList();
        if (firmwares.Count > scenario.Fleet.Drones.Count)
        {
            throw new InputException(
                firmware.Name,
                $"is given more times than fleet.count, {scenario.Fleet.Drones.Count}"
            );
        }
        var vehicles = SitlVehicle.For(scenario, firmwares, folder.VehiclesPath);
        FaultInjector.InsistOnPlayable(scenario, [.. vehicles.Select(each => each.Firmware.Autopilot)]);
        return new SitlSession(vehicles, Speed(parsed), parsed.GetValue(wait), watcher, folder, terminal)
        {
            Parameters = settings,
        };
    }

    private static (string Name, double Value) Parameter(string text) =>
        Assignment().Match(text) is { Success: true, Groups: var parts }
        && float.TryParse(parts[2].Value, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && float.IsFinite(value)
            ? (parts[1].Value, value)
            : throw new InputException(
                $"--param {text}",
                "write NAME=NUMBER with the name in capitals, as in WPNAV_JERK=2"
            );

    [GeneratedRegex(@"^([A-Z0-9_]{1,16})=(.+)\z")]
    private static partial Regex Assignment();
}
