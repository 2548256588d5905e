using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// Redundancy: a backup relay beside each station. They make a copy of the tree, so each sensor has two routes with no
/// drone in common, and each can also stand in for its primary alone.
/// </summary>
internal sealed class BackupRelays(Site site)
{
    private Dictionary<LayoutNode, LayoutNode> backups = [];

    /// <summary>The stations that have no backup, those that most priority depends on first.</summary>
    public List<LayoutNode> WithoutBackup { get; private set; } = [];

    /// <summary>
    /// Every station in the order in which to fill it: the tree from its root, then backups for the most exposed.
    /// </summary>
    /// <param name="budget">The most stations that can be filled.</param>
    public List<LayoutNode> Stations(Layout layout, int budget)
    {
        var branches = layout.Branches();
        var stations = branches.ConvertAll(branch => branch.Station);
        if (site.Ranges.BackupOffsetM == 0)
            return stations;

        // Each sensor has a disc for where it is, and one for where it is heading.
        var behind = stations.ToDictionary(station => station, station => station.Discs.Sum(disc => disc.Priority) / 2);
        foreach (var (station, parent) in Enumerable.Reverse(branches).Where(branch => !branch.Parent.IsBase))
            behind[parent] += behind[station];
        var ranked = stations
            .OrderByDescending(station =>
                behind[station] * (backups.ContainsKey(station) ? layout.Region.Parameters.BackupHysteresis : 1)
            )
            .ToList();
        var count = Math.Clamp(budget - stations.Count, 0, stations.Count);

        backups = ranked[..count]
            .ToDictionary(
                station => station,
                station =>
                    backups.GetValueOrDefault(station)
                    ?? new LayoutNode(station.Place, 0) { Primary = station, IsOnBackupRoute = true }
            );
        foreach (var (station, backup) in backups)
            backup.At = layout.Region.Router.Buffer.Outside(station.At + new Vec2(site.Ranges.BackupOffsetM, 0));
        WithoutBackup = ranked[count..];
        return [.. stations, .. ranked[..count].Select(station => backups[station])];
    }
}
