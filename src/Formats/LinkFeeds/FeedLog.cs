using SwarmControl.Formats.Reporting;

namespace SwarmControl.Formats.LinkFeeds;

/// <summary>What the operator is told of one feed. Nothing that a feed sends can make it say much.</summary>
/// <param name="lastS">When listening began.</param>
internal sealed class FeedLog(FeedAddress address, double lastS)
{
    /// <summary>Several missed reports of a feed that comes every second or two.</summary>
    private const double SilentS = 10;

    /// <summary>The least time between two notes of the same kind.</summary>
    private const double RepeatS = 300;

    private const int MostUnknownNames = 10,
        LongestQuote = 200;

    private readonly HashSet<string> unknown = [];
    private double troubleS = double.NegativeInfinity,
        silenceS = double.NegativeInfinity;
    private bool isHeard,
        hasSaidLossy;

    public IEnumerable<string> Lines(double timeS, List<LinkReport> reports, string? trouble) =>
        [.. Notes(timeS, reports, trouble).Select(text => $"The link feed {address} {text}")];

    /// <summary>Text from a feed, made fit for a terminal.</summary>
    private static string Quoted(string text) =>
        string.Concat(
            text.Take(LongestQuote).Select(each => char.IsControl(each) || char.IsSurrogate(each) ? '?' : each)
        );

    private IEnumerable<string> Notes(double timeS, List<LinkReport> reports, string? trouble)
    {
        var links = reports.SelectMany(report => report.Links).Where(link => link.Value != LinkQuality.Down);
        if (reports.Count > 0 && !isHeard)
        {
            var pairs = links.ToLookup(
                link => LinkReport.Ends(link.Key.From, link.Key.To),
                link => link.Value.Evidence
            );
            yield return $"is heard: {Figures.Count(pairs.Count, "link")} up, "
                + $"{pairs.Count(pair => pair.Contains(Evidence.MarginDb))} with a margin";
        }
        if (reports.Count > 0)
        {
            (isHeard, lastS) = (true, timeS);
        }
        else if (timeS - lastS >= SilentS && silenceS < lastS && timeS - silenceS >= RepeatS)
        {
            (isHeard, silenceS) = (false, timeS);
            yield return $"has given nothing for {timeS - lastS:0} s, so its links are not measured";
        }
        if (trouble is not null && timeS - troubleS >= RepeatS)
        {
            troubleS = timeS;
            yield return $"has a fault: {Quoted(trouble)}";
        }
        if (!hasSaidLossy && links.Any(link => link.Value.Evidence == Evidence.Lossy))
        {
            hasSaidLossy = true;
            yield return "has a link that loses half its packets or more. Such a link counts as a margin of 0 dB";
        }
        var names = reports
            .SelectMany(report => report.UnknownNames)
            .Where(unknown.Add)
            .Take(MostUnknownNames - unknown.Count)
            .ToList();
        if (names.Count > 0)
        {
            yield return $"names {string.Join(", ", names.Select(name => $"\"{Quoted(name)}\""))}, which "
                + "the scenario does not know. "
                + "Their links are not used until they are in mesh_nodes"
                + (unknown.Count == MostUnknownNames ? ". No more names will be given" : "");
        }
    }
}
