using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Scenarios;

internal readonly record struct TrackPoint(double TimeS, Vec2 At);

/// <summary>A timed path: linear between its points, and stationary before the first and after the last.</summary>
internal sealed class Track
{
    private readonly TrackPoint[] points;

    /// <param name="points">At least one, in time order. Two at one time make a jump.</param>
    public Track(IEnumerable<TrackPoint> points)
    {
        this.points = [.. points];
        ArgumentOutOfRangeException.ThrowIfZero(this.points.Length);
    }

    /// <summary>Replaces a true track that the planner must not see.</summary>
    public static Track Unknown { get; } = new([new TrackPoint(0, Vec2.Unknown)]);

    public IReadOnlyList<TrackPoint> Points => points;

    public double EndS => points[^1].TimeS;

    public Vec2 At(double timeS)
    {
        var (after, end) = (0, points.Length);
        while (after < end)
        {
            var middle = (after + end) / 2;
            if (points[middle].TimeS <= timeS)
                after = middle + 1;
            else
                end = middle;
        }
        if (after == 0)
            return points[0].At;
        if (after == points.Length)
            return points[^1].At;
        var (a, b) = (points[after - 1], points[after]);
        return a.At.Lerp(b.At, (timeS - a.TimeS) / (b.TimeS - a.TimeS));
    }

    /// <summary>
    /// This track with a detour: it leaves for another place, stays there, and then rejoins this track.
    /// </summary>
    /// <param name="stayS">Null to stay until the end.</param>
    public Track Diverted(double atS, Vec2 to, double speedMps, double? stayS)
    {
        var thereS = atS + (At(atS).DistanceTo(to) / speedMps);
        List<TrackPoint> way = [.. points.Where(point => point.TimeS < atS), new(atS, At(atS)), new(thereS, to)];
        if (thereS + stayS is not { } leavesS)
            return new Track(way);

        var meetsS = leavesS;
        while ((At(meetsS).DistanceTo(to) / speedMps) - (meetsS - leavesS) is > 0 and var shortS)
            meetsS += Math.Max(1, shortS / 8);
        return new Track([
            .. way,
            new(leavesS, to),
            new(meetsS, At(meetsS)),
            .. points.Where(point => point.TimeS > meetsS),
        ]);
    }
}
