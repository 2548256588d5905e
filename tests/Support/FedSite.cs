using System.Text;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.LinkFeeds;
using SwarmControl.Tests.Web;

namespace SwarmControl.Tests.Support;

/// <summary>The ridge with one feed of link quality, two drones flying and one parked.</summary>
internal sealed class FedSite : IDisposable
{
    public const string Nodes = """
        mesh_nodes=[{"id": "base", "addresses": ["02:00:00:00:00:01", "10.0.0.1", "127.0.0.1"]},
                    {"id": "d1", "addresses": ["02-00-00-00-00-0B", "10.0.0.11"]},
                    {"id": "d2", "addresses": ["02:00:00:00:00:0c", "10.0.0.12"]},
                    {"id": "walker", "addresses": ["Tracker-7"]},
                    {"addresses": ["02:00:00:00:00:99"]}]
        """;

    public const string Lines = """
        {"format": 1, "from": "base", "to": "d1", "rssi_dbm": -70}
        {"format": 1, "from": "walker", "to": "10.0.0.11", "rssi_dbm": -90}
        {"format":1,"from":"d1","all":["backbone"],"links":[{"to":"base","rssi_dbm":-74},{"to":"d2","margin_db":4.5}]}

        """;

    public const string Graph = """
        {"type": "NetworkGraph", "protocol": "olsrv1", "version": "0.9", "metric": "etx_ff", "router_id": "10.0.0.1",
         "nodes": [{"id": "10.0.0.1"}, {"id": "10.0.0.11", "local_addresses": ["10.1.0.11", "192.168.1.1"]},
                   {"id": "10.0.0.12", "local_addresses": ["192.168.1.1"]}, {"id": "10.0.0.70", "label": "tracker-7"}],
         "links": [{"source": "10.0.0.1", "target": "10.1.0.11", "cost": 1.0},
                   {"source": "10.0.0.1", "target": "10.0.0.12", "cost": 4096, "cost_text": "INFINITE"},
                   {"source": "10.0.0.11", "target": "10.0.0.12", "cost": 3.2},
                   {"source": "10.0.0.12", "target": "10.0.0.70", "cost": 2.5, "properties": {"signal": -80}}]}
        """;

    public const string Collection = """
        {"type": "NetworkCollection", "collection": [{"type": "NetworkRoutes"},
         {"type": "NetworkGraph", "metric": "ff_dat_metric", "router_id": "id_10.0.0.1",
          "nodes": [{"id": "id_10.0.0.1", "properties": {"router_addr": "10.0.0.1"}},
                    {"id": "id_10.0.0.1_10.9.0.0/24", "properties": {"router_addr": "10.0.0.1", "type": "lan"}},
                    {"id": "id_10.0.0.11", "properties": {"router_addr": "10.0.0.11"}},
                    {"id": "id_10.0.0.12", "properties": {"router_addr": "10.0.0.12"}}],
          "links": [{"source": "id_10.0.0.1", "target": "id_10.0.0.11", "cost": 2100},
                    {"source": "id_10.0.0.11", "target": "id_10.0.0.12", "cost": 9000},
                    {"source": "id_10.0.0.1", "target": "id_10.0.0.1_10.9.0.0/24", "cost": 1,
                     "properties": {"type": "lan"}}]}]}
        """;

    public const string Originators = """
        [{"orig_address": "02:00:00:00:00:0b", "neigh_address": "02:00:00:00:00:0b", "last_seen_msecs": 300, "tq": 110},
         {"orig_address": "02:00:00:00:00:0c", "neigh_address": "02:00:00:00:00:0b", "last_seen_msecs": 420, "tq": 200},
         {"orig_address": "02:00:00:00:00:0c", "neigh_address": "02:00:00:00:00:0c", "last_seen_msecs": 420, "tq": 0}]
        """;

    public const string Neighbours = """
        [{"hard_ifname": "mesh0", "neigh_address": "02:00:00:00:00:01", "last_seen_msecs": 80, "throughput": 1000},
         {"hard_ifname": "mesh0", "neigh_address": "02:00:00:00:00:0c", "last_seen_msecs": 95000, "throughput": 54000}]
        """;

    private readonly Scratch scratch = new();
    private readonly FeedSet feeds;
    private double timeS;

    /// <param name="source">By default, a file that stays empty.</param>
    public FedSite(string kind, string? source = null, bool hasBegun = true)
    {
        var option = $"{kind}:{source ?? $"file:{scratch.Write("links", "")}"}";
        feeds = new FeedSet([option], Ridge.With(Ridge.Budget, Nodes), Assert.Fail);
        if (hasBegun)
            Collect();
    }

    public static RadioId Base => new(RadioKind.Base, 0);

    public static RadioId D1 => new(RadioKind.Drone, 0);

    public static RadioId D2 => new(RadioKind.Drone, 1);

    public static RadioId Walker => new(RadioKind.Sensor, 0);

    public LinkFeed Feed => feeds.Feeds[0];

    public DroneSample[] Drones { get; } = Ridge.At(0, 0, (500, 100), (1000, 300)).Drones;

    public List<string> Notes { get; } = [];

    public string Log => string.Join('\n', Notes);

    public LinksMeasured Hear(string document)
    {
        Feed.Complain(Feed.Read(Encoding.UTF8.GetBytes(document)));
        return Collect();
    }

    /// <summary>Moves on a second. Where nothing is measured, the event is empty.</summary>
    public LinksMeasured Collect()
    {
        var events = feeds.Collect(Ridge.At(timeS++, 1400) with { Drones = Drones }).ToList();
        Notes.AddRange(events.OfType<Note>().Select(note => note.Text));
        return events.OfType<LinksMeasured>().SingleOrDefault() ?? new LinksMeasured(timeS, [], [], []);
    }

    /// <summary>Collects until something holds, for as long as a slow machine may need.</summary>
    public async Task Until(Func<LinksMeasured, bool> holds, Action? meanwhile = null)
    {
        for (var tries = 0; !holds(Collect()); tries++)
        {
            Assert.True(tries < 1200, Log);
            meanwhile?.Invoke();
            await Task.Delay(50);
        }
    }

    public void Dispose()
    {
        feeds.Dispose();
        scratch.Dispose();
    }
}
