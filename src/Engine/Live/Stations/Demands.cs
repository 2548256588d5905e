using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>What each sensor asks of the layout at one instant.</summary>
internal sealed class Demands
{
    private const double LongestLeadS = 90;

    private readonly Site site;
    private readonly Trips trips;
    private readonly Disc?[] ahead;

    public Demands(Site site, Trips trips, SensorView?[] sensors)
    {
        (this.site, this.trips) = (site, trips);
        (ahead, Bars) = (new Disc?[sensors.Length], new Cause?[sensors.Length]);
        for (var i = 0; i < sensors.Length; i++)
        {
            if (sensors[i] is { } sensor)
                Place(i, sensor);
            else
                Bars[i] = Cause.NoFix;
        }
    }

    public int Count => ahead.Length;

    /// <summary>For each sensor, why no number of drones could serve it, where that is plain without a route.</summary>
    public Cause?[] Bars { get; }

    /// <summary>The disc round where an unbarred sensor is heading.</summary>
    public Disc Ahead(int sensor) => ahead[sensor]!.Value;

    /// <summary>The disc round where an unbarred sensor is. It need not be the same station that stands in both.</summary>
    public Disc Now(int sensor) => Ahead(sensor) with { Aim = Ahead(sensor).Now };

    /// <summary>Why no drone can fly to a sensor, if none can.</summary>
    public Cause? Obstacle(int sensor)
    {
        var disc = Now(sensor);
        var metres = trips.FromHomeM(site.Router.Berth.Outside(disc.Now));
        if (double.IsInfinity(metres))
            return Cause.NoRoute;
        return metres - disc.RadiusM(Comfort.Admit) > trips.RangeM ? Cause.OutOfRange : null;
    }

    private void Place(int i, SensorView sensor)
    {
        var coverM = Math.Min(site.CoverM, 1e5);
        var slipM =
            sensor.ErrorM + site.Margins.TrackingM + site.RoomM + ((1 + sensor.Velocity.Length) * (site.StepS + 1));
        var hardM = Math.Max(coverM / 4, coverM - slipM);
        var (depthM, awayM) = (DepthM(sensor.At), sensor.At.DistanceTo(trips.Home));
        if (trips.RangeM < 0 || awayM - hardM > trips.RangeM)
        {
            Bars[i] = Cause.OutOfRange;
            return;
        }
        if (depthM + 1 > hardM)
        {
            Bars[i] = Cause.InZone;
            return;
        }

        var leadS = Math.Min(LongestLeadS, trips.SpareEtaS(trips.FromHomeM(site.Router.Berth.Outside(sensor.At))));
        var aim = sensor.After(leadS).Within(sensor.At, 1.2 * hardM);
        var leastM = Math.Max(hardM / 2, Math.Min(hardM, depthM + 5));
        if (DepthM(aim) > leastM || aim.DistanceTo(trips.Home) - leastM > trips.RangeM)
            aim = sensor.At;
        ahead[i] = new Disc(i, sensor.At, aim, hardM, leastM, site.Scenario.Sensors[i].Priority);
    }

    private double DepthM(Vec2 at) => site.Router.Berth.Outside(at).DistanceTo(at);
}
