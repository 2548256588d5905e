namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// In a large tree one loss cuts off whole districts, far from any spare. So spare drones close loops between branches, most harm
/// prevented for each drone first. They are also the nearest spares when a station needs one.
/// </summary>
internal sealed class Braces(Site site)
{
    /// <summary>Bracing starts at the first number of stations, and stops below the second.</summary>
    private const int LargeTree = 20,
        SmallTree = 16;

    private const int MostAddedAtOnce = 8;

    /// <summary>How long a brace that prevents nothing is kept. The tree often changes back.</summary>
    private const double IdleS = 180;

    /// <summary>How many times more a new brace must be worth, for each post, to take the drones of another.</summary>
    private const double Outbid = 2;

    private readonly List<Brace> braces = [];
    private readonly List<int> near = [];
    private int turn;

    private double LongestM => (Brace.MostPosts + 1) * site.LinkM();

    private int Used => braces.Sum(brace => brace.Posts.Count);

    private IEnumerable<Brace> Sound => braces.Where(brace => brace.IsSound);

    private Brace? Cheapest => braces.Where(brace => brace.Posts.Count > 0).MinBy(brace => brace.WorthPerPost);

    /// <param name="budget">The most posts that can be manned, stations included.</param>
    /// <param name="isHeld">Whether a post's drone has arrived.</param>
    public IEnumerable<Station> Posts(Layout layout, int budget, double nowS, Predicate<Station> isHeld)
    {
        if (
            !site.Scenario.Relay.Braces
            || site.TwinM > 0
            || layout.Stations.Count < (braces.Count == 0 ? LargeTree : SmallTree)
        )
        {
            braces.Clear();
            return [];
        }

        // A quarter of the spares stay on the ground for reliefs and new stations, though braces that exist may eat into half of that.
        var spares = Math.Max(0, budget - layout.Stations.Count);
        var (nodes, allowed) = (new NumberedLayout(layout, LongestM), spares - Math.Max(2, spares / 4));
        braces.RemoveAll(brace => !brace.Follow(nodes));
        while (Used > allowed + (spares / 8) && Cheapest is { } cheap)
            braces.Remove(cheap);
        Review(nodes, nowS, isHeld);
        Extend(nodes, allowed, nowS);
        return braces.SelectMany(brace => brace.Posts);
    }

    /// <summary>Judges a few braces in turn, each against the others that are really there, and drops those that are not needed.</summary>
    private void Review(NumberedLayout nodes, double nowS, Predicate<Station> isHeld)
    {
        var harm = nodes.Judge(Sound).TotalHarm;
        for (var tries = 2 + (braces.Count / 32); tries > 0 && braces.Count > 0; tries--)
        {
            var doubted = braces[turn = (turn + 1) % braces.Count];
            var others = Sound.Where(brace =>
                brace != doubted && (doubted.Posts.Count == 0 || brace.Posts.TrueForAll(isHeld))
            );
            doubted.Worth = nodes.Judge(others).TotalHarm - harm;
            if (doubted.Worth > 1e-9 * (1 + harm))
                doubted.NeededS = nowS;
            else if (doubted.Posts.Count == 0 || nowS - doubted.NeededS > IdleS)
                braces.Remove(doubted);
        }
    }

    private void Extend(NumberedLayout nodes, int allowed, double nowS)
    {
        for (var added = 0; added < MostAddedAtOnce && Best(nodes, nodes.Judge(Sound)) is { } best; added++)
        {
            bool Fits() => best.Posts.Count == 0 || Used + best.Posts.Count <= allowed;
            while (!Fits() && Cheapest is { } cheap && Outbid * cheap.WorthPerPost < best.WorthPerPost)
                braces.Remove(cheap);
            if (!Fits())
                return;
            best.NeededS = nowS;
            braces.Add(best);
        }
    }

    private Brace? Best(NumberedLayout nodes, Throats throats)
    {
        var (best, most) = ((Brace?)null, 0.0);
        for (var a = 0; a < nodes.Layout.Stations.Count; a++)
        {
            if (!throats.IsExposed(a + 1))
                continue;
            var from = nodes.Nodes[a];
            nodes.Grid.Near(from.At, LongestM, near);
            foreach (var b in near)
            {
                var to = nodes.Nodes[b];
                var hops = from.At.DistanceTo(to.At) / Comfort.Keep.LinkM(from.ReachM, to.ReachM);
                var (posts, gain) = (Brace.PostsFor(hops), throats.Gain(a + 1, to.IsBase ? 0 : b + 1));
                // Bare links come first, then few posts, then short ones.
                var merit = gain / (0.01 + (posts * posts) + (0.3 * hops * Math.Max(posts, 0.01)));
                if (merit <= most || posts > Brace.MostPosts)
                    continue;
                var brace = new Brace(from, to, posts) { Worth = gain };
                if (brace.Spread(nodes.Layout.Ground))
                    (best, most) = (brace, merit);
            }
        }
        return best;
    }
}
