using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>A tree of stations rooted at the bases, and the sensors that it has taken on.</summary>
internal sealed class Layout(FeasibleRegion region)
{
    private readonly PointCloud cloud = new();

    public FeasibleRegion Region => region;

    public LayoutNode[] Bases { get; } =
    [.. region.Bases.Select(home => new LayoutNode(home.At, region.ReachM(home)) { BaseId = home.Id })];

    public List<LayoutNode> Stations { get; } = [];

    public bool[] Serves { get; } = new bool[region.Site.Scenario.Sensors.Count];

    public double Priority => region.Site.Scenario.Sensors.Where((_, i) => Serves[i]).Sum(sensor => sensor.Priority);

    /// <summary>
    /// Hands each served sensor's new discs to the nearest stations, and lets the stations slide after them.
    /// </summary>
    public void Follow(CoverageDemands demands)
    {
        var grid = Index();
        foreach (var (root, home) in Bases.Zip(region.Bases))
            (root.At, root.HeightM, root.ReachM) = (home.At.XY, home.At.Z, region.ReachM(home));
        foreach (var station in Stations)
        {
            station.Discs.Clear();
            station.ReachM = region.ReachM(station.At);
        }
        for (var i = 0; i < Serves.Length; i++)
        {
            Serves[i] &= demands.Exclusions[i] is null && Stations.Count > 0;
            if (!Serves[i])
                continue;
            foreach (var disc in (ReadOnlySpan<CoverageDisc>)[demands.Now(i), demands.Ahead(i)])
                Stations[grid.Nearest(disc.Aim)].Discs.Add(disc);
        }
        for (var sweep = 0; sweep < region.Parameters.SlideSweeps; sweep++)
        {
            foreach (var station in Stations)
                Slide(station);
        }
    }

    /// <summary>Some of the stations, nearest a place first.</summary>
    public LayoutNode[] Nearest(Vec2 at, int count)
    {
        cloud.Clear();
        foreach (var station in Stations)
            cloud.Add(station.At);
        return Array.ConvertAll(cloud.Nearest(at, stackalloc int[count]).ToArray(), i => Stations[i]);
    }

    private PointGrid Index()
    {
        var grid = new PointGrid(Math.Min(region.Site.Ranges.FootprintM, region.Site.Ranges.LinkM()), Stations.Count);
        for (var i = 0; i < Stations.Count; i++)
            grid.Add(i, Stations[i].At);
        return grid;
    }

    public static bool ViolatesConstraints(LayoutNode station, HysteresisMargin margin)
    {
        foreach (var disc in station.Discs)
        {
            if (disc.ViolationM(station.At, margin) > CandidateLayout.ToleranceM)
                return true;
        }
        foreach (var other in station.Links)
        {
            if (
                other.At.DistanceTo(station.At)
                > margin.LinkM(station.ReachM, other.ReachM) + CandidateLayout.ToleranceM
            )
            {
                return true;
            }
        }
        return false;
    }

    /// <summary>Brings a station within a distance of a place, if that violates no constraint.</summary>
    public void MoveToward(LayoutNode station, Vec2 toward, double withinM)
    {
        var was = station.At;
        if (station.IsBase || was.DistanceTo(toward) <= withinM)
            return;
        var at = Projection.IntoDisc(was, toward, withinM);
        for (var sweep = 0; sweep < region.Parameters.SlideSweeps; sweep++)
        {
            foreach (var disc in station.Discs)
                at = Projection.IntoDisc(at, disc.Aim, disc.RadiusM(HysteresisMargin.Keep));
            foreach (var other in station.Links)
                at = Projection.IntoDisc(at, other.At, HysteresisMargin.Keep.LinkM(station.ReachM, other.ReachM));
        }
        station.At = region.Nearest(at);
        if (ViolatesConstraints(station, HysteresisMargin.Keep) || !region.CanHold(station.At))
            station.At = was;
    }

    /// <summary>Replaces a neighbourhood with a candidate layout that has been solved.</summary>
    public void Adopt(LayoutNeighbourhood neighbourhood, CandidateLayout candidate)
    {
        foreach (var member in neighbourhood.Members)
        {
            Unlink(member);
            member.Discs.Clear();
            if (!candidate.Nodes.Contains(member))
                Stations.Remove(member);
        }
        for (var i = neighbourhood.Anchors.Length; i < candidate.Nodes.Length; i++)
        {
            (candidate.Nodes[i].At, candidate.Nodes[i].ReachM) = (candidate.At[i], region.ReachM(candidate.At[i]));
            if (!neighbourhood.Members.Contains(candidate.Nodes[i]))
                Stations.Add(candidate.Nodes[i]);
        }
        foreach (var (a, b) in candidate.Links)
        {
            candidate.Nodes[a].Links.Add(candidate.Nodes[b]);
            candidate.Nodes[b].Links.Add(candidate.Nodes[a]);
        }
        for (var d = 0; d < candidate.Discs.Length; d++)
            Cover(candidate.Owner(d), candidate.Discs[d]);
    }

    public void Cover(LayoutNode station, CoverageDisc disc)
    {
        station.Discs.Add(disc);
        Serves[disc.Sensor] = true;
    }

    public void DropSensor(int sensor)
    {
        Serves[sensor] = false;
        foreach (var station in Stations)
            station.Discs.RemoveAll(disc => disc.Sensor == sensor);
    }

    /// <summary>Drops a station, every station that reaches a base only through it, and their sensors.</summary>
    public void RemoveSubtree(LayoutNode station)
    {
        Unlink(station);
        var rooted = Branches().Select(branch => branch.Station).ToHashSet();
        foreach (var lost in Stations.Where(other => !rooted.Contains(other)).ToList())
        {
            while (lost.Discs.Count > 0)
                DropSensor(lost.Discs[0].Sensor);
            Stations.Remove(lost);
        }
    }

    /// <summary>Every station that reaches a base, each after the one that it goes through.</summary>
    public List<(LayoutNode Station, LayoutNode Parent)> Branches()
    {
        var order = Bases.SelectMany(root => root.Links.Select(child => (Station: child, Parent: root))).ToList();
        for (var i = 0; i < order.Count; i++)
        {
            var (here, parent) = order[i];
            foreach (var next in here.Links)
            {
                if (next != parent)
                    order.Add((next, here));
            }
        }
        return order;
    }

    private static void Unlink(LayoutNode station)
    {
        foreach (var other in station.Links)
            other.Links.Remove(station);
        station.Links.Clear();
    }

    private void Slide(LayoutNode station)
    {
        var (at, margin) = (station.At, HysteresisMargin.Keep);
        foreach (var disc in station.Discs)
            at = Projection.IntoDisc(at, disc.Aim, disc.RadiusM(margin));
        foreach (var other in station.Links)
        {
            (at, other.At) = Projection.Together(
                at,
                true,
                other.At,
                !other.IsBase,
                margin.LinkM(station.ReachM, other.ReachM)
            );
        }

        station.At = region.Nearest(at);
    }
}
