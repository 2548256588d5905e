using System.CommandLine;
using System.Globalization;
using SwarmControl.Engine;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Formats.Signals;

namespace SwarmControl.Cli;

/// <summary>What is known of a radio before it is fitted. Its offset is measured against these figures.</summary>
/// <param name="Source">Where the figures that no option gave came from.</param>
internal sealed record StatedRadio(double? FrequencyMhz, double? TxPowerDbm, double? SensitivityDbm, string? Source);

/// <summary>The options of calibrate that concern a radio.</summary>
internal sealed class RadioFitInput
{
    /// <summary>A log does not say which band a SiK uses.</summary>
    private const string UsualSik = "sik-915";

    private readonly Option<string?> ground = new("--ground")
    {
        Description =
            "The ground radio's place (X,Y for a table in metres), and its antenna's height above the ground. "
            + "Left out, it is 2 m up at the scenario's base, or else where the log starts, or at x = 0, y = 0.",
        HelpName = "LAT,LON[,M]",
    };

    private readonly Option<string?> preset = new("--radio")
    {
        Description =
            "The preset whose frequency, power and sensitivity the radio has: "
            + $"{string.Join(", ", RadioPresets.ByName.Keys)}. "
            + "Or backbone (the default) or access, of --scenario.",
        HelpName = "NAME",
    };

    private readonly Option<string?> frequency = Figure("--frequency-mhz", "MHZ", "The radio's frequency.");
    private readonly Option<string?> power = Figure("--tx-power-dbm", "DBM", "The power that it sent with.");
    private readonly Option<string?> sensitivity = Figure("--sensitivity-dbm", "DBM", "The least that it hears.");
    private readonly Option<string?> scale = Figure(
        "--rssi-scale",
        "sik|DB,DBM",
        "For a signal in a radio's own counts: the dB that a count is, and the dBm at zero."
    );

    private readonly Option<string?> scenario = Figure(
        "--scenario",
        "FILE",
        "The site of the flight. It gives the radio and the base, and its terrain's diffraction is allowed for."
    );

    private readonly Option<string?> plot = Figure("--plot", "FILE", "Also draw the radio's fit, as SVG.");

    public RadioFitInput(Subcommand command)
    {
        foreach (var option in All)
            command.Takes(option);
    }

    private Option<string?>[] All => [ground, preset, frequency, power, sensitivity, scale, scenario, plot];

    /// <summary>The name of one of these options that was given, if any was.</summary>
    public string? Given(ParseResult parsed) => Array.Find(All, option => parsed.GetValue(option) is not null)?.Name;

    public string? PlotPath(ParseResult parsed) => parsed.GetValue(plot);

    public Scenario? Site(ParseResult parsed) =>
        parsed.GetValue(scenario) is { } path ? ScenarioReader.Read(path, []).Scenario : null;

    public GroundRadio? Ground(ParseResult parsed) =>
        parsed.GetValue(ground) is not { } text
            ? null
            : Numbers(text) switch
            {
                [var first, var second] => new GroundRadio(first, second, Engine.Geometry.Terrain.AntennaM),
                [var first, var second, >= 0 and var mastM] => new GroundRadio(first, second, mastM),
                _ => throw Misread(ground, text, "LAT,LON or X,Y, and perhaps a height above the ground: 46.5,8.1,10"),
            };

    public RssiScale? Scale(ParseResult parsed) =>
        parsed.GetValue(scale) switch
        {
            null => null,
            "sik" => RssiScale.Sik,
            var text when Numbers(text) is [not 0 and var perCount, var zeroDbm] => new RssiScale(perCount, zeroDbm),
            var text => throw Misread(scale, text, "sik, or the dB that a count is and the dBm at zero: 0.5,-130"),
        };

    public StatedRadio Radio(ParseResult parsed, Scenario? site, bool isSik)
    {
        var (budget, source) = (parsed.GetValue(preset), site?.Radio) switch
        {
            (null or "backbone", BudgetRadio radio) => (radio.Backbone, "the scenario's backbone"),
            ("access", BudgetRadio radio) => (radio.Access, "the scenario's access"),
            ("backbone" or "access", _) => throw new InputException(
                preset.Name,
                "needs a --scenario with link budgets"
            ),
            ({ } name, _) => RadioPresets.ByName.TryGetValue(name, out var named)
                ? (named, name)
                : throw Misread(preset, name, $"one of {string.Join(", ", RadioPresets.ByName.Keys)}"),
            _ when isSik => (RadioPresets.ByName[UsualSik], $"taken to be {UsualSik}; --radio names another"),
            _ => ((LinkBudget?)null, (string?)null),
        };
        double? Stated(Option<string?> option, double least, double most) =>
            parsed.GetValue(option) is not { } text ? null
            : Numbers(text) is [var value] && value >= least && value <= most ? value
            : throw Misread(option, text, $"a number from {least} to {most}");
        var stated = new StatedRadio(
            Stated(frequency, 30, 50_000) ?? budget?.FrequencyMhz,
            Stated(power, -30, 60) ?? budget?.TxPowerDbm,
            Stated(sensitivity, -170, -20) ?? budget?.SensitivityDbm,
            source
        );
        return site is not null && stated.FrequencyMhz is null
            ? throw new InputException(scenario.Name, "has no link budget, so give --radio or --frequency-mhz")
            : stated;
    }

    private static Option<string?> Figure(string name, string valueName, string description) =>
        new(name) { Description = description, HelpName = valueName };

    /// <summary>Empty unless all are numbers.</summary>
    private static double[] Numbers(string text)
    {
        var numbers = Array.ConvertAll(text.Split(','), part =>
            double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : double.NaN
        );
        return Array.TrueForAll(numbers, double.IsFinite) ? numbers : [];
    }

    private static InputException Misread(Option option, string text, string expected) =>
        new(option.Name, $"\"{text}\" is not understood; give {expected}");
}
