using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Services;

namespace SwarmControl.Formats.LinkFeeds;

/// <summary>A flight's feeds of link quality, from when they are opened until it ends.</summary>
internal sealed class FeedSet : IDisposable
{
    private readonly Scenario scenario;
    private readonly RadioNames names;
    private readonly CancellationTokenSource stop = new();
    private FeedLog[]? logs;

    /// <param name="options">The values of <see cref="FeedAddress.Option"/>.</param>
    /// <exception cref="InputException">One is wrong, or the scenario has no link budget.</exception>
    public FeedSet(IEnumerable<string> options, Scenario scenario, Action<string> warn)
    {
        if (scenario.Radio is not BudgetRadio budgets)
        {
            throw new InputException(
                FeedAddress.Option,
                "needs a link budget in radio.backbone and radio.access; fixed ranges have no signal to "
                    + "compare a reading with"
            );
        }
        (this.scenario, names) = (scenario, new RadioNames(scenario));
        Feeds =
        [
            .. options
                .Distinct()
                .Select(FeedAddress.Parse)
                .Select(Checked)
                .Select(address => new LinkFeed(address, names, budgets)),
        ];
        try
        {
            foreach (var feed in Feeds.Where(feed => feed.Address.Kind != FeedKind.Sik))
                FeedSources.Start(feed, warn, stop.Token);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public IReadOnlyList<LinkFeed> Feeds { get; }

    /// <summary>Begins to listen to the SiK radios.</summary>
    /// <param name="vehicles">One for each drone.</param>
    /// <exception cref="RefusedException">A radio's status could be of more than one link.</exception>
    public void Attach(GroundStation station, IReadOnlyList<Vehicle> vehicles)
    {
        foreach (var feed in Feeds.Where(feed => feed.Address.Kind == FeedKind.Sik))
        {
            var drone = names.WithId(feed.Address.Source)!.Value;
            var vehicle = vehicles[drone.Index];
            if (station.Vehicles.FirstOrDefault(other => other != vehicle && other.Peer == vehicle.Peer) is { } sharer)
            {
                throw new RefusedException(
                    $"nothing was armed: {FeedAddress.Option} {feed.Address} needs a pair of radios for "
                        + $"that drone alone, since RADIO_STATUS names no neighbour, and {sharer} is on the same link"
                );
            }
            station.Heard += (peer, packet) =>
            {
                if (peer == vehicle.Peer && SikStatus.Read(packet) is { } quality)
                    feed.Add(report => report.Add(new RadioId(RadioKind.Base, 0), drone, quality));
            };
        }
    }

    /// <summary>What has come so far, for the operator to read before anything is armed.</summary>
    public IEnumerable<string> Check() =>
        Feeds.SelectMany(feed =>
            feed.Drain() is var (reports, trouble) && reports.Count == 0 && trouble is null
                ? [$"The link feed {feed.Address} has given nothing yet"]
                : new FeedLog(feed.Address, 0).Lines(0, reports, trouble)
        );

    /// <summary>
    /// Called once a second, with the fleet as last reported: notes for the log, and what was measured.
    /// </summary>
    public IEnumerable<RunEvent> Collect(Frame frame)
    {
        // What came before the flight began is not of these positions.
        var isFirst = logs is null;
        logs ??= [.. Feeds.Select(feed => new FeedLog(feed.Address, frame.TimeS))];
        var tally = new LinkTally(scenario, frame);
        List<RunEvent> events = [];
        foreach (var (feed, log) in Feeds.Zip(logs))
        {
            var (reports, trouble) = feed.Drain();
            events.AddRange(log.Lines(frame.TimeS, reports, trouble).Select(text => new Note(frame.TimeS, text)));
            foreach (var report in isFirst ? [] : reports)
                tally.Add(feed, report);
        }
        return tally.Sum() is { } measured ? [.. events, measured] : events;
    }

    public void Dispose()
    {
        stop.Cancel();
        stop.Dispose();
    }

    private FeedAddress Checked(FeedAddress address) =>
        address switch
        {
            { Kind: FeedKind.Sik } when names.WithId(address.Source) is not { Kind: RadioKind.Drone } =>
                throw address.Error(
                    $"must name the drone at the radio's far end, such as sik:{scenario.Fleet.Drones[0].Id}"
                ),
            { Kind: FeedKind.Batman, Node: null, IsUdp: false } => throw address.Error(
                "must say whose table it is, as in batman@base:SOURCE, since the table does not"
            ),
            { Node: { } node } when names.WithId(node) is null => throw address.Error($"its node {names.WhyNot(node)}"),
            { Kind: FeedKind.Batman } when scenario.MeshNodes.Count == 0 => throw address.Error(
                "needs mesh_nodes in the scenario, to say which MAC address is which drone"
            ),
            _ => address,
        };
}
