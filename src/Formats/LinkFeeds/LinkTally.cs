using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Formats.LinkFeeds;

/// <summary>Makes one event of all that the feeds have said in a second.</summary>
internal sealed class LinkTally(Scenario scenario, Frame frame)
{
    private readonly Dictionary<(LinkFeed Feed, RadioId From, RadioId To), LinkQuality> latest = [];
    private readonly HashSet<(LinkFeed Feed, Listing Listing)> listings = [];

    public void Add(LinkFeed feed, LinkReport report)
    {
        foreach (var ((from, to), quality) in report.Links)
            latest[(feed, from, to)] = quality;
        listings.UnionWith(report.Listings.Select(listing => (feed, listing)));
    }

    /// <summary>Null if nothing was learnt.</summary>
    public LinksMeasured? Sum()
    {
        var links = latest
            .GroupBy(link => LinkReport.Ends(link.Key.From, link.Key.To)!.Value, link => link.Value)
            .ToDictionary(link => link.Key, Combined);
        var readings = links
            .Where(link => link.Value.Evidence is Evidence.MarginDb or Evidence.Lossy && IsPlaced(link.Key))
            .ToDictionary(link => link.Key, link => Math.Round(link.Value.Decibels, 1));
        var down = links.Where(link => link.Value == LinkQuality.Down).Select(link => link.Key).ToHashSet();
        HashSet<RadioId> backbone = [],
            access = [];
        foreach (var (feed, (radio, isAccess, isOfAllRadios)) in listings.Where(each => IsPlaced(each.Listing.Radio)))
        {
            var isWhole = radio.Kind != RadioKind.Sensor;
            foreach (var other in Radios())
            {
                if (LinkReport.Ends(radio, other) is not { } ends || ends.B.Kind == RadioKind.Sensor != isAccess)
                    continue;
                if (links.GetValueOrDefault(ends) != LinkQuality.Down)
                    isWhole &= readings.ContainsKey(ends);
                else if (isOfAllRadios || feed.Members.Contains(other))
                    down.Add(ends);
                else
                    isWhole = false;
            }
            if (isWhole)
                (isAccess ? access : backbone).Add(radio);
        }
        down.RemoveWhere(ends =>
            !IsPlaced(ends) || (ends.B.Kind == RadioKind.Sensor ? access : backbone).Overlaps([ends.A, ends.B])
        );
        return readings.Count + down.Count + backbone.Count + access.Count == 0
            ? null
            : new LinksMeasured(
                frame.TimeS,
                [.. readings.Select(link => new LinkReading(link.Key.A, link.Key.B, link.Value))],
                [.. backbone],
                [.. access]
            )
            {
                Down = [.. down],
            };
    }

    /// <summary>
    /// A link needs both directions, so the weaker counts. A signal outweighs a cost, and any cost a silence.
    /// </summary>
    private static LinkQuality Combined(IEnumerable<LinkQuality> said) =>
        said.MinBy(each =>
            (
                each.Evidence == Evidence.MarginDb ? 0
                : each.Evidence == Evidence.Down ? 2
                : 1,
                each.Evidence,
                each.Decibels
            )
        );

    /// <summary>Every radio that the planner may take to be in the network. A silent drone is one.</summary>
    private IEnumerable<RadioId> Radios() =>
        [
            .. scenario.Bases.Select((_, b) => new RadioId(RadioKind.Base, b)),
            .. frame
                .Drones.Index()
                .Where(each => each.Item.State != DroneState.Ground)
                .Select(each => new RadioId(RadioKind.Drone, each.Index)),
            .. Enumerable
                .Range(0, scenario.Sensors.Count)
                .Where(scenario.Relays)
                .Select(s => new RadioId(RadioKind.Sensor, s)),
        ];

    private bool IsPlaced((RadioId A, RadioId B) ends) => IsPlaced(ends.A) && IsPlaced(ends.B);

    /// <summary>A parked drone's antenna lies on the ground, and a silent drone or sensor may be anywhere.</summary>
    private bool IsPlaced(RadioId radio) =>
        radio.Kind switch
        {
            RadioKind.Drone => frame.Drones[radio.Index].State == DroneState.Flying,
            RadioKind.Sensor => scenario.Relays(radio.Index) && frame.Sensors[radio.Index].IsKnown,
            _ => true,
        };
}
