using SwarmControl.Engine.Events;
using SwarmControl.Engine.Links;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Formats.LinkFeeds;

/// <summary>A radio's claim to have listed all its links of one kind.</summary>
/// <param name="IsOfAllRadios">
/// False for a mesh's table, which is silent about a radio that is on another network.
/// </param>
internal readonly record struct Listing(RadioId Radio, bool IsAccess, bool IsOfAllRadios);

/// <summary>What one document of a feed says, in the scenario's terms.</summary>
internal sealed class LinkReport(RadioNames names, BudgetRadio budgets)
{
    private readonly HashSet<RadioId> withUnknownNeighbours = [];
    private readonly HashSet<Listing> claims = [];

    public RadioNames Names => names;

    /// <summary>Each direction is a link of its own. A signal has been turned into a margin.</summary>
    public Dictionary<(RadioId From, RadioId To), LinkQuality> Links { get; } = [];

    /// <summary>The radios that it shows to be on its network.</summary>
    public HashSet<RadioId> Members { get; } = [];

    public HashSet<string> UnknownNames { get; } = [];

    /// <summary>A neighbour that could not be named may be any radio, so it voids a claim.</summary>
    public IEnumerable<Listing> Listings => claims.Where(claim => !withUnknownNeighbours.Contains(claim.Radio));

    /// <summary>The ends in a reading's order. Null for two bases or two sensors, which have no link.</summary>
    public static (RadioId A, RadioId B)? Ends(RadioId one, RadioId other) =>
        one == other || (one.Kind == other.Kind && one.Kind != RadioKind.Drone) ? null
        : (one.Kind, one.Index).CompareTo((other.Kind, other.Index)) < 0 ? (one, other)
        : (other, one);

    /// <summary>Notes that a node is on the network, and finds its radio.</summary>
    public RadioId? Meet(string name)
    {
        if (!names.Knows(name, out var radio))
            UnknownNames.Add(name);
        if (radio is { } member)
            Members.Add(member);
        return radio;
    }

    public void Add(string from, string to, LinkQuality quality)
    {
        var (a, b) = (Meet(from), Meet(to));
        if (a is not null && b is not null)
            Add(a.Value, b.Value, quality);
        else if ((a ?? b) is { } known && quality != LinkQuality.Down && UnknownNames.Overlaps([from, to]))
            withUnknownNeighbours.Add(known);
    }

    public void Add(RadioId from, RadioId to, LinkQuality quality)
    {
        if (Ends(from, to) is not var (_, last))
            return;
        if (quality.Evidence == Evidence.SignalDbm)
        {
            var budget = last.Kind == RadioKind.Sensor ? budgets.Access : budgets.Backbone;
            quality = new LinkQuality(Evidence.MarginDb, quality.Decibels - budget.SensitivityDbm);
        }
        Links[(from, to)] = Links.GetValueOrDefault((from, to)).OrBetter(quality);
    }

    /// <summary>Says that a node has listed all its links of one kind, to whatever radio.</summary>
    public void ListsAll(string name, bool isAccess)
    {
        if (Meet(name) is { } radio)
            claims.Add(new Listing(radio, isAccess, IsOfAllRadios: true));
    }

    /// <summary>Says that a node has listed all its neighbours in the mesh that this feed is of.</summary>
    public void ListsItsNeighbours(string name)
    {
        if (Meet(name) is { } radio)
            claims.UnionWith([new Listing(radio, false, false), new Listing(radio, true, false)]);
    }
}
