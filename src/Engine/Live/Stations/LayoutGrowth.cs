using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// Takes on unserved sensors, most priority for each new station first, as far as a budget of stations allows.
/// </summary>
internal sealed class LayoutGrowth
{
    /// <summary>A sensor that failed with this many stations to spare did not fail for lack of drones.</summary>
    private const int AmpleStations = 2;

    private readonly Layout layout;
    private readonly CoverageDemands demands;
    private readonly FeasibleRegion region;
    private readonly List<Candidate> waiting;

    public LayoutGrowth(Layout layout, CoverageDemands demands, IEnumerable<int> sensors)
    {
        (this.layout, this.demands, region) = (layout, demands, layout.Region);
        waiting = [.. sensors.Select(i => new Candidate(demands.Now(i)))];
        var grid = new PointGrid(region.Site.Ranges.FootprintM, waiting.Count);
        for (var i = 0; i < waiting.Count; i++)
            grid.Add(i, waiting[i].Disc.Now);
        List<int> near = [];
        foreach (var candidate in waiting)
        {
            grid.Near(candidate.Disc.Now, candidate.Disc.MaxRadiusM, near);
            // Its own priority counts twice, so that of a group the most important is tried first.
            candidate.Worth = candidate.Disc.Priority + near.Sum(i => waiting[i].Disc.Priority);
        }
        UpdateNearestNodes([.. layout.Bases, .. layout.Stations]);
    }

    /// <summary>
    /// Returns the sensors that were tried in vain, each with whether it was given every station that it seemed to
    /// need.
    /// </summary>
    /// <param name="first">A sensor to try before the others, whatever it is worth.</param>
    public List<(int Sensor, bool HadEnough)> Run(int budget, int first = -1)
    {
        List<(int, bool)> failed = [];
        while (
            failed.Count
                < region.Parameters.MostFailures + (layout.Stations.Count / region.Parameters.StationsPerFailure)
            && waiting.MaxBy(Rank) is { } next
        )
        {
            waiting.Remove(next);
            var room = budget - layout.Stations.Count;
            if (TryCover(next) || TryReach(next, room))
                continue;
            failed.Add((next.Disc.Sensor, room > Hops(next) + AmpleStations));
        }
        return failed;

        double Rank(Candidate candidate) =>
            Hops(candidate) > budget - layout.Stations.Count + 1 ? -candidate.AwayM
            : candidate.Disc.Sensor == first ? double.MaxValue
            : candidate.Worth
                / (
                    region.Parameters.FixedCostLinks
                    + Math.Max(0, (candidate.AwayM - candidate.Disc.MaxRadiusM) / region.Site.Ranges.LinkM())
                );
    }

    private int Hops(Candidate candidate) => Hops(candidate.Disc, candidate.AwayM, candidate.LinkM);

    private int Hops(CoverageDisc disc, double awayM, double linkM) =>
        (int)
            Math.Ceiling(
                Math.Max(0, awayM - disc.RadiusM(HysteresisMargin.Keep)) / (region.Parameters.ChainShare * linkM)
            );

    /// <summary>Under a limit on hops, a station counts only if the chain from it would not be too long.</summary>
    private void UpdateNearestNodes(LayoutNode[] nodes)
    {
        var mesh = region.Site.Mesh;
        var depths = mesh.MaxHops is null
            ? null
            : layout.Bases.SelectMany(root => root.HopsToOthers([])).ToDictionary();
        bool IsTooDeep(LayoutNode node, CoverageDisc disc, double awayM) =>
            depths is not null && depths[node] + Hops(disc, awayM, node.ReachM) > mesh.MostRelays;
        foreach (var candidate in waiting)
        {
            foreach (var node in nodes)
            {
                // A base covers nobody, so it counts as a footprint further off.
                var awayM = node.At.DistanceTo(candidate.Disc.Now);
                if (node.IsBase)
                    awayM = Math.Max(awayM, candidate.Disc.MaxRadiusM + 1);
                else if (IsTooDeep(node, candidate.Disc, awayM))
                    continue;
                if (awayM < candidate.AwayM)
                {
                    (candidate.AwayM, candidate.Nearest, candidate.LinkM) = (
                        awayM,
                        node,
                        region.ReachM(node.At, candidate.Disc.Now)
                    );
                }
            }
        }
    }

    private bool TryCover(Candidate candidate)
    {
        var (station, ahead) = (candidate.Nearest!, demands.Ahead(candidate.Disc.Sensor));
        double ViolationM(CoverageDisc disc) => disc.ViolationM(station.At, HysteresisMargin.Keep);
        if (station.IsBase || station.Links.Count == 0)
            return false;
        if (Math.Max(ViolationM(candidate.Disc), ViolationM(ahead)) > 0)
            return false;
        layout.Cover(station, candidate.Disc);
        layout.Cover(station, ahead);
        return true;
    }

    private bool TryReach(Candidate candidate, int room)
    {
        var (from, hops) = (candidate.Nearest!.At, Hops(candidate));
        if (hops - 1 > room)
            return false;
        var neighbourhood = LayoutNeighbourhood.Around(layout, from);
        CoverageDisc[] discs = [.. neighbourhood.Discs, candidate.Disc, demands.Ahead(candidate.Disc.Sensor)];
        var target = region.Nearest(candidate.Disc.Now);
        var straight = new Route([from, target]);
        for (var count = Math.Max(0, hops - 1); count <= Math.Min(room, hops + 1); count++)
        {
            if (
                TryChain(straight, count, HysteresisMargin.Keep)
                || (count == room && TryChain(straight, count, HysteresisMargin.Admit))
            )
            {
                return true;
            }
        }

        // Links may cross a zone, but a zone wider than a link must be gone round.
        if (region.Router.Find(from, target) is not { Points.Length: > 2 } detour)
            return false;
        var needed = (int)Math.Ceiling(detour.LengthM / (region.Parameters.DetourShare * region.Site.Ranges.LinkM()));
        return needed <= room && TryChain(detour, needed, HysteresisMargin.Keep);

        bool TryChain(Route route, int count, HysteresisMargin margin)
        {
            var lengthM = Math.Min(route.LengthM, count * region.Site.Ranges.LinkM());
            var chain = Enumerable
                .Range(1, count)
                .Select(i => region.NewStation(route.After(lengthM * i / count)))
                .ToArray();
            if (
                !layout.TryAdopt(
                    neighbourhood,
                    new CandidateLayout(region, neighbourhood, [.. neighbourhood.Members, .. chain], discs),
                    margin
                )
            )
            {
                return false;
            }

            UpdateNearestNodes(chain);
            return true;
        }
    }

    private sealed class Candidate(CoverageDisc disc)
    {
        public CoverageDisc Disc => disc;

        /// <summary>The priority of the sensors round it.</summary>
        public double Worth { get; set; }

        public double AwayM { get; set; } = double.MaxValue;

        /// <summary>How long the links on the way to it can be.</summary>
        public double LinkM { get; set; }

        public LayoutNode? Nearest { get; set; }
    }
}
