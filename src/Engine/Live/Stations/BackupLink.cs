namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// A chain of extra stations between a station and another or a base. With none, the two are simply in range.
/// </summary>
internal sealed class BackupLink(LayoutNode a, LayoutNode b, int count, BackupLinkParameters parameters)
{
    public LayoutNode A { get; private set; } = a;

    public LayoutNode B { get; private set; } = b;

    public List<LayoutNode> Stations { get; } = [.. Enumerable.Range(0, count).Select(_ => NewStation())];

    /// <summary>When it last lowered the risk.</summary>
    public double NeededS { get; set; }

    /// <summary>By how much it lowered the risk when it was last reviewed.</summary>
    public double Benefit { get; set; }

    public double BenefitPerStation => Benefit / Stations.Count;

    /// <summary>
    /// A direct link that is about to break is not counted on, so that its successor is there in time.
    /// </summary>
    public bool IsReliable { get; private set; } = true;

    private double LengthM => A.At.DistanceTo(B.At);

    /// <param name="hops">A length, in longest links.</param>
    public static int StationsFor(double hops, BackupLinkParameters parameters) =>
        hops <= parameters.ReliableShare ? 0 : Math.Max(1, (int)(hops / parameters.NewShare));

    /// <summary>Spreads the stations between the ends, and says whether each link holds.</summary>
    public bool Spread(FeasibleRegion region)
    {
        var (before, holds) = (A, true);
        foreach (var (i, station) in Stations.Index())
        {
            station.At = region.Nearest(A.At.Lerp(B.At, (i + 1.0) / (Stations.Count + 1)));
            (station.HeightM, station.ReachM) = (region.Site.Band.StationM, region.ReachM(station.At));
            (holds, before) = (holds && Reaches(station) && region.CanHold(station.At), station);
        }
        return holds && Reaches(B);

        bool Reaches(LayoutNode next) =>
            before.At.DistanceTo(next.At) <= HysteresisMargin.Minimum.LinkM(before.ReachM, next.ReachM);
    }

    /// <summary>
    /// Stays whole as the layout changes, by drawing its ends in or with another station. False if it cannot.
    /// </summary>
    public bool Follow(LayoutGraph nodes)
    {
        var layout = nodes.Layout;
        (A, B) = (nodes.Successor(A), nodes.Successor(B));
        if (A == B)
            return false;
        var hopM = HysteresisMargin.Keep.LinkM(A.ReachM, B.ReachM);
        // The last station stays while it is of use: a direct link soon breaks again, and a spare is minutes away.
        if (Stations.Count > 1 && LengthM < parameters.DrawnInShare * hopM * Stations.Count)
            Stations.RemoveAt(Stations.Count - 1);
        layout.MoveToward(A, B.At, parameters.DrawnInShare * hopM * (Stations.Count + 1));
        layout.MoveToward(B, A.At, parameters.DrawnInShare * hopM * (Stations.Count + 1));
        IsReliable = Stations.Count > 0 || LengthM <= parameters.ReliableShare * hopM;
        if (Spread(layout.Region))
            return true;
        // Another pair of stations may now do a direct link's work for nothing.
        if (Stations.Count == 0 || Stations.Count == parameters.MostStations)
            return false;
        Stations.Add(NewStation());
        return Spread(layout.Region);
    }

    private static LayoutNode NewStation() => new(default, 0) { IsBackupLink = true };
}
