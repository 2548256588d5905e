using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// The links that some drones have now, by the link model itself, and what each must keep as it moves. Over terrain a
/// link can hold at both ends of a move and break between them, so moves are checked along their whole paths.
/// </summary>
internal sealed class RelayDuties
{
    private readonly RadioLinks links;
    private readonly Vec3[] bases,
        sensors;
    private readonly double[] soonestS;
    private readonly bool[] needsCommands;

    /// <summary>For each drone, the places that it will pass before the next plan, or null if it is no relay.</summary>
    private readonly Vec3[]?[] sweeps;
    private readonly bool[,] linked,
        hears;
    private readonly bool[] isGateway;

    /// <param name="drones">Each drone's place, or null for one that may not be relied on.</param>
    /// <param name="ground">The places that are to stay heard, if they are now.</param>
    /// <param name="needsCommands">Whether a drone must keep its own chain to a base, if it has one now.</param>
    public RelayDuties(
        RadioLinks links,
        Vec3[] bases,
        IReadOnlyList<Vec3?> drones,
        IEnumerable<GroundPoint> ground,
        bool[] needsCommands
    )
    {
        (this.links, this.bases, this.needsCommands) = (links, bases, needsCommands);
        var relayed = ground
            .Where(point => !Array.Exists(bases, home => links.BaseHears(home, point.At)))
            .OrderBy(point => point.SoonestS)
            .ToList();
        (sensors, soonestS) = (
            [.. relayed.Select(point => links.SensorAntenna(point.At))],
            [.. relayed.Select(point => point.SoonestS)]
        );
        (sweeps, isGateway) = (new Vec3[]?[drones.Count], new bool[drones.Count]);
        (linked, hears) = (new bool[drones.Count, drones.Count], new bool[drones.Count, sensors.Length]);
        for (var i = 0; i < drones.Count; i++)
        {
            if (drones[i] is { } at)
                Place(i, at);
        }
    }

    /// <summary>The drones that have a chain to a base, when one is left out.</summary>
    public List<int> Rooted(int without) =>
        Grow(
            [.. Enumerable.Range(0, sweeps.Length).Where(i => i != without && sweeps[i] is not null && isGateway[i])],
            without
        );

    /// <summary>Puts a drone at one place, or on a path of which it must keep every link throughout.</summary>
    public void Place(int drone, params Vec3[] sweep)
    {
        sweeps[drone] = sweep;
        isGateway[drone] = Array.TrueForAll(sweep, ReachesBase);
        for (var other = 0; other < sweeps.Length; other++)
        {
            linked[drone, other] = linked[other, drone] =
                other != drone && Array.TrueForAll(sweep, at => Reaches(at, other));
        }
        for (var s = 0; s < sensors.Length; s++)
            hears[drone, s] = Array.TrueForAll(sweep, at => links.Access.IsUp(at, sensors[s]));
    }

    public void Remove(int drone) => sweeps[drone] = null;

    /// <summary>
    /// The test of whether a drone at a place, some seconds from now, still does all that depends on it. Ground that no
    /// sensor can have reached by then does not count. Null if nothing depends on it.
    /// </summary>
    public Func<Vec3, double, bool>? Of(int drone)
    {
        var all = Rooted(-1);
        if (!all.Contains(drone))
            return null;
        var uplinks = Rooted(drone);
        var open = Enumerable.Range(0, sensors.Length).Where(s => !uplinks.Exists(i => hears[i, s])).ToList();
        List<List<int>> dependants = [];
        var left = all.Except(uplinks).Where(i => i != drone).ToList();
        while (left.Count > 0)
        {
            var group = Grow([left[0]], drone);
            left.RemoveAll(group.Contains);
            if (open.RemoveAll(s => group.Exists(i => hears[i, s])) > 0 || group.Exists(i => needsCommands[i]))
                dependants.Add(group);
        }
        open.RemoveAll(s => !hears[drone, s]);
        if (open.Count == 0 && dependants.Count == 0)
            return null;
        return (at, afterS) =>
            open.TrueForAll(s => soonestS[s] > afterS || links.Access.IsUp(at, sensors[s]))
            && dependants.TrueForAll(group => group.Exists(i => Reaches(at, i)))
            && (ReachesBase(at) || uplinks.Exists(i => Reaches(at, i)));
    }

    /// <summary>The test of whether a drone at a place has a chain of its own to a base.</summary>
    public Func<Vec3, bool> IsInReach(int drone)
    {
        var uplinks = Rooted(drone);
        return at => ReachesBase(at) || uplinks.Exists(i => Reaches(at, i));
    }

    private bool ReachesBase(Vec3 at) => Array.Exists(bases, home => links.Backbone.IsUp(home, at));

    private bool Reaches(Vec3 at, int drone)
    {
        foreach (var other in sweeps[drone] ?? [])
        {
            if (!links.Backbone.IsUp(at, other))
                return false;
        }
        return sweeps[drone] is not null;
    }

    private List<int> Grow(List<int> group, int without)
    {
        var isIn = new bool[sweeps.Length];
        group.ForEach(i => isIn[i] = true);
        for (var next = 0; next < group.Count; next++)
        {
            for (var i = 0; i < sweeps.Length; i++)
            {
                if (isIn[i] || i == without || sweeps[i] is null || !linked[group[next], i])
                    continue;
                isIn[i] = true;
                group.Add(i);
            }
        }
        return group;
    }
}
