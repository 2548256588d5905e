using System.Threading.Channels;
using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Links;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Scenarios;
using SwarmControl.Formats.Text;

namespace SwarmControl.Formats.LinkFeeds;

/// <summary>
/// One feed of link quality. Its source reads documents into it on another thread, and the loop only drains it.
/// </summary>
internal sealed class LinkFeed(FeedAddress address, RadioNames names, BudgetRadio budgets)
{
    /// <summary>A graph of some thousands of links.</summary>
    public const int LargestBytes = 1 << 20;

    /// <summary>The most reports that wait for the loop, which comes once a second. The oldest are dropped.</summary>
    private const int MostWaiting = 2000;

    /// <summary>A document with this many bad lines is not ours, and refusing each costs time.</summary>
    private const int MostBadLines = 10;

    private readonly Channel<LinkReport> waiting = Channel.CreateBounded<LinkReport>(
        new BoundedChannelOptions(MostWaiting) { FullMode = BoundedChannelFullMode.DropOldest }
    );
    private string? trouble;

    public FeedAddress Address => address;

    /// <summary>The radios that the reports drained so far have shown to be on its network.</summary>
    public HashSet<RadioId> Members { get; } = [];

    /// <summary>Takes in a document. Of our own lines, those that are sound are kept.</summary>
    /// <param name="sender">The IP address that a datagram came from.</param>
    /// <returns>What is wrong with it, if anything.</returns>
    public string? Read(byte[] bytes, string? sender = null)
    {
        if (bytes.Length > LargestBytes)
            return $"it is over the limit of {LargestBytes >> 20} MB";
        const string name = "input";
        var (fault, faults, text) = ((string?)null, 0, "");
        Try(() => text = TextFile.Text(new UserFile(name, bytes), name));
        var documents = address.Kind == FeedKind.Json ? text.Split('\n', '\r') : [text];
        foreach (
            var document in documents
                .Where(each => !string.IsNullOrWhiteSpace(each))
                .TakeWhile(_ => faults < MostBadLines)
        )
        {
            Try(() => Add(report => Read(SettingParser.Parse(document, name, "it"), sender, report)));
        }
        return fault;

        void Try(Action read)
        {
            try
            {
                read();
            }
            catch (InputException refusal)
            {
                faults++;
                // One of our lines is a document by itself, so its number would always be 1.
                fault ??=
                    address.Kind == FeedKind.Json
                        ? refusal.Message.Replace($"{name} line 1", "a line", StringComparison.Ordinal)
                        : refusal.Message;
            }
        }
    }

    /// <summary>Adds a report, unless filling it throws.</summary>
    public void Add(Action<LinkReport> fill)
    {
        var report = new LinkReport(names, budgets);
        fill(report);
        waiting.Writer.TryWrite(report);
    }

    public void Complain(string? fault) => Interlocked.CompareExchange(ref trouble, fault, null);

    /// <summary>The reports since the last call, and the first thing that has gone wrong since then.</summary>
    public (List<LinkReport> Reports, string? Trouble) Drain()
    {
        List<LinkReport> reports = [];
        while (reports.Count < MostWaiting && waiting.Reader.TryRead(out var report))
        {
            reports.Add(report);
            Members.UnionWith(report.Members);
        }
        return (reports, Interlocked.Exchange(ref trouble, null));
    }

    private void Read(Setting document, string? sender, LinkReport report)
    {
        if (address.Kind == FeedKind.Json)
            LinkLine.Read(document, report);
        else if (address.Kind == FeedKind.NetJson)
            NetJsonGraph.Read(document, report);
        else
            BatmanTable.Read(document, address.Node ?? sender!, report);
    }
}
