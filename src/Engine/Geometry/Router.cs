namespace SwarmControl.Engine.Geometry;

/// <summary>
/// Shortest paths round no-fly zones, on the visibility graph of their corners. It is immutable, so planner and
/// guidance can share one. Each zone is inflated twice: to <see cref="Fence"/>, which no setpoint crosses, and to the
/// wider <see cref="Buffer"/>, on whose edge routes turn and stations may stand.
/// </summary>
internal sealed class Router
{
    /// <summary>The default margin between a zone and any setpoint, which allows for tracking error.</summary>
    public const double FenceM = 2;

    /// <summary>The default margin for routes and stations. What it adds to the fence is room for turning.</summary>
    public const double BufferM = 8;

    private readonly (Vec2 Before, Vec2 At, Vec2 After)[] corners;
    private readonly (int To, double Metres)[][] legs;

    public Router(IReadOnlyList<IReadOnlyList<Vec2>> zones, double fenceM = FenceM, double bufferM = BufferM)
    {
        Fence = new Area(zones, fenceM);
        Buffer = new Area(zones, bufferM);
        corners = [.. Buffer.Corners];
        legs =
        [
            .. corners.Select(
                (corner, i) =>
                    Enumerable
                        .Range(0, corners.Length)
                        .Where(j =>
                            j != i
                            && IsTangent(i, corners[j].At)
                            && IsTangent(j, corner.At)
                            && IsClear(corner.At, corners[j].At)
                        )
                        .Select(j => (j, corner.At.DistanceTo(corners[j].At)))
                        .ToArray()
            ),
        ];
    }

    public Area Fence { get; }

    public Area Buffer { get; }

    public bool IsClear(Vec2 from, Vec2 to) => !Fence.EdgeCrosses(new Segment(from, to));

    /// <summary>The length of <see cref="Find"/>'s route, or infinity where there is none.</summary>
    public double LengthM(Vec2 from, Vec2 to) =>
        IsClear(from, to) ? from.DistanceTo(to) : Find(from, to)?.LengthM ?? double.PositiveInfinity;

    /// <summary>
    /// A route, or null where zones enclose one end. From inside a fence it first leaves by the nearest edge.
    /// </summary>
    public Route? Find(Vec2 from, Vec2 to)
    {
        if (Fence.Contains(from))
        {
            var exit = Buffer.Outside(from);
            return !Fence.Contains(exit) && Find(exit, to) is { } rest ? new Route([from, .. rest.Points]) : null;
        }
        return IsClear(from, to) ? new Route([from, to]) : AStar(from, to);
    }

    private Route? AStar(Vec2 from, Vec2 to)
    {
        var cameFrom = new int?[corners.Length];
        var open = new PriorityQueue<(int Corner, int Before, double Metres), double>();
        for (var i = 0; i < corners.Length; i++)
            Offer(i, -1, from.DistanceTo(corners[i].At));

        while (open.TryDequeue(out var step, out _))
        {
            var at = corners[step.Corner].At;
            if (cameFrom[step.Corner] is not null || (step.Before < 0 && !IsClear(from, at)))
                continue;
            cameFrom[step.Corner] = step.Before;
            if (IsClear(at, to))
            {
                List<Vec2> points = [to];
                for (var i = step.Corner; i >= 0; i = cameFrom[i]!.Value)
                    points.Add(corners[i].At);
                points.Add(from);
                points.Reverse();
                return new Route([.. points]);
            }
            foreach (var (next, metres) in legs[step.Corner])
                Offer(next, step.Corner, step.Metres + metres);
        }
        return null;

        void Offer(int corner, int before, double metres) =>
            open.Enqueue((corner, before, metres), metres + corners[corner].At.DistanceTo(to));
    }

    /// <summary>
    /// Whether a leg touches a corner without heading into its zone. No other leg lies on a shortest way.
    /// </summary>
    private bool IsTangent(int corner, Vec2 other)
    {
        var (before, at, after) = corners[corner];
        var heading = (other - at).Unit;
        return heading.Cross((before - at).Unit) * heading.Cross((after - at).Unit) >= -1e-9;
    }
}
