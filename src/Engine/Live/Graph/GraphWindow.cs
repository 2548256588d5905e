using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// Rearranges several stations at once by the trajectory problem, and flies its first step. It finds what one move at a
/// time cannot: drones that shift together so that one can go home, or so that none need be launched.
/// </summary>
internal sealed class GraphWindow(
    GraphLayout layout,
    WindowPositions positions,
    WindowProblem problem,
    GraphParameters parameters
)
{
    private readonly GraphWindowParameters window = parameters.Window;
    private List<int> lastAnswer = [];
    private double dueS,
        shortAtS = double.NegativeInfinity;
    private int turn;

    /// <param name="isShort">Whether the search is about to add a station.</param>
    public WindowUse Improve(GraphStep step, bool isShort)
    {
        var timeS = step.World.TimeS;
        if (layout.Stations.Count < 2 || !(timeS >= dueS || (isShort && timeS - shortAtS >= parameters.RetryS)))
            return WindowUse.NotTried;
        List<int> movable = [.. layout.Nearest(Focus(step, isShort)).Take(window.Stations)];
        if (movable.Exists(i => layout.Stations[i] is { DroneAt: null } or { IsMoving: true }))
            return WindowUse.NotTried;
        (dueS, shortAtS) = (timeS + window.EveryS, isShort ? timeS : shortAtS);

        var (start, others) = (
            movable.ConvertAll(i => layout.Stations[i].Node),
            layout.Nodes.Where((_, i) => !movable.Contains(i)).ToList()
        );
        var (lossS, most) = (step.Problem.LossS(layout.Nodes), start.Count - (isShort ? 0 : 1));
        var allowedS = isShort
            ? Math.Max(parameters.DropLossS, lossS - parameters.AddGainS)
            : lossS + parameters.DropLossS;
        var layouts = positions.Rebuilt(
            step,
            start,
            others,
            lastAnswer.FindAll(node => layout.IsFree(step, others, node)),
            most,
            allowedS
        );
        lastAnswer = [];
        if (layouts.Count == 0)
            return WindowUse.NoBetter;

        var nodes = problem.Positions(start, layouts.SelectMany(each => each), node =>
            layout.IsFree(step, others, node)
        );
        if (
            problem.Solve(
                step.Problem,
                nodes,
                (start.Count, 0),
                others,
                Needs(step.Problem, [.. others, .. layouts[0]]),
                window.StepS
            )
            is not { } paths
        )
        {
            return WindowUse.Unsolved;
        }
        var last = paths.Select(path => path[^1]).Where(node => node >= 0).ToList();
        if (last.Count > most || !Adopt(step, movable, paths))
            return WindowUse.NoBetter;
        (lastAnswer, dueS) = (last, timeS);
        return WindowUse.Used;
    }

    /// <summary>The unheard ground that costs most, or else each station in turn.</summary>
    private Vec2 Focus(GraphStep step, bool isShort)
    {
        var heard = step.Problem.Heard(layout.Nodes);
        return isShort
            ? step.Problem.Points.Where((_, p) => !heard.Contains(p)).MaxBy(point => point.LossS).At
            : layout.Stations[(turn += lastAnswer.Count > 0 ? 0 : 1) % layout.Stations.Count].At;
    }

    /// <summary>
    /// At last, all that the best layout hears. Until then, what is heard now and can be reached by the next step.
    /// </summary>
    private BitSet[] Needs(CoverageProblem coverage, List<int> best)
    {
        var (heardNow, heardLast) = (coverage.Heard(layout.Nodes), coverage.Heard(best));
        return
        [
            .. Enumerable
                .Range(0, window.Steps - 1)
                .Select(t => new BitSet(
                    heardLast
                        .Intersection(heardNow)
                        .Items()
                        .Where(p => coverage.Points[p].SoonestS <= (t + 2) * window.StepS)
                )),
            heardLast,
        ];
    }

    /// <summary>Starts those of the drones' first moves that are safe along their paths now.</summary>
    private bool Adopt(GraphStep step, List<int> movable, List<int[]> paths)
    {
        var (present, nodes) = (layout.Nodes, layout.Nodes);
        var first = Enumerable
            .Range(0, window.Steps)
            .FirstOrDefault(t =>
                movable.Index().Any(each => paths[each.Index][t] is >= 0 and var node && node != present[each.Item])
            );
        foreach (var (drone, station) in movable.Index())
            nodes[station] = paths[drone][first];
        if (
            layout.Moves.FirstStage(step, nodes) is not { } stage
            || stage.SequenceEqual(present)
            || step.Problem.LossS(stage) > step.Problem.LossS(present) + parameters.DropLossS
        )
        {
            return false;
        }
        layout.Adopt(stage);
        return true;
    }
}
