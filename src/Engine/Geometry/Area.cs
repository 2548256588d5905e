using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.Buffer;
using NetTopologySuite.Operation.Union;

namespace SwarmControl.Engine.Geometry;

/// <summary>
/// The union of some rings, grown by a margin. NetTopologySuite builds the shape; its edges are then kept in flat
/// arrays, because guidance asks about every drone ten times a second.
/// </summary>
internal sealed class Area
{
    private readonly Part[] parts;

    public Area(IEnumerable<IReadOnlyList<Vec2>> rings, double marginM)
    {
        // A mitred corner has one vertex, not an arc of them, and is never nearer than the margin.
        var mitred = new BufferParameters { JoinStyle = JoinStyle.Mitre, MitreLimit = 2 };
        var grown = rings.Select(ring => Rings.Filled(ring).Buffer(marginM, mitred)).ToList();
        parts =
            grown.Count == 0
                ? []
                :
                [
                    .. PolygonExtracter
                        .GetPolygons(UnaryUnionOp.Union(grown))
                        .Where(p => !p.IsEmpty)
                        .Select(p => new Part((Polygon)p)),
                ];
    }

    public bool IsEmpty => parts.Length == 0;

    /// <summary>
    /// The convex corners, each with its two neighbours. A shortest path round the area turns only at these.
    /// </summary>
    public IEnumerable<(Vec2 Before, Vec2 At, Vec2 After)> Corners => parts.SelectMany(part => part.Corners);

    public bool Contains(Vec2 point) => PartAt(point) is not null;

    public bool EdgeCrosses(Segment segment)
    {
        foreach (var part in parts)
        {
            if (!part.MayTouch(segment.From, segment.To))
                continue;
            foreach (var edge in part.Edges)
            {
                if (segment.Crosses(edge))
                    return true;
            }
        }
        return false;
    }

    /// <summary>Whether any edge of the area crosses a triangle or lies inside it.</summary>
    public bool EdgeMeets(Vec2 a, Vec2 b, Vec2 c)
    {
        if (EdgeCrosses(new Segment(a, b)) || EdgeCrosses(new Segment(b, c)) || EdgeCrosses(new Segment(c, a)))
            return true;
        foreach (var part in parts)
        {
            var at = part.Edges[0].From;
            var (ab, bc, ca) = ((b - a).Cross(at - a), (c - b).Cross(at - b), (a - c).Cross(at - c));
            if ((ab > 0 && bc > 0 && ca > 0) || (ab < 0 && bc < 0 && ca < 0))
                return true;
        }
        return false;
    }

    /// <summary>The nearest place that is not inside: the point itself, or one just over the nearest edge.</summary>
    public Vec2 Outside(Vec2 point)
    {
        if (PartAt(point) is not { } part)
            return point;
        var nearest = part.Edges[0];
        foreach (var edge in part.Edges)
        {
            if (edge.DistanceSquaredTo(point) < nearest.DistanceSquaredTo(point))
                nearest = edge;
        }
        var along = (nearest.To - nearest.From).Unit;
        return nearest.NearestTo(point) + (new Vec2(-along.Y, along.X) * 1e-3);
    }

    private Part? PartAt(Vec2 point)
    {
        foreach (var part in parts)
        {
            if (part.MayTouch(point, point) && part.Contains(point))
                return part;
        }
        return null;
    }

    private sealed class Part
    {
        private readonly Envelope box;

        public Part(Polygon polygon)
        {
            // In normal form the inside lies to the right of every edge, of the shell and of the holes.
            polygon.Normalize();
            box = polygon.EnvelopeInternal;
            var rings = polygon
                .Holes.Prepend(polygon.Shell)
                .Select(ring => ring.Coordinates[..^1].Select(c => new Vec2(c.X, c.Y)).ToArray());
            var turns = rings
                .SelectMany(r =>
                    r.Select(
                        (at, i) => (Before: r[(i + r.Length - 1) % r.Length], At: at, After: r[(i + 1) % r.Length])
                    )
                )
                .ToList();
            Edges = [.. turns.Select(turn => new Segment(turn.At, turn.After))];
            Corners = [.. turns.Where(turn => (turn.At - turn.Before).Cross(turn.After - turn.At) < 0)];
        }

        public Segment[] Edges { get; }

        public (Vec2 Before, Vec2 At, Vec2 After)[] Corners { get; }

        public bool MayTouch(Vec2 a, Vec2 b) =>
            (a.X >= box.MinX || b.X >= box.MinX)
            && (a.X <= box.MaxX || b.X <= box.MaxX)
            && (a.Y >= box.MinY || b.Y >= box.MinY)
            && (a.Y <= box.MaxY || b.Y <= box.MaxY);

        public bool Contains(Vec2 point)
        {
            var inside = false;
            foreach (var (a, b) in Edges)
            {
                inside ^=
                    (a.Y > point.Y) != (b.Y > point.Y) && point.X < a.X + ((point.Y - a.Y) * (b.X - a.X) / (b.Y - a.Y));
            }

            return inside;
        }
    }
}
