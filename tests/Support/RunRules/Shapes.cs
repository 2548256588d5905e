using NetTopologySuite.Geometries;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Tests.Support.RunRules;

/// <summary>Rings and places as NetTopologySuite's types, so that no test of the engine's decides a rule.</summary>
internal static class Shapes
{
    public static Polygon Polygon(IReadOnlyList<Vec2> ring) =>
        new(new LinearRing([.. ring.Append(ring[0]).Select(at => new Coordinate(at.X, at.Y))]));

    public static Point Point(Vec2 at) => new(at.X, at.Y);

    public static LineString Line(Vec2 from, Vec2 to) => new([new(from.X, from.Y), new(to.X, to.Y)]);

    public static bool Contains(IReadOnlyList<Vec2> ring, Vec2 at) => Polygon(ring).Covers(Point(at));
}
