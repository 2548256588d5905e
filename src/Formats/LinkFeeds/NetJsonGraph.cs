using System.Text.Json;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Formats.LinkFeeds;

/// <summary>A NetJSON NetworkGraph, or a NetworkCollection of them, as olsrd, olsrd2 and netdiff write it.</summary>
internal static class NetJsonGraph
{
    /// <summary>
    /// A greater cost is not read as transmissions for each packet. Some exporters multiply ETX by 1,024, and some give
    /// TQ out of 255.
    /// </summary>
    private const double MostEtx = 100;

    /// <summary>The standard names no key for the signal, so these are the likely ones.</summary>
    private static readonly string[] SignalKeys = ["rssi_dbm", "signal_dbm", "signal", "rssi"];

    /// <summary>Where olsrd2 gives a node's addresses, and where others give its name.</summary>
    private static readonly string[] AliasKeys = ["router_addr", "dualstack_addr", "hostname"];

    public static void Read(Setting document, LinkReport report)
    {
        var all = document.Find("type")?.Text == "NetworkCollection" ? document["collection"].AsList() : [document];
        var graphs = all.Where(each => each.Find("type")?.Text == "NetworkGraph").ToList();
        if (graphs.Count == 0)
            throw document.Error("has no \"type\": \"NetworkGraph\"");
        foreach (var graph in graphs)
            ReadGraph(graph, report);
    }

    private static void ReadGraph(Setting graph, LinkReport report)
    {
        var known = KnownNames(graph, report.Names);
        string NameOf(Setting end) => known.GetValueOrDefault(end.AsName(), end.AsName());
        var metric = graph.Find("metric")?.Text?.ToUpperInvariant();
        // netdiff calls batman-adv's metric TQ, and gives its inverse, which is 1 for a perfect link as ETX is.
        var countsTransmissions = metric is "TQ" or ['E', 'T', 'X', ..];
        foreach (var name in known.Values)
            report.Meet(name);
        foreach (var link in graph["links"].AsList().Where(IsOnAir))
            report.Add(NameOf(link["source"]), NameOf(link["target"]), QualityOf(link, countsTransmissions));
        // OLSR spreads only some of each router's links, so the graph is whole only round the router that wrote it.
        if (graph.Find("router_id") is { } router)
            report.ListsItsNeighbours(NameOf(router));
    }

    /// <summary>olsrd2 also lists the wired networks behind each router, as nodes and links.</summary>
    private static bool IsOnAir(Setting entry) =>
        entry.Find("properties")?.Find("type")?.Text is not ("lan" or "attached");

    private static LinkQuality QualityOf(Setting link, bool countsTransmissions)
    {
        if (link.Find("cost_text")?.Text == "INFINITE")
            return LinkQuality.Down;
        var cost =
            link["cost"].Kind == JsonValueKind.Number
                ? link["cost"].Number
                : throw link["cost"].Error("must be a number");
        var signal = SignalKeys
            .Select(key => LinkQuality.Signal(link.Find("properties")?.Find(key)?.Number ?? 0))
            .FirstOrDefault(each => each is not null);
        return signal
            ?? (countsTransmissions && cost is >= 1 and <= MostEtx ? LinkQuality.Delivering(1 / cost) : LinkQuality.Up);
    }

    /// <summary>
    /// For a node's id and each of its other addresses, a name of that node which the scenario knows.
    /// </summary>
    private static Dictionary<string, string> KnownNames(Setting graph, RadioNames names)
    {
        var nodes = (graph.Find("nodes")?.AsList() ?? [])
            .Where(IsOnAir)
            .Select(node => (Id: node["id"].AsName(), Aliases: AliasesOf(node)))
            .ToList();
        // Routers often have the same private address on a wired port, and so it names none of them.
        var owners = nodes
            .SelectMany(node => node.Aliases.Append(node.Id).Distinct())
            .CountBy(name => name)
            .ToDictionary();
        Dictionary<string, string> known = [];
        foreach (var (id, aliases) in nodes)
        {
            var own = aliases.Where(alias => owners[alias] == 1).Prepend(id).ToList();
            if (own.Find(name => names.Knows(name, out _)) is { } found)
                own.ForEach(name => known[name] = found);
        }
        return known;
    }

    private static List<string> AliasesOf(Setting node) =>
        [
            .. (node.Find("local_addresses")?.Items ?? [])
                .Concat(AliasKeys.Select(key => node.Find("properties")?.Find(key)))
                .Append(node.Find("label"))
                .Select(alias => alias?.Text)
                .OfType<string>(),
        ];
}
