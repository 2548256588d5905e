using System.CommandLine;
using SwarmControl.Engine;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Planners;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.LinkFeeds;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Links;

namespace SwarmControl.Cli;

/// <summary>The options of the commands that run the live loop over MAVLink.</summary>
internal sealed class LiveInput(Subcommand command)
{
    private readonly Option<string> control = command.Takes(
        new Option<string>("--control")
        {
            Description = "Stream setpoints, or send one waypoint at a time for a low-bandwidth link.",
            DefaultValueFactory = _ => "stream",
        }.AcceptOnlyFromAmong("stream", "mission")
    );

    private readonly Option<string?> fixes = command.Takes(
        new Option<string?>("--fixes")
        {
            Description = "Where to listen for sensors' fixes as JSON lines.",
            HelpName = "udpin:HOST:PORT",
        }
    );

    private readonly Option<string[]> linkQuality = command.Takes(
        new Option<string[]>(FeedAddress.Option)
        {
            Description = $"A feed of measured links: {FeedAddress.Forms}. May be repeated.",
            HelpName = "FEED",
        }
    );

    private readonly Option<bool> uploadFence = command.Takes(
        new Option<bool>(FenceCheck.Option)
        {
            Description =
                "Store the scenario's zones and keep-in ring as each vehicle's fence. "
                + "The polygons and circles that it had are not saved.",
        }
    );

    private readonly Option<string> planner = command.Takes(CommonOptions.Planner());

    public Control Control(ParseResult parsed) =>
        Enum.Parse<Control>(parsed.GetRequiredValue(control), ignoreCase: true);

    public bool IsGiven(ParseResult parsed) =>
        ((Option[])[control, fixes, linkQuality, uploadFence, planner]).Any(option =>
            parsed.GetResult(option) is { Implicit: false }
        );

    public bool UploadsFence(ParseResult parsed) => parsed.GetValue(uploadFence);

    public IPlanner Planner(ParseResult parsed, Site site) =>
        BuiltInPlanners.Named(parsed.GetRequiredValue(planner), site);

    public FeedSet? OpenLinkFeeds(ParseResult parsed, Scenario scenario, Terminal terminal) =>
        parsed.GetValue(linkQuality) is [_, ..] feeds ? new FeedSet(feeds, scenario, terminal.Warn) : null;

    public ITransport? OpenFixes(ParseResult parsed, Scenario scenario)
    {
        if (parsed.GetValue(fixes) is { } url)
        {
            return LinkAddress.Parse(url) is { Scheme: "udpin" } address
                ? address.Open()
                : throw new InputException($"--fixes {url}", "must be udpin:HOST:PORT");
        }

        return scenario.Sensors.FirstOrDefault(sensor => sensor.Source == FixSource.Udp) is { } waiting
            ? throw new InputException(
                $"sensor {waiting.Id}",
                "gets its fixes on UDP; say where to listen with --fixes udpin:HOST:PORT"
            )
            : null;
    }
}
