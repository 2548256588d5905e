using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// In a large tree, one failure cuts off many sensors far from any spare. So spare drones close loops between branches,
/// first where a failure would disconnect the most sensors. They are also the nearest spares when a station needs one.
/// </summary>
internal sealed class BackupLinks(Site site, BackupLinkParameters parameters)
{
    private readonly List<BackupLink> backupLinks = [];
    private readonly List<int> near = [];
    private int turn;

    private double LongestM => (parameters.MostStations + 1) * site.Ranges.LinkM();

    private int Used => backupLinks.Sum(link => link.Stations.Count);

    private IEnumerable<BackupLink> Reliable => backupLinks.Where(link => link.IsReliable);

    private BackupLink? Cheapest =>
        backupLinks.Where(link => link.Stations.Count > 0).MinBy(link => link.BenefitPerStation);

    /// <param name="budget">The most stations that can be filled, those of the tree included.</param>
    /// <param name="isHeld">Whether a station's drone has arrived.</param>
    public IEnumerable<LayoutNode> Stations(Layout layout, int budget, double nowS, Predicate<LayoutNode> isHeld)
    {
        if (
            !site.Scenario.Relay.Braces
            || site.Ranges.BackupOffsetM > 0
            || layout.Stations.Count < (backupLinks.Count == 0 ? parameters.StartStations : parameters.StopStations)
        )
        {
            backupLinks.Clear();
            return [];
        }

        // Some spares stay on the ground for reliefs and new stations. Links that exist may use half of those.
        var spares = Math.Max(0, budget - layout.Stations.Count);
        var (nodes, allowed) = (
            new LayoutGraph(layout, LongestM),
            spares - Math.Max(2, spares / parameters.SparesPerKept)
        );
        backupLinks.RemoveAll(link => !link.Follow(nodes));
        while (Used > allowed + (spares / (2 * parameters.SparesPerKept)) && Cheapest is { } cheap)
            backupLinks.Remove(cheap);
        Review(nodes, nowS, isHeld);
        Extend(nodes, allowed, nowS);
        return backupLinks.SelectMany(link => link.Stations);
    }

    /// <summary>
    /// Reviews a few links in turn, each against the others that are really there, and drops those that are not needed.
    /// </summary>
    private void Review(LayoutGraph nodes, double nowS, Predicate<LayoutNode> isHeld)
    {
        var risk = nodes.FindArticulationPoints(Reliable).TotalRisk;
        for (
            var tries = 2 + (backupLinks.Count / parameters.LinksPerReview);
            tries > 0 && backupLinks.Count > 0;
            tries--
        )
        {
            var reviewed = backupLinks[turn = (turn + 1) % backupLinks.Count];
            var others = Reliable.Where(link =>
                link != reviewed && (reviewed.Stations.Count == 0 || link.Stations.TrueForAll(isHeld))
            );
            reviewed.Benefit = nodes.FindArticulationPoints(others).TotalRisk - risk;
            if (reviewed.Benefit > 1e-9 * (1 + risk))
                reviewed.NeededS = nowS;
            else if (reviewed.Stations.Count == 0 || nowS - reviewed.NeededS > parameters.IdleS)
                backupLinks.Remove(reviewed);
        }
    }

    private void Extend(LayoutGraph nodes, int allowed, double nowS)
    {
        for (
            var added = 0;
            added < parameters.MostAddedAtOnce && Best(nodes, nodes.FindArticulationPoints(Reliable)) is { } best;
            added++
        )
        {
            bool Fits() => best.Stations.Count == 0 || Used + best.Stations.Count <= allowed;
            while (
                !Fits()
                && Cheapest is { } cheap
                && parameters.ReplaceFactor * cheap.BenefitPerStation < best.BenefitPerStation
            )
            {
                backupLinks.Remove(cheap);
            }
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
                var (count, gain) = (
                    BackupLink.StationsFor(hops, parameters),
                    articulations.Gain(a + 1, to.IsBase ? 0 : b + 1)
                );
                // Direct links come first, then those with few stations, then short ones.
                var merit =
                    gain
                    / (
                        parameters.FreeLinkCost
                        + (count * count)
                        + (parameters.HopCost * hops * Math.Max(count, parameters.FreeLinkCost))
                    );
                if (merit <= most || count > parameters.MostStations)
                    continue;
                var link = new BackupLink(from, to, count, parameters) { Benefit = gain };
                if (link.Spread(nodes.Layout.Region))
                    (best, most) = (link, merit);
            }
        }
        return best;
    }
}
