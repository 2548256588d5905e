using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// In a large tree one loss cuts off whole districts, far from any spare. So spare drones close loops between branches,
/// most harm prevented for each drone first. They are also the nearest spares when a station needs one.
/// </summary>
internal sealed class BackupLinks(Site site)
{
    /// <summary>Bracing starts at the first number of stations, and stops below the second.</summary>
    private const int LargeTree = 20,
        SmallTree = 16;

    private const int MostAddedAtOnce = 8;

    /// <summary>How long a brace that prevents nothing is kept. The tree often changes back.</summary>
    private const double IdleS = 180;

    /// <summary>How many times more a new brace must be worth, for each post, to take the drones of another.</summary>
    private const double Outbid = 2;

    private readonly List<BackupLink> backupLinks = [];
    private readonly List<int> near = [];
    private int turn;

    private double LongestM => (BackupLink.MaxStations + 1) * site.LinkM();

    private int Used => backupLinks.Sum(link => link.Stations.Count);

    private IEnumerable<BackupLink> Sound => backupLinks.Where(link => link.IsReliable);

    private BackupLink? Cheapest =>
        backupLinks.Where(link => link.Stations.Count > 0).MinBy(link => link.BenefitPerStation);

    /// <param name="budget">The most posts that can be manned, stations included.</param>
    /// <param name="isHeld">Whether a post's drone has arrived.</param>
    public IEnumerable<Station> Stations(Layout layout, int budget, double nowS, Predicate<Station> isHeld)
    {
        if (
            !site.Scenario.Relay.Braces
            || site.BackupOffsetM > 0
            || layout.Stations.Count < (backupLinks.Count == 0 ? LargeTree : SmallTree)
        )
        {
            backupLinks.Clear();
            return [];
        }

        // A quarter of the spares stay on the ground for reliefs and new stations, though braces that exist may eat
        // into half of that.
        var spares = Math.Max(0, budget - layout.Stations.Count);
        var (nodes, allowed) = (new LayoutGraph(layout, LongestM), spares - Math.Max(2, spares / 4));
        backupLinks.RemoveAll(link => !link.Follow(nodes));
        while (Used > allowed + (spares / 8) && Cheapest is { } cheap)
            backupLinks.Remove(cheap);
        Review(nodes, nowS, isHeld);
        Extend(nodes, allowed, nowS);
        return backupLinks.SelectMany(link => link.Stations);
    }

    /// <summary>
    /// Judges a few braces in turn, each against the others that are really there, and drops those that are not needed.
    /// </summary>
    private void Review(LayoutGraph nodes, double nowS, Predicate<Station> isHeld)
    {
        var harm = nodes.FindArticulationPoints(Sound).TotalRisk;
        for (var tries = 2 + (backupLinks.Count / 32); tries > 0 && backupLinks.Count > 0; tries--)
        {
            var doubted = backupLinks[turn = (turn + 1) % backupLinks.Count];
            var others = Sound.Where(link =>
                link != doubted && (doubted.Stations.Count == 0 || link.Stations.TrueForAll(isHeld))
            );
            doubted.Benefit = nodes.FindArticulationPoints(others).TotalRisk - harm;
            if (doubted.Benefit > 1e-9 * (1 + harm))
                doubted.NeededS = nowS;
            else if (doubted.Stations.Count == 0 || nowS - doubted.NeededS > IdleS)
                backupLinks.Remove(doubted);
        }
    }

    private void Extend(LayoutGraph nodes, int allowed, double nowS)
    {
        for (
            var added = 0;
            added < MostAddedAtOnce && Best(nodes, nodes.FindArticulationPoints(Sound)) is { } best;
            added++
        )
        {
            bool Fits() => best.Stations.Count == 0 || Used + best.Stations.Count <= allowed;
            while (!Fits() && Cheapest is { } cheap && Outbid * cheap.BenefitPerStation < best.BenefitPerStation)
                backupLinks.Remove(cheap);
            if (!Fits())
                return;
            best.NeededS = nowS;
            backupLinks.Add(best);
        }
    }

    private BackupLink? Best(LayoutGraph nodes, ArticulationPoints articulations)
    {
        var (best, most) = ((BackupLink?)null, 0.0);
        for (var a = 0; a < nodes.Layout.Stations.Count; a++)
        {
            if (!articulations.IsExposed(a + 1))
                continue;
            var from = nodes.Nodes[a];
            nodes.Grid.Near(from.At, LongestM, near);
            foreach (var b in near)
            {
                var to = nodes.Nodes[b];
                var hops = from.At.DistanceTo(to.At) / HysteresisMargin.Keep.LinkM(from.ReachM, to.ReachM);
                var (posts, gain) = (BackupLink.StationsFor(hops), articulations.Gain(a + 1, to.IsBase ? 0 : b + 1));
                // Bare links come first, then few posts, then short ones.
                var merit = gain / (0.01 + (posts * posts) + (0.3 * hops * Math.Max(posts, 0.01)));
                if (merit <= most || posts > BackupLink.MaxStations)
                    continue;
                var link = new BackupLink(from, to, posts) { Benefit = gain };
                if (link.Spread(nodes.Layout.Region))
                    (best, most) = (link, merit);
            }
        }
        return best;
    }
}
