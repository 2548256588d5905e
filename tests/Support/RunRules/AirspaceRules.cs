using NetTopologySuite.Geometries.Prepared;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Tests.Support.RunRules;

/// <summary>Where a drone may be: the pads, the altitude band above the ground, the zones and the fence.</summary>
internal sealed class AirspaceRules
{
    private const double HeightToleranceM = 2 * Rules.RoundingM;

    private readonly Scenario scenario;
    private readonly double padFieldM;
    private readonly List<(Boundary Boundary, double FromS)> zones;
    private readonly Boundary? fence;

    public AirspaceRules(Scenario scenario)
    {
        var air = scenario.Airspace;
        this.scenario = scenario;
        padFieldM = air.SeparationM * ((2 * Math.Sqrt(scenario.Fleet.Drones.Count)) + 2);
        var cutM = scenario.Fleet.Drones.Max(MotionRules.CornerCutM);
        zones =
        [
            .. air.NoFly.Select(ring => (new Boundary(ring, -cutM), 0.0)),
            .. scenario.Faults.OfType<NewZone>().Select(z => (new Boundary(z.Ring, -cutM), z.AtS + z.NoticeS)),
        ];
        fence = air.KeepIn is { } keepIn ? new Boundary(keepIn, cutM) : null;
    }

    public IEnumerable<Violation> Broken(int drone, List<DroneSample> path)
    {
        var air = scenario.Airspace;
        foreach (var (t, sample) in path.Index())
        {
            var (at, before) = (sample.At.XY, path[Math.Max(0, t - 1)].At.XY);
            var heightM = sample.At.Z - scenario.Terrain.HeightM(at);
            var isOverPads = at.DistanceTo(scenario.Bases[0].XY) <= padFieldM;
            if (sample.State == DroneState.Ground && !(isOverPads && Math.Abs(heightM) <= Rules.RoundingM))
                yield return new(Rule.OnGroundOnlyAtPads, t, $"parked at {at}, {heightM} m up", drone);
            if (sample.State == DroneState.Flying && heightM < (isOverPads ? 0 : air.MinAltM) - HeightToleranceM)
                yield return new(Rule.Floor, t, $"{heightM} m above the ground", drone);
            if (heightM > air.MaxAltM + HeightToleranceM)
                yield return new(Rule.Ceiling, t, $"{heightM} m above the ground", drone);
            if (zones.Count == 0 && fence is null)
                continue;

            var (point, step) = (Shapes.Point(at), at == before ? null : Shapes.Line(before, at));
            foreach (var (zone, fromS) in zones)
            {
                var crosses = t - 1 >= fromS && step is not null && zone.ForSteps.Intersects(step);
                if (crosses || (t >= fromS && zone.Exact.Contains(point)))
                    yield return new(Rule.NoFlyZone, t, $"in a zone between {before} and {at}", drone);
            }
            if (fence is not null && !(fence.Exact.Covers(point) && (step is null || fence.ForSteps.Covers(step))))
                yield return new(Rule.KeepInFence, t, $"outside the fence between {before} and {at}", drone);
        }
    }

    /// <param name="offsetM">Allows for the corner that the straight line between two frames cuts.</param>
    private sealed class Boundary(IReadOnlyList<Vec2> ring, double offsetM)
    {
        public IPreparedGeometry Exact { get; } = PreparedGeometryFactory.Prepare(Shapes.Polygon(ring));

        public IPreparedGeometry ForSteps { get; } =
            PreparedGeometryFactory.Prepare(Shapes.Polygon(ring).Buffer(offsetM));
    }
}
