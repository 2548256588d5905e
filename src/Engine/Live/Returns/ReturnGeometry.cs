using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.Returns;

/// <summary>
/// The distances and heights of a site's return routes, and the test of a leg against its altitude band.
/// </summary>
internal sealed class ReturnGeometry
{
    /// <summary>
    /// Routes are laid this much further from other drones' air than the rule asks, so that a drone can follow its own
    /// without being stopped for small errors.
    /// </summary>
    public const double LayingMarginM = 1;

    /// <summary>The ground under a leg is sampled this often.</summary>
    private const double SampleM = 6;

    /// <summary>Covers the ground between samples, where its slope changes by up to 35 degrees.</summary>
    private const double UnsampledM = 1;

    /// <summary>Over terrain the lowest level is this much higher, so that straight legs clear most bumps.</summary>
    private const double BumpM = 6;

    /// <summary>Over terrain, levels are this many times further apart, since a slope brings them closer.</summary>
    private const double SlopeAllowance = 1.2;

    /// <summary>
    /// Drones that charge work at the floor and move in a lane over it. Routes are this far above the floor.
    /// </summary>
    private const double ChargerClearances = 2.3;

    /// <summary>More levels than this add little room, and lengthen the search.</summary>
    private const int MostLevels = 7;

    /// <summary>
    /// Waypoints are about as far apart as the band is deep, within these bounds. Joining legs are then steep, so they
    /// take little air, and a route of some kilometres still fits in an autopilot.
    /// </summary>
    private const double ShortestLegM = 50,
        LongestLegM = 100;

    private readonly Site site;
    private readonly double lowestM,
        highestM;

    public ReturnGeometry(Site site)
    {
        (this.site, var air, var isFlat) = (site, site.Scenario.Airspace, site.Terrain.IsFlat);
        ErrorM = Math.Max(site.Margins.RouteErrorM, site.Margins.TrackingM);
        ClearanceM = air.SeparationM + (2 * ErrorM);
        var insetM = site.Margins.TrackingM + (isFlat ? 0 : UnsampledM);
        (lowestM, highestM) = (
            Math.Min(site.Band.FloorM, air.MinAltM + insetM),
            Math.Max(site.Band.CeilingM, air.MaxAltM - insetM)
        );
        var firstM = Math.Min(
            air.MinAltM + ErrorM + (isFlat ? 0 : UnsampledM + BumpM),
            (air.MinAltM + air.MaxAltM) / 2
        );
        var gapM = (ClearanceM + (1.1 * LayingMarginM)) * (isFlat ? 1 : SlopeAllowance);
        var count = 1 + (int)Math.Max(0, (air.MaxAltM - ErrorM - firstM) / gapM);

        // Routes keep to the side of the band that is away from the stations, or just over drones that charge.
        var isAbove = site.Band.StationM - air.MinAltM < air.MaxAltM - site.Band.StationM;
        var levelsM = Enumerable.Range(0, count).Select(level => firstM + (level * gapM));
        var overChargersM = levelsM.Where(heightM => heightM >= site.Band.FloorM + (ChargerClearances * ClearanceM));
        levelsM =
            site.Scenario.Charging is not null && overChargersM.Any() ? overChargersM
            : isAbove ? levelsM.Reverse()
            : levelsM;
        LevelsM = [.. levelsM.Take(MostLevels)];
        LegM = Math.Clamp(air.MaxAltM - air.MinAltM, ShortestLegM, LongestLegM);
    }

    /// <summary>How far a drone may be from the air that is reserved for it.</summary>
    public double ErrorM { get; }

    /// <summary>The distance between the air of any two drones.</summary>
    public double ClearanceM { get; }

    /// <summary>The heights above the ground that waypoints use, with the preferred one first.</summary>
    public IReadOnlyList<double> LevelsM { get; }

    /// <summary>
    /// The usual distance between waypoints, and the furthest over the ground that a drone joins its route.
    /// </summary>
    public double LegM { get; }

    /// <summary>
    /// How far a place is outside the altitude band. Over its own pad a drone may be as low as it likes.
    /// </summary>
    public double OutOfBandM(Vec3 at, Vec2 pad)
    {
        var heightM = site.Terrain.ToAgl(at).Z;
        var isOverPad = heightM < lowestM && at.XY.DistanceTo(pad) <= ErrorM + site.Margins.TrackingM;
        return isOverPad ? 0 : Math.Max(0, Math.Max(heightM - highestM, lowestM - heightM));
    }

    /// <summary>The furthest that a straight leg is outside the altitude band.</summary>
    public double OutOfBandM(Vec3 from, Vec3 to, Vec2 pad)
    {
        var steps =
            site.Terrain.IsFlat && Math.Min(from.Z, to.Z) >= lowestM
                ? 1
                : 1 + (int)(from.XY.DistanceTo(to.XY) / SampleM);
        var mostM = 0.0;
        for (var i = 0; i <= steps; i++)
            mostM = Math.Max(mostM, OutOfBandM(from.Lerp(to, (double)i / steps), pad));
        return mostM;
    }

    /// <summary>Whether a leg of a route stays in the band, even when it is flown with the usual error.</summary>
    public bool AdmitsLeg(Vec3 from, Vec3 to)
    {
        if (site.Terrain.IsFlat)
            return true;
        var (steps, roomM) = (1 + (int)(from.XY.DistanceTo(to.XY) / SampleM), ErrorM - site.Margins.TrackingM);
        for (var i = 1; i < steps; i++)
        {
            var heightM = site.Terrain.ToAgl(from.Lerp(to, (double)i / steps)).Z;
            if (
                heightM < Math.Min(lowestM + roomM, LevelsM[0] - UnsampledM)
                || heightM > Math.Max(highestM - roomM, LevelsM[0] + UnsampledM)
            )
            {
                return false;
            }
        }
        return true;
    }
}
