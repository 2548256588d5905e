using SwarmControl.Formats.Json;

namespace SwarmControl.Formats.LinkFeeds;

/// <summary>What batctl's <c>originators_json</c> or <c>neighbors_json</c> prints on one node.</summary>
internal static class BatmanTable
{
    /// <summary>
    /// batman-adv lists a neighbour for 200 s after it last heard it. This is ten of its default intervals.
    /// </summary>
    private const double SilentMs = 10_000;

    private const double PerfectTq = 255;

    /// <param name="node">The node that printed it, which the table does not name.</param>
    public static void Read(Setting table, string node, LinkReport report)
    {
        List<(string Neighbour, string Radio, bool IsDirect, LinkQuality Quality)> rows = [];
        foreach (var row in table.AsList())
        {
            var neighbour = row["neigh_address"].AsName();
            var originator = row.Find("orig_address")?.AsName() ?? neighbour;
            var (via, to) = (report.Meet(neighbour), report.Meet(originator));
            var isDirect = neighbour == originator || (via is not null && via == to);
            rows.Add((neighbour, via is null ? neighbour : $"{via}", isDirect, QualityOf(row)));
        }
        foreach (var own in rows.GroupBy(row => row.Radio))
        {
            // A route through a neighbour has the TQ of its whole path, and shows only that the first link is up.
            var hasDirect = own.Any(row => row.IsDirect);
            foreach (var (neighbour, _, _, quality) in own.Where(row => row.IsDirect || !hasDirect))
                report.Add(node, neighbour, hasDirect || quality == LinkQuality.Down ? quality : LinkQuality.Up);
        }
        report.ListsItsNeighbours(node);
    }

    /// <summary>
    /// B.A.T.M.A.N. V has a throughput in place of TQ. That depends on the kind of radio, and is a default where the
    /// driver gives none, so it says only that the link is up.
    /// </summary>
    private static LinkQuality QualityOf(Setting row) =>
        (row["last_seen_msecs"].AsNumber(0, uint.MaxValue), row.Find("tq")?.AsNumber(0, PerfectTq)) switch
        {
            (var ageMs, _) when ageMs > SilentMs => LinkQuality.Down,
            (_, 0) => LinkQuality.Down,
            (_, { } tq) => LinkQuality.Delivering(tq / PerfectTq),
            _ => LinkQuality.Up,
        };
}
