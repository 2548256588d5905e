using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// Redundancy: a second post beside each station. The twins make a copy of the tree, so each sensor has two routes with
/// no drone in common, and a twin can also stand in for its principal alone.
/// </summary>
internal sealed class BackupRelays(Site site)
{
    /// <summary>A station keeps its twin until another's loss would cost this many times more.</summary>
    private const double Loyalty = 1.3;

    private Dictionary<Station, Station> backups = [];

    /// <summary>The stations that have no twin, those that most priority depends on first.</summary>
    public List<Station> WithoutBackup { get; private set; } = [];

    /// <summary>
    /// Every post in the order in which it should be manned: the tree from its root, then twins for the most exposed.
    /// </summary>
    /// <param name="budget">The most posts that can be manned.</param>
    public List<Station> Stations(Layout layout, int budget)
    {
        var branches = layout.Branches();
        var posts = branches.ConvertAll(branch => branch.Station);
        if (site.BackupOffsetM == 0)
            return posts;

        // Each sensor has a disc for where it is, and one for where it is heading.
        var behind = posts.ToDictionary(station => station, station => station.Discs.Sum(disc => disc.Priority) / 2);
        foreach (var (station, parent) in Enumerable.Reverse(branches).Where(branch => !branch.Parent.IsBase))
            behind[parent] += behind[station];
        var ranked = posts
            .OrderByDescending(station => behind[station] * (backups.ContainsKey(station) ? Loyalty : 1))
            .ToList();
        var count = Math.Clamp(budget - posts.Count, 0, posts.Count);

        backups = ranked[..count]
            .ToDictionary(
                station => station,
                station => backups.GetValueOrDefault(station) ?? new Station(default, 0) { Primary = station }
            );
        foreach (var (station, backup) in backups)
            backup.At = site.Router.Buffer.Outside(station.At + new Vec2(site.BackupOffsetM, 0));
        WithoutBackup = ranked[count..];
        return [.. posts, .. ranked[..count].Select(station => backups[station])];
    }
}
