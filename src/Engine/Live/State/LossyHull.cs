using NetTopologySuite.Geometries;
using SwarmControl.Engine.Geometry;
using Shape = NetTopologySuite.Geometries.Geometry;

namespace SwarmControl.Engine.Live.State;

/// <summary>
/// How far a region of loss may extend beyond the places where it was measured: to any place that a straight edge could
/// still part, with them, from all the quiet places. A drone that crosses an unknown edge is stranded, so such ground
/// is not counted on.
/// </summary>
internal sealed class LossyHull
{
    /// <summary>The edge is known to about this distance, since a radio moves that far between surveys.</summary>
    private const double EdgeM = 30;

    /// <summary>
    /// A region may go on for this multiple of the width that has been measured. A small one stays small.
    /// </summary>
    private const double ReachWidths = 2;

    private readonly Area grown,
        shrunk,
        quietHull;
    private readonly Vec2[] corners,
        quiet;
    private readonly double reachM;

    public LossyHull(IEnumerable<Vec2> lossy, IEnumerable<Vec2> quiet)
    {
        var hull = HullOf(lossy);
        (grown, shrunk) = (Grown(hull, EdgeM), Grown(hull, -EdgeM));
        corners = [.. hull.Coordinates.Select(corner => new Vec2(corner.X, corner.Y))];
        reachM = Math.Min(RegionalLoss.ReachM, ReachWidths * corners.Max(a => corners.Max(a.DistanceTo)));
        this.quiet = [.. quiet.Where(at => !grown.Contains(at))];
        quietHull = Grown(HullOf(this.quiet), 1);
    }

    /// <summary>Whether a place lies between lossy ones, or at their edge.</summary>
    public bool Touches(Vec2 at) => grown.Contains(at);

    /// <summary>Whether it lies well between them.</summary>
    public bool Surrounds(Vec2 at) => shrunk.Contains(at);

    /// <summary>Whether the region may reach a place outside it.</summary>
    public bool MayReach(Vec2 at)
    {
        if (quietHull.Contains(at) || !Array.Exists(corners, corner => corner.DistanceTo(at) <= reachM))
            return false;
        var (left, right) = (corners[0], corners[0]);
        foreach (var corner in corners)
        {
            left = (left - at).Cross(corner - at) > 0 ? corner : left;
            right = (right - at).Cross(corner - at) < 0 ? corner : right;
        }
        return !quietHull.EdgeMeets(at, left, right) && !Array.Exists(quiet, place => place.DistanceTo(at) < EdgeM);
    }

    private static Shape HullOf(IEnumerable<Vec2> places) =>
        GeometryFactory
            .Default.CreateMultiPointFromCoords([.. places.Select(at => new Coordinate(at.X, at.Y))])
            .ConvexHull();

    private static Area Grown(Shape hull, double marginM) => new(Rings.Of(hull.Buffer(marginM, 2)), 0);
}
