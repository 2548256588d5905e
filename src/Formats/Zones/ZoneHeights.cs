using NetTopologySuite.Geometries;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using Shape = NetTopologySuite.Geometries.Geometry;

namespace SwarmControl.Formats.Zones;

/// <summary>
/// Decides whether a zone's altitude range overlaps the fleet's. If it does, or the two cannot be compared, the zone is
/// avoided at every height.
/// </summary>
internal sealed class ZoneHeights(Scenario scenario, List<string> notes)
{
    /// <summary>Sea level is nowhere further than this from the ellipsoid.</summary>
    private const double GeoidM = 110;

    private readonly double lowestM = scenario.Terrain.LowestM;

    /// <summary>
    /// The scenario's own limit, lowered so that a failsafe also stays under the zones that the fleet flies under.
    /// </summary>
    public double? MaxReturnAltM { get; private set; } = scenario.Airspace.MaxReturnAltM;

    public bool Bars(Zone zone, Shape shape)
    {
        var (air, home) = (scenario.Airspace, scenario.Bases[0]);
        if (FloorM(zone) is { } floorM && floorM >= air.MaxAltM)
        {
            // A failsafe flies level, so it is nearest to a floor that follows the ground where the ground is lowest.
            var capM = Math.Clamp(
                floorM + (zone.Floor!.Value.Above == Datum.Ground ? LowestUnderM(shape) : scenario.Terrain.HighestM),
                1,
                10_000
            );
            if (!(capM >= MaxReturnAltM))
            {
                MaxReturnAltM = capM;
                notes.Add(
                    $"{zone.Label} starts {floorM:0} m up: "
                        + $"drones fly under it, and airspace.max_return_alt_m is {capM:0} m"
                );
            }
            return false;
        }
        if (
            OverGroundM(zone.Ceiling, lowestM, GeoidM) is { } topM
            && topM < air.MinAltM
            && shape.Distance(new Point(home.X, home.Y)) > Pads.FieldRadiusM(scenario)
        )
        {
            notes.Add($"{zone.Label} ends {Math.Max(0, topM):0} m up, below airspace.min_alt_m: drones fly over it");
            return false;
        }
        if (Advice(zone) is { Length: > 0 } advice)
            notes.Add($"{zone.Label} is avoided at every height{advice}");
        return true;
    }

    /// <summary>How a barred zone might be flown under, as the end of a sentence.</summary>
    public string Advice(Zone zone) =>
        FloorM(zone) switch
        {
            >= 1 and var floorM =>
                $"; it starts {floorM:0} m up, so an airspace.max_alt_m of {Math.Floor(floorM)} would pass under it",
            null when zone.Floor is not null => "; its heights are above sea level, and origin.alt_m is not given",
            _ => "",
        };

    private double LowestUnderM(Shape shape)
    {
        // Bilinear ground is lowest in a box at a grid point, at a corner, or where a side crosses a grid line.
        var (ground, box) = (scenario.Terrain, shape.EnvelopeInternal);
        if (ground.IsFlat)
            return lowestM;
        List<double> Lines(double first, int count, double least, double most) =>
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(i => first + (i * ground.StepM))
                    .Where(at => at > least && at < most),
                least,
                most,
            ];
        var xs = Lines(ground.SouthWest.X, ground.Rows[0].Length, box.MinX, box.MaxX);
        return Lines(ground.SouthWest.Y, ground.Rows.Count, box.MinY, box.MaxY)
            .Min(y => xs.Min(x => ground.HeightM(new Vec2(x, y))));
    }

    private double? FloorM(Zone zone) => OverGroundM(zone.Floor, scenario.Terrain.HighestM, -GeoidM);

    private double? OverGroundM(HeightLimit? limit, double groundM, double geoidM) =>
        limit?.Above switch
        {
            Datum.Ground => limit.Value.Metres,
            Datum.SeaLevel => limit.Value.Metres - scenario.Origin?.AmslM - groundM,
            Datum.Ellipsoid => limit.Value.Metres + geoidM - scenario.Origin?.AmslM - groundM,
            _ => null,
        };
}
