using NetTopologySuite.Geometries;
using NetTopologySuite.Operation.Distance;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Scenarios;
using ConvexHull = NetTopologySuite.Algorithm.ConvexHull;
using Shape = NetTopologySuite.Geometries.Geometry;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// Where a flight's drones can be expected: between the pads, the bases and the sensors' tracks, with the ways round
/// zones and room to pass each other. A planner may go further, to a ridge or after a live sensor.
/// </summary>
internal sealed class WorkingArea
{
    /// <summary>The ground is sampled on a grid of this many steps each way.</summary>
    private const int GroundSteps = 100;

    private readonly Shape shape;

    public WorkingArea(Scenario scenario, Site site)
    {
        var endS = scenario.Run.DurationS;
        var tracks = scenario.Sensors.SelectMany(sensor =>
            sensor
                .Track.Points.Where(point => point.TimeS > 0 && point.TimeS < endS)
                .Select(point => point.At)
                .Concat([sensor.Track.At(0), sensor.Track.At(endS)])
        );
        var ends = Hull([.. tracks, .. site.Pads.Concat(scenario.Bases).Select(at => at.XY)])
            .Coordinates.Select(corner => new Vec2(corner.X, corner.Y))
            .ToList();
        var detours = ends.SelectMany(end => site.Zones.Router.Find(site.Pads[0].XY, end)?.Points ?? []);
        shape = Hull([.. ends, .. detours]).Buffer(site.ClearanceM);
        foreach (var zone in scenario.Airspace.Barred)
            shape = shape.Difference(Rings.Filled(zone).Buffer(Router.FenceM));

        var heights = scenario.Terrain.IsFlat ? [0] : Samples().Select(scenario.Terrain.HeightM).ToList();
        (LowestGroundM, HighestGroundM) = (heights.DefaultIfEmpty().Min(), heights.DefaultIfEmpty().Max());
    }

    /// <summary>Above the origin.</summary>
    public double LowestGroundM { get; }

    /// <summary>Above the origin.</summary>
    public double HighestGroundM { get; }

    /// <summary>The share that a fence bars, and the nearest such place to a pad. Null if it bars none.</summary>
    public (double Share, Vec2 Nearest)? BarredBy(FenceArea area, Vec2 pad)
    {
        var barred = area.KeepsIn
            ? shape.Difference(Rings.Filled(area.Ring))
            : shape.Intersection(Rings.Filled(area.Ring));
        if (!Rings.Parts(barred).Any())
            return null;
        var nearest = DistanceOp.NearestPoints(barred, new Point(pad.X, pad.Y))[0];
        return (barred.Area / shape.Area, new Vec2(nearest.X, nearest.Y));
    }

    private static Shape Hull(IEnumerable<Vec2> places) =>
        new ConvexHull([.. places.Select(at => new Coordinate(at.X, at.Y))], GeometryFactory.Default).GetConvexHull();

    private IEnumerable<Vec2> Samples()
    {
        var (box, steps) = (shape.EnvelopeInternal, Enumerable.Range(0, GroundSteps + 1));
        var inside = new Area(Rings.Of(shape), 0);
        return steps
            .SelectMany(x =>
                steps.Select(y => new Vec2(
                    box.MinX + (box.Width * x / GroundSteps),
                    box.MinY + (box.Height * y / GroundSteps)
                ))
            )
            .Where(inside.Contains)
            .Concat(shape.Coordinates.Select(corner => new Vec2(corner.X, corner.Y)));
    }
}
