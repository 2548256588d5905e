using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// Decides which unheard ground needs no drone of its own. The search asks one standing layout to hear everywhere that
/// sensors may go, but a sensor goes only one way. So for each way that leads to unheard ground, this solves the
/// trajectory problem of following the sensor there after a wait to see it set off: with the drones that fly
/// now, or with one that is launched only then. Ground
/// that can be followed to is left unheard for the time being, which spares a launch or sends a drone home.
/// </summary>
internal sealed class LookAhead(
    GraphLayout layout,
    WindowPositions positions,
    WindowProblem problem,
    GraphParameters parameters
)
{
    /// <summary>
    /// The ways round a sensor that are told apart. One station's shadow seldom spans more than one or two.
    /// </summary>
    private const int Sectors = 6;

    /// <summary>
    /// A way to follow needs every point of its path heard. This many points at its far end count as one.
    /// </summary>
    private const double PointsPerMiss = 5;

    /// <summary>The loss that a layout for a way may have: less than one point of its path.</summary>
    private const double MissS = 0.5;

    private readonly GraphWindowParameters window = parameters.Window;
    private readonly Dictionary<(int Sensor, int Sector), (bool CanFollow, double UntilS)> verdicts = [];
    private double dropDueS;

    /// <summary>What came of the problems solved since this was last reset.</summary>
    public WindowUse Use { get; set; }

    /// <summary>The part of the layout's loss for which no launch is needed yet.</summary>
    public double DeferredS(GraphStep step)
    {
        var (nodes, timeS, deferredS) = (layout.Nodes, step.World.TimeS, 0.0);
        foreach (var way in Ways(step, nodes))
        {
            if (!verdicts.TryGetValue(way.Key, out var verdict) || timeS >= verdict.UntilS)
            {
                verdicts[way.Key] = verdict = (
                    CanFollow(step, nodes, way, window.LaunchLeadS),
                    timeS + window.VerdictS
                );
            }
            deferredS += verdict.CanFollow ? way.LossS : 0;
        }
        return deferredS;
    }

    /// <summary>
    /// Whether the stations on some nodes can follow every sensor to ground that they lose some excess on.
    /// </summary>
    /// <param name="nodes">One for each station, or -1 for the one that is to be dropped.</param>
    public bool CanDefer(GraphStep step, List<int> nodes, double excessS)
    {
        var ways = Ways(step, nodes.FindAll(node => node >= 0));
        ways.RemoveAll(way => way.FirstS < window.DropLeadS);
        if (step.World.TimeS < dropDueS || ways.Sum(way => way.LossS) < excessS)
            return false;
        dropDueS = step.World.TimeS + window.VerdictS;
        var spareS = ways.Sum(way => way.LossS) - excessS;
        if (!ways.TrueForAll(way => CanFollow(step, nodes, way, window.DropLeadS) || (spareS -= way.LossS) >= 0))
            return false;
        verdicts.Clear();
        return true;
    }

    /// <summary>The ways to unheard ground that lose most.</summary>
    private List<Way> Ways(GraphStep step, List<int> nodes)
    {
        var (heard, points) = (step.Problem.Heard(nodes), step.Problem.Points);
        Vec2 Away(int p) => points[p].At - step.World.Sensors[points[p].Sensor]!.Value.At;
        return
        [
            .. Enumerable
                .Range(0, points.Length)
                .Where(p => !heard.Contains(p))
                .GroupBy(p =>
                    (points[p].Sensor, Sector: (int)((Math.Atan2(Away(p).Y, Away(p).X) + Math.PI) / Math.Tau * Sectors))
                )
                .Select(group => new Way(
                    group.Key,
                    [.. group.OrderBy(p => points[p].SoonestS)],
                    group.Sum(p => points[p].LossS),
                    group.Min(p => points[p].SoonestS)
                ))
                .Where(way => way.LossS > parameters.DropLossS / Sectors)
                .OrderByDescending(way => way.LossS)
                .Take(window.Ways),
        ];
    }

    private bool CanFollow(GraphStep step, List<int> nodes, Way way, double leadS)
    {
        if (way.FirstS < leadS)
            return false;
        var coverage = step.Problem;
        var first = coverage.Points[way.Points[0]];
        List<int> movable = [.. layout.Nearest(first.At).Where(i => nodes[i] >= 0).Take(window.Stations)];
        var (start, others) = (
            movable.ConvertAll(i => nodes[i]),
            nodes.Where((node, i) => node >= 0 && !movable.Contains(i)).ToList()
        );

        var heard = Needs(step, coverage.Heard([.. others, .. start]), way);
        List<int> targets = [],
            last = start;
        var (mayLaunch, firstS) = (
            nodes.Count(node => node >= 0) < step.Budget,
            way.FirstS - window.WaitS - leadS + window.LaunchLeadS
        );
        foreach (var t in Enumerable.Range(0, heard.Length))
        {
            var then = step with
            {
                Problem = coverage.Only(heard[t], p =>
                    way.Points.Contains(p) && p != way.Points[0] ? 1 / PointsPerMiss : 1
                ),
            };
            var layouts = positions.Nearby(then, last, others, MissS);
            if (layouts.Count == 0 && last.Count == start.Count && mayLaunch)
            {
                layouts = positions.WithOneMore(then, last, others, MissS, node =>
                    problem.EtaS(node) <= firstS + (t * window.StepS)
                );
            }
            if (layouts is not [var best, ..])
                return false;
            heard[t] = heard[t].Intersection(coverage.Heard([.. others, .. last = best]));
            targets.AddRange(layouts.SelectMany(each => each));
        }

        var offered = problem.Positions(start, targets, node => layout.IsFree(step, others, node));
        var paths = problem.Solve(coverage, offered, (start.Count, last.Count - start.Count), others, heard, firstS);
        var next = nodes.ToList();
        foreach (var (drone, station) in paths is null ? [] : movable.Index())
            next[station] = paths![drone][0];
        var canFollow =
            paths is not null
            && layout.Moves.FirstStage(step with { Problem = coverage.Only(heard[0], _ => 1) }, next) is not null;

        Use = canFollow || Use == WindowUse.Used ? WindowUse.Used : WindowUse.NoBetter;
        return canFollow;
    }

    /// <summary>
    /// For each step, the ground to be heard if one sensor takes a way: a strip along its path that moves on with it,
    /// and the nearer ground of every other sensor. The first step is when it gets to the unheard ground.
    /// </summary>
    private BitSet[] Needs(GraphStep step, BitSet heardNow, Way way)
    {
        var points = step.Problem.Points;
        var (from, first) = (step.World.Sensors[way.Key.Sensor]!.Value.At, points[way.Points[0]]);
        var velocity = (first.At - from) / way.FirstS;
        var steps = points[way.Points[^1]].SoonestS > way.FirstS + window.StepS ? 2 : 1;
        return
        [
            .. Enumerable
                .Range(0, steps)
                .Select(t =>
                {
                    var atS = way.FirstS + (t * window.StepS);
                    var strip = new Segment(
                        from + (velocity * Math.Max(0, atS - window.StepS)),
                        from + (velocity * atS)
                    );
                    var set = new BitSet(points.Length);
                    for (var p = 0; p < points.Length; p++)
                    {
                        var isNeeded =
                            points[p].Sensor != way.Key.Sensor
                                ? heardNow.Contains(p) && points[p].SoonestS <= window.OthersS
                                : Math.Sqrt(strip.DistanceSquaredTo(points[p].At)) <= velocity.Length * window.StripS
                                    || (
                                        way.Points.Contains(p)
                                        && (points[p].SoonestS <= atS + window.StepS || t == steps - 1)
                                    );
                        if (isNeeded)
                            set.Add(p);
                    }
                    return set;
                }),
        ];
    }

    /// <param name="Points">The unheard points that lie that way, soonest first.</param>
    /// <param name="FirstS">When the sensor can get to the first of them.</param>
    private sealed record Way((int Sensor, int Sector) Key, int[] Points, double LossS, double FirstS);
}
