using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Solving;

/// <summary>
/// Candidate positions, the links between them, and at each step the positions that cover each sensor.
/// </summary>
internal sealed class RelayGraph
{
    /// <param name="covers">By step, and by sensor that needs a drone then.</param>
    /// <param name="gateways">The positions that link to a base.</param>
    public RelayGraph(Vec3[] positions, ILinkModel backbone, int[] gateways, int[][][] covers)
    {
        var linkM = backbone.MaxRangeM;
        (Positions, Gateways, Covers) = (positions, gateways, covers);
        var (grid, near) = (new PointGrid(linkM + 1, positions.Length), new List<int>());
        for (var p = 0; p < positions.Length; p++)
            grid.Add(p, positions[p].XY);
        Links = new int[positions.Length][];
        for (var p = 0; p < positions.Length; p++)
        {
            grid.Near(positions[p].XY, linkM + 1, near);
            near.RemoveAll(q => q == p || !backbone.IsUp(positions[Math.Min(p, q)], positions[Math.Max(p, q)]));
            Links[p] = [.. near];
        }
        Needs = Array.ConvertAll(covers, Essential);
    }

    /// <param name="links">For each position, the others that it links to.</param>
    public RelayGraph(Vec3[] positions, int[][] links, int[] gateways, int[][][] covers) =>
        (Positions, Links, Gateways, Covers, Needs) = (
            positions,
            links,
            gateways,
            covers,
            Array.ConvertAll(covers, Essential)
        );

    private RelayGraph(RelayGraph whole, int[][][] covers, int[][][] needs) =>
        (Positions, Links, Gateways, Covers, Needs) = (whole.Positions, whole.Links, whole.Gateways, covers, needs);

    public Vec3[] Positions { get; }

    public int[][] Links { get; }

    public int[] Gateways { get; }

    public int[][][] Covers { get; }

    /// <summary>By step, the covering sets that hold no other. A network that meets these meets all.</summary>
    public int[][][] Needs { get; }

    public int Count => Positions.Length;

    public int Steps => Covers.Length;

    /// <exception cref="InfeasibleException">No number of drones connects some sensor at some step.</exception>
    public static RelayGraph Of(Scenario scenario, Func<Vec3[], Vec3[]>? sift = null)
    {
        var (radio, stepS) = (Candidates.LinksOf(scenario), scenario.Relay.StepS);
        var steps = scenario.Relay.Steps
            ?? throw new InputException(
                "relay.steps",
                "is missing; say how many steps to plan, and how long each is in relay.step_s"
            );
        if (scenario.Relay.Redundancy > 1)
        {
            throw new InputException(
                "relay.redundancy",
                "the offline solvers keep one route for each sensor; set it to 1"
            );
        }

        var ground = Enumerable
            .Range(0, steps)
            .Select(t => scenario.Sensors.Select(sensor => sensor.Track.At(t * stepS)).ToArray())
            .ToArray();
        var positions = Candidates.For(scenario, ground, wanted: 64);
        var offered = positions.Length;
        positions = sift?.Invoke(positions) ?? positions;
        var (antennas, all) = (scenario.Antennas, Enumerable.Range(0, positions.Length).ToArray());
        var relayed = Array.ConvertAll(ground, step =>
            Enumerable.Range(0, step.Length).Where(s => !antennas.Any(at => radio.BaseHears(at, step[s]))).ToArray()
        );
        var graph = new RelayGraph(
            positions,
            radio.Backbone,
            Array.FindAll(all, p => antennas.Any(at => radio.Backbone.IsUp(at, positions[p]))),
            [
                .. relayed.Select(
                    (sensors, t) =>
                        Array.ConvertAll(sensors, s => Array.FindAll(all, p => radio.Hears(positions[p], ground[t][s])))
                ),
            ]
        );
        var linked = graph.Linked(all);
        for (var t = 0; t < steps; t++)
        {
            var s = Array.FindIndex(graph.Covers[t], cover => !Array.Exists(cover, p => linked[p]));
            if (s < 0)
                continue;
            var why =
                graph.Covers[t][s].Length == 0
                    ? "no position covers it"
                    : "no chain of positions links one that covers it to the base";
            if (positions.Length < offered)
                why += $" ({offered - positions.Length} positions are left out, as too near another or a zone)";
            s = relayed[t][s];
            throw new InfeasibleException(
                $"{scenario.Sensors[s].Id} cannot be connected at step {t} ({t * stepS} s), "
                    + $"when it is at {ground[t][s]}: {why}"
            );
        }
        return graph;
    }

    public RelayGraph During(int first, int end) => new(this, Covers[first..end], Needs[first..end]);

    /// <summary>The same positions and links, with other sensors to cover.</summary>
    public RelayGraph Covering(int[][][] covers) => new(this, covers, Array.ConvertAll(covers, Essential));

    /// <summary>Which of some occupied positions have a chain to a base.</summary>
    public bool[] Linked(IEnumerable<int> occupied)
    {
        var (waiting, linked, open) = (new bool[Count], new bool[Count], new Stack<int[]>([Gateways]));
        foreach (var p in occupied)
            waiting[p] = true;
        while (open.TryPop(out var next))
        {
            foreach (var p in next)
            {
                if (!waiting[p])
                    continue;
                (waiting[p], linked[p]) = (false, true);
                open.Push(Links[p]);
            }
        }
        return linked;
    }

    public bool Connects(int step, IEnumerable<int> occupied)
    {
        var linked = Linked(occupied);
        return Array.TrueForAll(Needs[step], need => Array.Exists(need, p => linked[p]));
    }

    private static int[][] Essential(int[][] covers)
    {
        List<int[]> kept = [];
        foreach (var cover in covers.OrderBy(cover => cover.Length))
        {
            if (!kept.Exists(smaller => !smaller.AsSpan().ContainsAnyExcept(cover)))
                kept.Add(cover);
        }
        return [.. kept];
    }
}
