using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Scenarios;

/// <summary>
/// Generates tracks. Each pattern is an endless or finite sequence of points, so a longer run continues the same walk.
/// </summary>
/// <param name="Low">The south-west corner of the area to stay in.</param>
/// <param name="High">Its north-east corner.</param>
internal sealed record Walk(Vec2 Low, Vec2 High, double MinSpeedMps, double MaxSpeedMps, SeededRandom Random)
{
    /// <summary>The start of a pattern, up to its first point at or after a time.</summary>
    public static Track Until(double durationS, IEnumerable<TrackPoint> pattern)
    {
        List<TrackPoint> points = [];
        foreach (var point in pattern)
        {
            points.Add(point);
            if (point.TimeS >= durationS)
                break;
        }
        return new Track(points);
    }

    /// <summary>
    /// Walks to one random place after another, and rests for up to <paramref name="pauseS"/> at each.
    /// </summary>
    public IEnumerable<TrackPoint> RandomWaypoint(Vec2? start, double pauseS)
    {
        var here = new TrackPoint(0, start ?? Anywhere());
        yield return here;
        while (true)
        {
            yield return here = Step(here, Anywhere());
            if (pauseS > 0)
                yield return here = here with { TimeS = here.TimeS + Random.Between(0, pauseS) };
        }
    }

    /// <summary>Takes a new heading every <paramref name="legS"/>, or on reaching the edge of the area.</summary>
    public IEnumerable<TrackPoint> RandomWalk(Vec2? start, double legS)
    {
        var here = new TrackPoint(0, start ?? Anywhere());
        while (true)
        {
            yield return here;
            var speed = Speed();
            var aim = here.At + (Vec2.AtAngle(Random.Between(0, Math.Tau)) * (speed * legS));
            var end = new Vec2(Math.Clamp(aim.X, Low.X, High.X), Math.Clamp(aim.Y, Low.Y, High.Y));
            here = new TrackPoint(here.TimeS + Math.Max(0.1, here.At.DistanceTo(end) / speed), end);
        }
    }

    /// <summary>Goes from one place to another and stays there.</summary>
    public IEnumerable<TrackPoint> Line(Vec2 from, Vec2 to) =>
        [new TrackPoint(0, from), Step(new TrackPoint(0, from), to)];

    /// <summary>Sweeps the area once in north-south lanes, from its south-west corner eastwards.</summary>
    public IEnumerable<TrackPoint> Lawnmower(double spacingM)
    {
        var here = new TrackPoint(0, Low);
        yield return here;
        for (var north = true; ; north = !north)
        {
            yield return here = Step(here, here.At with { Y = north ? High.Y : Low.Y });
            if (here.At.X >= High.X)
                yield break;
            yield return here = Step(here, here.At with { X = Math.Min(High.X, here.At.X + spacingM) });
        }
    }

    private TrackPoint Step(TrackPoint from, Vec2 to) => new(from.TimeS + (from.At.DistanceTo(to) / Speed()), to);

    private double Speed() => Random.Between(MinSpeedMps, MaxSpeedMps);

    private Vec2 Anywhere() => new(Random.Between(Low.X, High.X), Random.Between(Low.Y, High.Y));
}
