using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Formats.Tracks;

/// <summary>Gathers a track's fixes, and refuses those that no track can have.</summary>
internal sealed class FixList
{
    private const double FurthestM = 1e6;

    private readonly List<TrackPoint> points = [];
    private DateTimeOffset? start;

    /// <param name="where">Names the fix in an error.</param>
    public void Add(double timeS, Vec2 at, Func<string> where)
    {
        if (points.Count > 0 && timeS < points[^1].TimeS)
        {
            throw new InputException(
                where(),
                $"time goes back by {points[^1].TimeS - timeS:0.######} s; put the fixes in time order, with dates if they cross midnight"
            );
        }

        if (at.Length > FurthestM)
        {
            throw new InputException(
                where(),
                $"{at.X}, {at.Y} is more than {FurthestM / 1000} km from the origin; x and y are metres from it"
            );
        }

        points.Add(new TrackPoint(timeS, at));
    }

    public void Add(DateTimeOffset time, Vec2 at, Func<string> where) => Add((time - (start ??= time)).TotalSeconds, at, where);

    public TrackSource ToSource(string file)
    {
        if (points.Count == 0)
            throw new InputException(file, "holds no fixes");
        if (points.Count > 2 && points[^1].TimeS == points[0].TimeS)
            throw new InputException(file, "every fix has the same time, so the pace is not known");
        return new TrackSource(points, start);
    }
}
