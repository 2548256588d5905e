namespace SwarmControl.Engine.Live.Stations;

/// <summary>Local moves that keep a layout sound and lean as its sensors move.</summary>
internal static class Repair
{
    /// <summary>Wherever sliding was not enough: rearranges, else adds a station, else accepts less comfort, else gives up a sensor.</summary>
    public static void Mend(this Layout layout, int budget)
    {
        var mended = new HashSet<Station>();
        foreach (var station in layout.Stations.ToArray())
        {
            if (
                mended.Contains(station)
                || !layout.IsStrained(station, Comfort.Keep)
                || !layout.Stations.Contains(station)
            )
                continue;
            var patch = Patch.Around(layout, station.At);
            if (!layout.Rearrange(patch, budget))
                layout.Shed(station, patch);
            mended.UnionWith(patch.Members);
        }
    }

    /// <summary>Drops a station if its neighbours can do its work in comfort.</summary>
    public static bool TryDrop(this Layout layout, Station station, Comfort comfort)
    {
        var patch = Patch.Around(layout, station.At);
        return layout.TryAdopt(
            patch,
            new Mesh(layout.Ground, patch, patch.Members.Where(member => member != station), patch.Discs),
            comfort
        );
    }

    /// <summary>Drops the ends of branches that serve nobody, and then those that serve least until the rest fit a budget.</summary>
    public static void Trim(this Layout layout, int budget)
    {
        while (
            layout.Stations.Where(station => station.Links.Count <= 1).MinBy(Load) is { } leaf
            && (leaf.Discs.Count == 0 || layout.Stations.Count > budget)
        )
        {
            layout.Cut(leaf);
        }

        static double Load(Station station) => station.Discs.Sum(disc => disc.Priority);
    }

    public static bool TryAdopt(this Layout layout, Patch patch, Mesh mesh, Comfort comfort)
    {
        if (!mesh.Settle(comfort))
            return false;
        layout.Adopt(patch, mesh);
        return true;
    }

    private static bool Rearrange(this Layout layout, Patch patch, int budget)
    {
        var ground = layout.Ground;
        var mesh = new Mesh(ground, patch, patch.Members, patch.Discs);
        if (layout.TryAdopt(patch, mesh, Comfort.Keep))
            return true;

        List<Station> added = [];
        while (added.Count < Math.Min(3, budget - layout.Stations.Count))
        {
            added.Add(ground.NewStation(mesh.Gap));
            mesh = new Mesh(ground, patch, [.. patch.Members, .. added], patch.Discs);
            if (!layout.TryAdopt(patch, mesh, Comfort.Keep))
                continue;
            // The new station may have freed an old one, whose drone is nearer than any spare.
            _ = patch.Members.Any(member => layout.TryDrop(member, Comfort.Keep));
            return true;
        }
        return layout.TryAdopt(patch, new Mesh(ground, patch, patch.Members, patch.Discs), Comfort.Admit);
    }

    private static void Shed(this Layout layout, Station strained, Patch patch)
    {
        while (true)
        {
            var mesh = new Mesh(layout.Ground, patch, patch.Members, patch.Discs);
            if (layout.TryAdopt(patch, mesh, Comfort.Lean))
                return;
            if (mesh.Burden < 0)
                break;
            layout.GiveUp(mesh.Burden);
        }
        layout.Cut(strained);
    }
}
