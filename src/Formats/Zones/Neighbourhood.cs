using NetTopologySuite.Geometries;
using NetTopologySuite.Operation.Buffer;
using NetTopologySuite.Simplify;
using SwarmControl.Engine.Geometry;
using Shape = NetTopologySuite.Geometries.Geometry;

namespace SwarmControl.Formats.Zones;

/// <summary>
/// The square round the base that a drone can reach on one battery. It clips zones to that square and converts them to
/// local metres.
/// </summary>
internal sealed class Neighbourhood(LocalFrame frame, Vec2 home, double reachM)
{
    /// <summary>Just under the length of any degree of latitude, so that the clipping box is never too small.</summary>
    private const double MetresPerDegree = 110_000;

    /// <summary>About 500 m. Longer edges are split, since a straight line in degrees is curved in metres.</summary>
    private const double LongestEdgeDeg = 0.005;

    /// <summary>A shape with more corners is simplified, since routing time grows with their number.</summary>
    private const int MostCorners = 60;

    private readonly GeoPoint centre = frame.ToGeo(home.AtHeight(0));

    /// <summary>The part of a zone that is within reach, which may be empty.</summary>
    /// <param name="isKeepIn">
    /// Curves are approximated on the safe side: outwards for a no-fly zone, and inwards for a keep-in fence.
    /// </param>
    public Shape Cut(Zone zone, bool isKeepIn)
    {
        if (zone.RadiusM is { } radiusM)
        {
            return Circle(zone.Rings[0][0], radiusM, isKeepIn)
                .Intersection(Rings.Box(home - new Vec2(reachM, reachM), home + new Vec2(reachM, reachM)));
        }
        // The local frame folds far places onto near ones, so the cut is made in degrees.
        var half =
            new Vec2(1 / Math.Max(0.01, Math.Cos(double.DegreesToRadians(centre.LatDeg))), 1)
            * (reachM / MetresPerDegree);
        var middle = new Vec2(centre.LonDeg, centre.LatDeg);
        bool IsFar(Vec2[] ring) =>
            ring.All(at => at.X < middle.X - half.X)
            || ring.All(at => at.X > middle.X + half.X)
            || ring.All(at => at.Y < middle.Y - half.Y)
            || ring.All(at => at.Y > middle.Y + half.Y);
        var rings = zone.Rings.Select(Unwrapped).ToList();
        if (rings.TrueForAll(IsFar))
            return Polygon.Empty;

        // Real files list holes before their outlines, and separate areas as holes.
        var shapes = rings.Where(ring => !IsFar(ring)).Select(Filled).OrderByDescending(shape => shape.Area).ToList();
        var near = shapes
            .Skip(1)
            .Aggregate(shapes[0], (shape, ring) =>
                ring.Difference(shape).Area > ring.Area / 2 ? shape.Union(ring) : shape.Difference(ring)
            );
        var parts = near.Intersection(Rings.Box(middle - half, middle + half));
        var local = NetTopologySuite.Densify.Densifier.Densify(parts, LongestEdgeDeg).Copy();
        local.Apply(new ToLocalFilter(frame));
        local.GeometryChanged();
        // Densifying put corners on straight edges, which only a long edge needs.
        return Simplified(TopologyPreservingSimplifier.Simplify(local.Buffer(0), 0.02), isKeepIn);
    }

    private static Shape Filled(Vec2[] ring) => Rings.Filled(ring).Buffer(0);

    /// <summary>
    /// Removes corners to make routing faster. The outline moves by up to 2 m at the base, and by more far from it.
    /// </summary>
    private Shape Simplified(Shape shape, bool isKeepIn)
    {
        if (shape.NumPoints <= MostCorners)
            return shape;
        var slackM = 1 + (shape.Boundary.Distance(new Point(home.X, home.Y)) / 200);
        var mitred = new BufferParameters { JoinStyle = JoinStyle.Mitre, MitreLimit = 2 };
        return TopologyPreservingSimplifier.Simplify(shape, slackM).Buffer(isKeepIn ? -slackM : slackM, mitred);
    }

    private Shape Circle(Vec2 middle, double radiusM, bool isKeepIn)
    {
        var at = new GeoPoint(middle.Y, middle.X, 0);
        if (frame.DistanceM(at) > radiusM + home.Length + (1.5 * reachM) + 10_000)
            return Polygon.Empty;
        var count = (int)Math.Clamp(Math.PI * Math.Sqrt(radiusM / 2), 12, MostCorners);
        var (own, outerM) = (new LocalFrame(at), isKeepIn ? radiusM : radiusM / Math.Cos(Math.PI / count));
        var corners = Enumerable
            .Range(0, count)
            .Select(i => Math.SinCos(2 * Math.PI * i / count))
            .Select(turn => new Vec3(turn.Cos, turn.Sin, 0) * outerM);
        return Rings.Filled([.. corners.Select(corner => frame.ToLocal(own.ToGeo(corner)).XY)]);
    }

    /// <summary>Longitudes that run on across the antimeridian, on the base's side of it.</summary>
    private Vec2[] Unwrapped(Vec2[] ring)
    {
        // A mask over the whole world has edges that go the long way round.
        if (ring.Max(at => at.Y) - ring.Min(at => at.Y) > 90)
            return ring;
        var whole = (Vec2[])ring.Clone();
        for (var i = 0; i < whole.Length; i++)
        {
            whole[i] = whole[i] with
            {
                X = whole[i].X - (360 * Math.Round((whole[i].X - (i == 0 ? centre.LonDeg : whole[i - 1].X)) / 360)),
            };
        }

        return whole;
    }

    private sealed class ToLocalFilter(LocalFrame frame) : ICoordinateSequenceFilter
    {
        public bool Done => false;

        public bool GeometryChanged => true;

        public void Filter(CoordinateSequence seq, int i)
        {
            var at = frame.ToLocal(new GeoPoint(seq.GetY(i), seq.GetX(i), 0));
            seq.SetX(i, at.X);
            seq.SetY(i, at.Y);
        }
    }
}
