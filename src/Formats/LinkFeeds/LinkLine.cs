using System.Text.Json;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.LinkFeeds;

/// <summary>One line of our own format: a link, or a radio's list of links.</summary>
internal static class LinkLine
{
    private const int Format = 1;

    /// <summary>No budget spans more.</summary>
    private const double MostMarginDb = 200;

    private static readonly string[] LinkKeys = ["to", "margin_db", "rssi_dbm", "up"];

    public static void Read(Setting line, LinkReport report)
    {
        if (line.Kind != JsonValueKind.Object)
            throw line.Error("must be one object in { }");
        if (line["format"] is not { Kind: JsonValueKind.Number, Number: Format })
            throw line["format"].Error($"must be {Format}, which is what this SwarmControl reads");
        var (from, list) = (line["from"].AsName(), line.Find("links"));
        RefuseOtherKeys(line, list is null ? ["format", "from", .. LinkKeys] : ["format", "from", "links", "all"]);
        report.Meet(from);
        foreach (var link in list?.AsList() ?? [line])
        {
            if (link != line)
                RefuseOtherKeys(link, LinkKeys);
            report.Add(from, link["to"].AsName(), QualityOf(link));
        }
        foreach (var kind in line.Find("all")?.AsList() ?? [])
        {
            if (kind.Text is not ("backbone" or "access"))
                throw kind.Error("must be \"backbone\" or \"access\"");
            report.ListsAll(from, isAccess: kind.Text == "access");
        }
    }

    private static LinkQuality QualityOf(Setting link) =>
        (link.Find("margin_db"), link.Find("rssi_dbm"), link.Find("up")?.Kind) switch
        {
            ({ } margin, null, null or JsonValueKind.True) => new LinkQuality(
                Evidence.MarginDb,
                margin.AsNumber(-MostMarginDb, MostMarginDb)
            ),
            (null, { } signal, null or JsonValueKind.True) => LinkQuality.Signal(signal.Number)
                ?? throw signal.Error("must be a number of dBm below 0, such as -71"),
            (null, null, JsonValueKind.True) => LinkQuality.Up,
            (null, null, JsonValueKind.False) => LinkQuality.Down,
            _ => throw link.Error("needs one of \"margin_db\", \"rssi_dbm\", and \"up\" with true or false"),
        };

    private static void RefuseOtherKeys(Setting section, string[] keys)
    {
        if (section.Members.FirstOrDefault(member => !keys.Contains(member.Key)) is ({ } key, { } value))
            throw value.Error($"is not a key here; {Spelling.Suggest(key, keys)}");
    }
}
