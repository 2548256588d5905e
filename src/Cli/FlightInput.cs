using System.CommandLine;
using SwarmControl.Engine;
using SwarmControl.Engine.Live;
using SwarmControl.Formats.Parameters;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Links;

namespace SwarmControl.Cli;

/// <summary>The options of the commands that may move real vehicles.</summary>
internal sealed class FlightInput
{
    /// <summary>About twice the 42 s that ArduCopter takes from power-up to a position.</summary>
    public const double DefaultWaitS = 90;

    private readonly LinkInput links;
    private readonly Option<bool> arm = new("--arm")
    {
        Description = "Arm and fly, once every check has passed and you have confirmed.",
    };
    private readonly Option<bool> yes = new("--yes") { Description = "Confirm without being asked." };
    private readonly Option<bool> setParams = new(ParameterCheck.Option)
    {
        Description = "Set the parameters that fail a check. The old values are saved, and restore puts them back.",
    };
    private readonly Option<string?> forward = Forward();
    private readonly Option<bool> forwardSends = new("--forward-sends")
    {
        Description =
            "Let the ground station on --forward send to vehicles too. Its heartbeats and joystick are dropped.",
    };
    private readonly Option<double?> budget = CommonOptions.Positive(
        "--budget",
        "BYTES",
        "The most bytes a second that each link may carry in each direction. [default: "
            + "40 % of a serial line or a SiK radio, else no limit]"
    );
    private readonly Option<double?> wait = CommonOptions.Positive(
        "--wait",
        "SECONDS",
        $"How long to wait for vehicles to appear, and then to be ready. [default: {DefaultWaitS}]"
    );

    public FlightInput(Command command)
    {
        foreach (var option in (Option[])[arm, yes, setParams])
            command.Add(option);
        links = new LinkInput(command, many: true);
        foreach (var option in (Option[])[forward, forwardSends, budget, wait])
            command.Add(option);
    }

    public static Option<string?> Forward() =>
        new("--forward")
        {
            Description = "Copy what vehicles send to this link, for another ground station to watch.",
            HelpName = "URL",
        };

    public double Speed(ParseResult parsed) => links.Speed(parsed);

    public bool Arms(ParseResult parsed) => parsed.GetValue(arm);

    public GroundControlSession Open(ParseResult parsed, Terminal terminal, string tlogPath, string parametersPath)
    {
        var backup = parsed.GetValue(setParams) ? ParameterFile.Open(parametersPath) : null;
        var clock = new Clock();
        var watcher = parsed.GetValue(forward) is { } url ? LinkAddress.Parse(url) : null;
        if (parsed.GetValue(forwardSends) && watcher is null)
            throw new InputException(forwardSends.Name, "needs --forward, which says where that ground station is");
        if (parsed.GetValue(forwardSends) && links.HasKey(parsed))
        {
            throw new InputException(
                forwardSends.Name,
                "cannot be used with a signing key: a vehicle may take our frames for replays of the other station's"
            );
        }

        return new GroundControlSession(
            terminal,
            clock,
            links.Open(parsed, clock, address => parsed.GetValue(budget) ?? address.BytesPerS),
            watcher,
            parsed.GetValue(forwardSends),
            tlogPath
        )
        {
            Speed = links.Speed(parsed),
            WaitS = parsed.GetValue(wait) ?? DefaultWaitS,
            Arms = parsed.GetValue(arm),
            IsConfirmed = parsed.GetValue(yes),
            Backup = backup,
        };
    }
}
