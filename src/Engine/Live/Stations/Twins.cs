using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// Redundancy: a second post beside each station. The twins make a copy of the tree, so each sensor has two routes with no drone
/// in common, and a twin can also stand in for its principal alone.
/// </summary>
internal sealed class Twins(Site site)
{
    /// <summary>A station keeps its twin until another's loss would cost this many times more.</summary>
    private const double Loyalty = 1.3;

    private Dictionary<Station, Station> twins = [];

    /// <summary>The stations that have no twin, those that most priority depends on first.</summary>
    public List<Station> Exposed { get; private set; } = [];

    /// <summary>Every post in the order in which it should be manned: the tree from its root, then twins for the most exposed.</summary>
    /// <param name="budget">The most posts that can be manned.</param>
    public List<Station> Posts(Layout layout, int budget)
    {
        var branches = layout.Branches();
        var posts = branches.ConvertAll(branch => branch.Station);
        if (site.TwinM == 0)
            return posts;

        // Each sensor has a disc for where it is, and one for where it is heading.
        var behind = posts.ToDictionary(station => station, station => station.Discs.Sum(disc => disc.Priority) / 2);
        foreach (var (station, parent) in Enumerable.Reverse(branches).Where(branch => !branch.Parent.IsBase))
            behind[parent] += behind[station];
        var ranked = posts
            .OrderByDescending(station => behind[station] * (twins.ContainsKey(station) ? Loyalty : 1))
            .ToList();
        var count = Math.Clamp(budget - posts.Count, 0, posts.Count);

        twins = ranked[..count]
            .ToDictionary(
                station => station,
                station => twins.GetValueOrDefault(station) ?? new Station(default, 0) { Principal = station }
            );
        foreach (var (station, twin) in twins)
            twin.At = site.Router.Berth.Outside(station.At + new Vec2(site.TwinM, 0));
        Exposed = ranked[count..];
        return [.. posts, .. ranked[..count].Select(station => twins[station])];
    }
}
