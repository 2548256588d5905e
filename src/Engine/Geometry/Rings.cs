using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using Shape = NetTopologySuite.Geometries.Geometry;

namespace SwarmControl.Engine.Geometry;

/// <summary>
/// Converts between NetTopologySuite's shapes and rings without holes, which are all that an autopilot's fence can
/// hold.
/// </summary>
internal static class Rings
{
    /// <summary>Half the side of the box that stands for everywhere. It is further than any drone flies.</summary>
    private const double FarM = 300_000;

    public static Shape Filled(IReadOnlyList<Vec2> ring) =>
        GeometryFixer.Fix(new Polygon(new LinearRing([.. ring.Append(ring[0]).Select(p => new Coordinate(p.X, p.Y))])));

    public static Shape Box(Vec2 low, Vec2 high) =>
        GeometryFactory.Default.ToGeometry(new Envelope(low.X, high.X, low.Y, high.Y));

    public static Vec2[] Corners(LineString ring) =>
        [.. ring.Coordinates[..^1].Select(corner => new Vec2(corner.X, corner.Y))];

    public static IEnumerable<Polygon> Parts(Shape shape) =>
        PolygonExtracter.GetPolygons(shape).Cast<Polygon>().Where(part => part.Area > 0.01);

    public static IEnumerable<Vec2[]> Outside(IReadOnlyList<Vec2> ring) =>
        Of(Box(new Vec2(-FarM, -FarM), new Vec2(FarM, FarM)).Difference(Filled(ring)));

    /// <summary>Rings that together cover a shape. One with a hole is cut in two through it.</summary>
    public static IEnumerable<Vec2[]> Of(Shape shape) =>
        Parts(shape)
            .SelectMany(part =>
            {
                if (part.Holes.Select(hole => new Polygon(hole)).FirstOrDefault(hole => hole.Area > 1) is not { } hole)
                    return [Corners(part.Shell)];
                var (box, x) = (part.EnvelopeInternal, hole.InteriorPoint.X);
                var west = Box(new Vec2(box.MinX - 1, box.MinY - 1), new Vec2(x, box.MaxY + 1));
                return Of(part.Intersection(west)).Concat(Of(part.Difference(west)));
            });
}
