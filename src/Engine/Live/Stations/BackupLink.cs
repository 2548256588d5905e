namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// A chain of posts between a station and another or a base. With none, it is a link that happens to be there.
/// </summary>
internal sealed class BackupLink(Station a, Station b, int posts)
{
    public const int MaxStations = 3;

    // Shares of the longest link: for a brace that is new, so that it lasts as its ends wander; for a bare link that is
    // counted on; and what the ends are drawn in to.
    private const double FreshShare = 0.93,
        SoundShare = 0.9,
        DrawnShare = 0.85;

    public Station A { get; private set; } = a;

    public Station B { get; private set; } = b;

    public List<Station> Stations { get; } = [.. Enumerable.Range(0, posts).Select(_ => NewStation())];

    /// <summary>When it last prevented some harm.</summary>
    public double NeededS { get; set; }

    /// <summary>The harm that it prevented when last judged.</summary>
    public double Benefit { get; set; }

    public double BenefitPerStation => Benefit / Stations.Count;

    /// <summary>A bare link that is about to part is not counted on, so that its successor is there in time.</summary>
    public bool IsReliable { get; private set; } = true;

    private double LengthM => A.At.DistanceTo(B.At);

    /// <param name="hops">A length, in longest links.</param>
    public static int StationsFor(double hops) => hops <= SoundShare ? 0 : Math.Max(1, (int)(hops / FreshShare));

    /// <summary>Spreads the posts between the ends, and says whether each link holds.</summary>
    public bool Spread(FeasibleRegion ground)
    {
        var (before, holds) = (A, true);
        foreach (var (i, post) in Stations.Index())
        {
            post.At = ground.Nearest(A.At.Lerp(B.At, (i + 1.0) / (Stations.Count + 1)));
            post.ReachM = ground.ReachM(post.At);
            (holds, before) = (holds && Reaches(post) && ground.CanHold(post.At), post);
        }
        return holds && Reaches(B);

        bool Reaches(Station next) =>
            before.At.DistanceTo(next.At) <= ground.LinkM(before, next, HysteresisMargin.Minimum);
    }

    /// <summary>
    /// Stays whole as the layout changes, by drawing its ends in or with another post. False if it cannot.
    /// </summary>
    public bool Follow(LayoutGraph nodes)
    {
        var layout = nodes.Layout;
        (A, B) = (nodes.Successor(A), nodes.Successor(B));
        if (A == B)
            return false;
        var hopM = HysteresisMargin.Keep.LinkM(A.ReachM, B.ReachM);
        // The last post stays while it is of use: a bare link soon parts again, and a spare is minutes away.
        if (Stations.Count > 1 && layout.Region.Site.Hills is null && LengthM < DrawnShare * hopM * Stations.Count)
            Stations.RemoveAt(Stations.Count - 1);
        layout.MoveToward(A, B.At, DrawnShare * hopM * (Stations.Count + 1));
        layout.MoveToward(B, A.At, DrawnShare * hopM * (Stations.Count + 1));
        IsReliable = Stations.Count > 0 || LengthM <= SoundShare * hopM;
        if (Spread(layout.Region))
            return true;
        // Another pair of stations may now do a bare link's work for nothing.
        if (Stations.Count is 0 or MaxStations)
            return false;
        Stations.Add(NewStation());
        return Spread(layout.Region);
    }

    private static Station NewStation() => new(default, 0) { IsBackupLink = true };
}
