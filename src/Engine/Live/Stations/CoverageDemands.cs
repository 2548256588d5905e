using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>What each sensor asks of the layout at one instant.</summary>
internal sealed class CoverageDemands
{
    private const double LongestLeadS = 90;

    private readonly Site site;
    private readonly EnergyEstimator energy;
    private readonly CoverageDisc?[] ahead;

    public CoverageDemands(Site site, EnergyEstimator energy, SensorView?[] sensors)
    {
        (this.site, this.energy) = (site, energy);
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

    /// <summary>The disc round where an unbarred sensor is heading.</summary>
    public CoverageDisc Ahead(int sensor) => ahead[sensor]!.Value;

    /// <summary>
    /// The disc round where an unbarred sensor is. It need not be the same station that stands in both.
    /// </summary>
    public CoverageDisc Now(int sensor) => Ahead(sensor) with { Aim = Ahead(sensor).Now };

    /// <summary>Why no drone can fly to a sensor, if none can.</summary>
    public Cause? Obstacle(int sensor)
    {
        var disc = Now(sensor);
        var metres = energy.FromHomeM(site.Router.Buffer.Outside(disc.Now));
        if (double.IsInfinity(metres))
            return Cause.NoRoute;
        return metres - disc.RadiusM(HysteresisMargin.Admit) > energy.RangeM ? Cause.OutOfRange : null;
    }

    private void Place(int i, SensorView sensor)
    {
        var coverM = Math.Min(site.FootprintM, 1e5);
        var slipM =
            sensor.ErrorM
            + site.Margins.TrackingM
            + site.SpareRangeM
            + ((1 + sensor.Velocity.Length) * (site.StepS + 1));
        var hardM = Math.Max(coverM / 4, coverM - slipM);
        var (depthM, awayM) = (DepthM(sensor.At), sensor.At.DistanceTo(energy.Home));
        if (energy.RangeM < 0 || awayM - hardM > energy.RangeM)
        {
            Exclusions[i] = Cause.OutOfRange;
            return;
        }
        if (depthM + 1 > hardM)
        {
            Exclusions[i] = Cause.InZone;
            return;
        }

        var leadS = Math.Min(LongestLeadS, energy.SpareEtaS(energy.FromHomeM(site.Router.Buffer.Outside(sensor.At))));
        var aim = sensor.After(leadS).Within(sensor.At, 1.2 * hardM);
        var leastM = Math.Max(hardM / 2, Math.Min(hardM, depthM + 5));
        if (DepthM(aim) > leastM || aim.DistanceTo(energy.Home) - leastM > energy.RangeM)
            aim = sensor.At;
        ahead[i] = new CoverageDisc(i, sensor.At, aim, hardM, leastM, site.Scenario.Sensors[i].Priority);
    }

    private double DepthM(Vec2 at) => site.Router.Buffer.Outside(at).DistanceTo(at);
}
