using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// Relays must cover each sensor's current and predicted positions. These are the discs that they must be in.
/// </summary>
internal sealed class CoverageDemands
{
    /// <summary>Stands in for a footprint without limit, and keeps the arithmetic finite.</summary>
    private const double WidestM = 1e5;

    private readonly Site site;
    private readonly LayoutParameters parameters;
    private readonly EnergyEstimator energy;
    private readonly CoverageDisc?[] ahead;

    public CoverageDemands(Site site, EnergyEstimator energy, SensorView?[] sensors, LayoutParameters parameters)
    {
        (this.site, this.energy, this.parameters) = (site, energy, parameters);
        (ahead, Exclusions) = (new CoverageDisc?[sensors.Length], new Cause?[sensors.Length]);
        for (var i = 0; i < sensors.Length; i++)
        {
            if (sensors[i] is { } sensor)
                Place(i, sensor);
            else
                Exclusions[i] = Cause.NoFix;
        }
    }

    public int Count => ahead.Length;

    /// <summary>For each sensor, why no number of drones could serve it, where that is plain without a route.</summary>
    public Cause?[] Exclusions { get; }

    /// <summary>The disc round where a sensor that is not excluded is heading.</summary>
    public CoverageDisc Ahead(int sensor) => ahead[sensor]!.Value;

    /// <summary>
    /// The disc round where a sensor that is not excluded is. It need not be the same station that stands in both.
    /// </summary>
    public CoverageDisc Now(int sensor) => Ahead(sensor) with { Aim = Ahead(sensor).Now };

    /// <summary>Why no drone can fly to a sensor, if none can.</summary>
    public Cause? Obstacle(int sensor)
    {
        var disc = Now(sensor);
        var metres = energy.FromHomeM(energy.Zones.Router.Buffer.Outside(disc.Now));
        if (double.IsInfinity(metres))
            return Cause.NoRoute;
        return metres - disc.RadiusM(HysteresisMargin.Admit) > energy.RangeM ? Cause.OutOfRange : null;
    }

    private void Place(int i, SensorView sensor)
    {
        var coverM = Math.Min(site.Ranges.FootprintM, WidestM);
        var slipM =
            sensor.ErrorM
            + site.Margins.TrackingM
            + site.Ranges.SpareRangeM
            + ((1 + sensor.Velocity.Length) * (site.StepS + 1));
        var hardM = Math.Max(coverM * parameters.LeastFootprintShare, coverM - slipM);
        var (depthM, awayM) = (DepthM(sensor.At), sensor.At.DistanceTo(energy.Home));
        if (energy.RangeM < 0 || awayM - hardM > energy.RangeM)
        {
            Exclusions[i] = Cause.OutOfRange;
            return;
        }
        if (IsBeyondHops(sensor.At, hardM))
        {
            Exclusions[i] = Cause.TooManyHops;
            return;
        }
        if (depthM + 1 > hardM)
        {
            Exclusions[i] = Cause.InZone;
            return;
        }

        var leadS = Math.Min(
            parameters.LongestLeadS,
            energy.SpareEtaS(energy.FromHomeM(energy.Zones.Router.Buffer.Outside(sensor.At)))
        );
        var aim = sensor.After(leadS).Within(sensor.At, parameters.LongestLeadRadii * hardM);
        var leastM = Math.Max(hardM / 2, Math.Min(hardM, depthM + parameters.ZoneRoomM));
        if (DepthM(aim) > leastM || aim.DistanceTo(energy.Home) - leastM > energy.RangeM || IsBeyondHops(aim, leastM))
            aim = sensor.At;
        ahead[i] = new CoverageDisc(i, sensor.At, aim, hardM, leastM, site.Scenario.Sensors[i].Priority);
    }

    private bool IsBeyondHops(Vec2 at, double radiusM) =>
        site.Mesh is { MaxHops: not null, MostRelays: var relays }
        && (
            relays == 0
            || site.Scenario.Bases.All(home => home.XY.DistanceTo(at) - radiusM > relays * site.Ranges.LinkM())
        );

    private double DepthM(Vec2 at) => energy.Zones.Router.Buffer.Outside(at).DistanceTo(at);
}
