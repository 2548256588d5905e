using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// A trial arrangement of a few stations among fixed ones. It is solved by alternating two steps: choose a spanning
/// tree and each disc's nearest station, then project the stations onto those discs and links. It changes nothing until
/// <see cref="Layout.Adopt"/> takes it.
/// </summary>
internal sealed class CandidateLayout
{
    /// <summary>A violation this small is left, since alternating projection only approaches zero.</summary>
    public const double ToleranceM = 0.05;

    private readonly FeasibleRegion region;
    private readonly LayoutNeighbourhood neighbourhood;
    private readonly HopLimitedTree? limitedTree;
    private readonly int[] owners;
    private readonly double[] reachM;

    /// <param name="members">
    /// The stations that may move, old or new. The neighbourhood's other members are dropped.
    /// </param>
    public CandidateLayout(
        FeasibleRegion region,
        LayoutNeighbourhood neighbourhood,
        IEnumerable<LayoutNode> members,
        IEnumerable<CoverageDisc> discs
    )
    {
        (this.region, this.neighbourhood) = (region, neighbourhood);
        Nodes = [.. neighbourhood.Anchors, .. members];
        At = Array.ConvertAll(Nodes, node => node.At);
        reachM = Array.ConvertAll(Nodes, node => node.ReachM);
        Discs = [.. discs];
        owners = new int[Discs.Length];
        limitedTree = region.Site.Mesh is { MaxHops: not null } mesh ? new(neighbourhood, mesh.MostRelays) : null;
    }

    /// <summary>The anchors, then the members.</summary>
    public LayoutNode[] Nodes { get; }

    public Vec2[] At { get; }

    public CoverageDisc[] Discs { get; }

    public List<(int A, int B)> Links { get; } = [];

    /// <summary>When there is no solution, the place where one more station would help most.</summary>
    public Vec2 WorstViolationAt { get; private set; }

    /// <summary>When there is no solution, the sensor that causes most violation for its priority, or -1.</summary>
    public int CostliestSensor { get; private set; } = -1;

    private int First => neighbourhood.Anchors.Length;

    public LayoutNode Owner(int disc) => Nodes[owners[disc]];

    public bool Solve(HysteresisMargin margin)
    {
        var before = double.PositiveInfinity;
        for (var round = 0; ; round++)
        {
            // A reach only ever falls here, or a station at the edge of bad reception would go in and out for ever.
            for (var i = First; i < At.Length && !region.Reception.IsClear; i++)
                reachM[i] = Math.Min(reachM[i], region.ReachM(At[i]));
            if (limitedTree is null)
                BuildSpanningTree(margin);
            else if (!TryLimitedTree(limitedTree, margin))
                return false;
            AssignDiscs(margin);
            var violationM = ViolationM(margin);
            if (violationM == 0)
                return Enumerable.Range(First, At.Length - First).All(i => region.CanHold(At[i]));
            if (
                round == region.Parameters.Rounds
                || (round > 1 && violationM > region.Parameters.StalledShare * before)
            )
            {
                return false;
            }
            before = violationM;
            for (var sweep = 0; sweep < region.Parameters.SweepsPerRound; sweep++)
                Project(margin);
        }
    }

    private double LinkM(int a, int b, HysteresisMargin margin) => margin.LinkM(reachM[a], reachM[b]);

    /// <summary>Prim's algorithm, in which anchors that are already joined count as one node.</summary>
    private void BuildSpanningTree(HysteresisMargin margin)
    {
        Links.Clear();
        Span<double> least = stackalloc double[At.Length];
        Span<int> from = stackalloc int[At.Length];
        least.Fill(double.MaxValue);
        var newest = 0;
        while (newest >= 0)
        {
            least[newest] = double.NaN;
            var next = -1;
            for (var i = 0; i < At.Length; i++)
            {
                if (double.IsNaN(least[i]))
                    continue;
                var joined = i < First && newest < First && neighbourhood.Groups[i] == neighbourhood.Groups[newest];
                var excessM = joined
                    ? double.MinValue
                    : At[i].DistanceTo(At[newest]) - Math.Min(reachM[i], reachM[newest]);

                if (excessM < least[i])
                    (least[i], from[i]) = (excessM, newest);
                if (next < 0 || least[i] < least[next])
                    next = i;
            }
            if (next >= 0 && least[next] > double.MinValue)
                Links.Add((from[next], next));
            newest = next;
        }
    }

    private bool TryLimitedTree(HopLimitedTree tree, HysteresisMargin margin)
    {
        var links = tree.Find(At.Length, (a, b) =>
            ((At[a].DistanceTo(At[b]) - ToleranceM) / Math.Max(ToleranceM, LinkM(a, b, margin))) - 1
        );
        Links.Clear();
        Links.AddRange(links ?? []);
        return links is not null;
    }

    private void AssignDiscs(HysteresisMargin margin)
    {
        for (var d = 0; d < Discs.Length; d++)
        {
            var (centre, radiusM) = (Discs[d].Centre(margin), Discs[d].RadiusM(margin));
            var least = double.MaxValue;
            owners[d] = -1;
            for (var i = At.Length - 1; i >= 0; i--)
            {
                var square = (At[i] - centre).LengthSquared;
                // An anchor cannot come to a disc, so it takes only one that it is already in.
                if (
                    square < least
                    && (
                        i >= First
                        || (!Nodes[i].IsBase && square <= radiusM * radiusM && Discs[d].ViolationM(At[i], margin) <= 0)
                    )
                )
                {
                    (owners[d], least) = (i, square);
                }
            }
        }
    }

    private double ViolationM(HysteresisMargin margin)
    {
        double totalM = 0,
            worstM = 0,
            heaviest = double.MinValue;
        CostliestSensor = -1;
        for (var d = 0; d < Discs.Length; d++)
        {
            var disc = Discs[d];
            var violationM = owners[d] < 0 ? disc.MaxRadiusM : Discs[d].ViolationM(At[owners[d]], margin);
            // Where only links are too long, the costliest sensor is the one nearest the edge of its footprint.
            var weight = violationM > ToleranceM ? violationM / disc.Priority : (violationM - 1) * disc.Priority;
            if (weight > heaviest)
                (CostliestSensor, heaviest) = (disc.Sensor, weight);
            Count(violationM, disc.Centre(margin));
        }
        foreach (var (a, b) in Links)
            Count(At[a].DistanceTo(At[b]) - LinkM(a, b, margin), At[a].Lerp(At[b], 0.5));
        return totalM;

        void Count(double violationM, Vec2 where)
        {
            if (violationM <= ToleranceM)
                return;
            totalM += violationM;
            if (violationM > worstM)
                (worstM, WorstViolationAt) = (violationM, where);
        }
    }

    private void Project(HysteresisMargin margin)
    {
        for (var d = 0; d < Discs.Length; d++)
        {
            if (owners[d] >= First)
            {
                At[owners[d]] = Projection.IntoDisc(At[owners[d]], Discs[d].Centre(margin), Discs[d].RadiusM(margin));
            }
        }
        for (var i = Links.Count - 1; i >= 0; i--)
        {
            var (a, b) = Links[i];
            (At[a], At[b]) = Projection.Together(At[a], a >= First, At[b], b >= First, LinkM(a, b, margin));
        }
        for (var i = First; i < At.Length; i++)
            At[i] = region.Nearest(At[i]);
    }
}
