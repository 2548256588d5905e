namespace SwarmControl.Engine.Live.Stations;

/// <summary>Local moves that keep a layout feasible and small as its sensors move.</summary>
internal static class LayoutRepair
{
    /// <summary>
    /// Wherever sliding was not enough: rearranges, else adds a station, else accepts a smaller margin, else gives up a
    /// sensor.
    /// </summary>
    public static void Repair(this Layout layout, int budget)
    {
        var repaired = new HashSet<LayoutNode>();
        foreach (var station in layout.Stations.ToArray())
        {
            if (
                repaired.Contains(station)
                || !Layout.ViolatesConstraints(station, HysteresisMargin.Keep)
                || !layout.Stations.Contains(station)
            )
            {
                continue;
            }

            var neighbourhood = LayoutNeighbourhood.Around(layout, station.At);
            if (!layout.Rearrange(neighbourhood, budget))
                layout.DropSensorsUntilFeasible(station, neighbourhood);
            repaired.UnionWith(neighbourhood.Members);
        }
    }

    /// <summary>Drops a station if its neighbours can do its work and keep a margin.</summary>
    public static bool TryDrop(this Layout layout, LayoutNode station, HysteresisMargin margin)
    {
        var neighbourhood = LayoutNeighbourhood.Around(layout, station.At);
        return layout.TryAdopt(
            neighbourhood,
            new CandidateLayout(
                layout.Region,
                neighbourhood,
                neighbourhood.Members.Where(member => member != station),
                neighbourhood.Discs
            ),
            margin
        );
    }

    /// <summary>
    /// Drops the ends of branches that serve nobody, and then those that serve least until the rest fit a budget.
    /// </summary>
    public static void Trim(this Layout layout, int budget)
    {
        while (
            layout.Stations.Where(station => station.Links.Count <= 1).MinBy(Load) is { } leaf
            && (leaf.Discs.Count == 0 || layout.Stations.Count > budget)
        )
        {
            layout.RemoveSubtree(leaf);
        }

        static double Load(LayoutNode station) => station.Discs.Sum(disc => disc.Priority);
    }

    public static bool TryAdopt(
        this Layout layout,
        LayoutNeighbourhood neighbourhood,
        CandidateLayout candidate,
        HysteresisMargin margin
    )
    {
        if (!candidate.Solve(margin))
            return false;
        layout.Adopt(neighbourhood, candidate);
        return true;
    }

    private static bool Rearrange(this Layout layout, LayoutNeighbourhood neighbourhood, int budget)
    {
        var region = layout.Region;
        var candidate = new CandidateLayout(region, neighbourhood, neighbourhood.Members, neighbourhood.Discs);
        if (layout.TryAdopt(neighbourhood, candidate, HysteresisMargin.Keep))
            return true;

        List<LayoutNode> added = [];
        while (added.Count < Math.Min(region.Parameters.MostAddedByRepair, budget - layout.Stations.Count))
        {
            added.Add(region.NewStation(candidate.WorstViolationAt));
            candidate = new CandidateLayout(
                region,
                neighbourhood,
                [.. neighbourhood.Members, .. added],
                neighbourhood.Discs
            );
            if (!layout.TryAdopt(neighbourhood, candidate, HysteresisMargin.Keep))
                continue;
            // The new station may have freed an old one, whose drone is nearer than any spare.
            _ = neighbourhood.Members.Any(member => layout.TryDrop(member, HysteresisMargin.Keep));
            return true;
        }
        return layout.TryAdopt(
            neighbourhood,
            new CandidateLayout(region, neighbourhood, neighbourhood.Members, neighbourhood.Discs),
            HysteresisMargin.Admit
        );
    }

    private static void DropSensorsUntilFeasible(
        this Layout layout,
        LayoutNode violating,
        LayoutNeighbourhood neighbourhood
    )
    {
        while (true)
        {
            var candidate = new CandidateLayout(
                layout.Region,
                neighbourhood,
                neighbourhood.Members,
                neighbourhood.Discs
            );
            if (layout.TryAdopt(neighbourhood, candidate, HysteresisMargin.Minimum))
                return;
            if (candidate.CostliestSensor < 0)
                break;
            layout.DropSensor(candidate.CostliestSensor);
        }
        layout.RemoveSubtree(violating);
    }
}
