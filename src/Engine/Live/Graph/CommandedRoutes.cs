using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.Graph;

/// <summary>
/// Routes on which a drone stays in reach of commands, where they come through the relay. A drone stops in a radio
/// shadow, so none is crossed.
/// </summary>
internal sealed class CommandedRoutes(Site site, EnergyEstimator energy, double cellM)
{
    /// <summary>A second in a shadow costs as much as this many of a detour.</summary>
    private const double ShadowCost = 6;

    /// <summary>The most cells that one search visits: about the square of a long link.</summary>
    private const int MostCells = 2500;

    /// <summary>The distance between the points at which a route is checked. Shorter shadows do not matter.</summary>
    private const double SampleM = 40;

    /// <summary>A link counts if it would hold this much lower, since the drone and its relay both move.</summary>
    private const double ClearanceM = 8;

    private readonly Drone spec = site.Scenario.Fleet.Standard;

    /// <summary>
    /// The furthest place towards a goal that a drone can be sent straight to. It is the goal itself if that is safe,
    /// and where the drone is if it can get no nearer until the network changes.
    /// </summary>
    /// <param name="network">
    /// For each antenna with a chain to a base, the places that it will pass. All must be in reach.
    /// </param>
    /// <param name="hasWaited">
    /// Whether the short way has already stopped it. A way with no shadow at all is then sought, which takes longer.
    /// </param>
    public AglVec3 Waypoint(RadioLinks links, List<Vec3[]> network, AglVec3 drone, AglVec3 goal, bool hasWaited)
    {
        var from = drone with { Z = goal.Z };
        bool IsHeard(AglVec3 at)
        {
            var antenna = site.Terrain.ToLocal(
                at with
                {
                    Z = Math.Max(at.Z / 2, at.Z - (at == goal ? 0 : ClearanceM)),
                }
            );
            return network.Exists(relay => Array.TrueForAll(relay, other => links.Backbone.IsUp(other, antenna)));
        }
        if (!site.Scenario.Relay.CarriesCommands || IsSafe(from, goal, IsHeard))
            return goal;

        // Of a detour, only the part before its first long shadow can be flown.
        var (waypoint, lastHeard) = (from, from);
        var detour =
            hasWaited
            && IsHeard(goal)
            && Detour(from, goal, IsHeard, crossesShadows: false) is [.., var end] clear
            && end == goal
                ? clear
                : Detour(from, goal, IsHeard, crossesShadows: true);
        foreach (var at in detour.Where(IsHeard))
        {
            if (!IsSafe(lastHeard, at, IsHeard))
                break;
            (waypoint, lastHeard) = (IsSafe(from, at, IsHeard) ? at : waypoint, at);
        }
        return waypoint;
    }

    private bool IsSafe(AglVec3 from, AglVec3 to, Func<AglVec3, bool> isHeard)
    {
        var last = from;
        foreach (var at in FlightPath.Sample(energy.Zones.Router, from, to, SampleM).TakeWhile(isHeard))
            last = at;
        return last == to;
    }

    private double FlightS(Vec2 from, Vec2 to) => spec.Over(site.Terrain).Leg(from, to, spec.MaxSpeedMps).Seconds;

    /// <summary>
    /// A* on a grid round the goal. If it runs out of cells, it gives the way to the nearest that it reached.
    /// </summary>
    private List<AglVec3> Detour(AglVec3 from, AglVec3 goal, Func<AglVec3, bool> isHeard, bool crossesShadows)
    {
        AglVec3 PlaceOf((int X, int Y) cell) => goal + new AglVec3(cell.X * cellM, cell.Y * cellM, 0);
        var start = ((int)Math.Round((from.X - goal.X) / cellM), (int)Math.Round((from.Y - goal.Y) / cellM));
        var (cameFrom, nearest) = (new Dictionary<(int X, int Y), (int, int)>(), start);
        var (open, heard) = (
            new PriorityQueue<((int X, int Y) Cell, (int, int) From, double CostS), double>(),
            new Dictionary<(int, int), bool>()
        );
        open.Enqueue((start, start, 0), 0);
        while (nearest != (0, 0) && cameFrom.Count < MostCells && open.TryDequeue(out var step, out _))
        {
            var here = PlaceOf(step.Cell);
            if (
                cameFrom.ContainsKey(step.Cell)
                || !(
                    crossesShadows
                    || step.Cell == start
                    || IsSafe(step.From == start ? from : PlaceOf(step.From), here, isHeard)
                )
            )
            {
                continue;
            }
            cameFrom.Add(step.Cell, step.From);
            nearest = here.DistanceTo(goal) < PlaceOf(nearest).DistanceTo(goal) ? step.Cell : nearest;
            for (var i = 0; i < 9; i++)
            {
                var cell = (step.Cell.X + (i % 3) - 1, step.Cell.Y + (i / 3) - 1);
                var next = PlaceOf(cell);
                if (cameFrom.ContainsKey(cell) || energy.Zones.Router.Buffer.Contains(next.XY))
                    continue;
                if (step.Cell != start && !energy.Zones.Router.IsClear(here.XY, next.XY))
                    continue;
                if (!heard.TryGetValue(cell, out var isInReach))
                    heard[cell] = isInReach = isHeard(next);
                if (!isInReach && !crossesShadows)
                    continue;
                var costS = step.CostS + (FlightS(here.XY, next.XY) * (isInReach ? 1 : ShadowCost));
                open.Enqueue((cell, step.Cell, costS), costS + (next.DistanceTo(goal) / spec.MaxSpeedMps));
            }
        }
        List<AglVec3> path = [];
        for (var cell = nearest; cell != start; cell = cameFrom[cell])
            path.Insert(0, PlaceOf(cell));
        return path;
    }
}
