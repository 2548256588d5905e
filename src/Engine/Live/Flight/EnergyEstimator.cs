using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Returns;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.Flight;

/// <param name="StayS">How long the drone could then hover there before it must leave for home.</param>
internal readonly record struct Trip(double Metres, double Seconds, double Joules, double StayS);

/// <summary>What flights cost in time and battery. Every figure errs on the side of getting home.</summary>
internal sealed class EnergyEstimator
{
    /// <summary>A flight that cannot stay this long on station is not worth its launch.</summary>
    public const double ShortestStayS = 30;

    /// <summary>What a return route usually takes beyond the shortest way: its joining leg and its corners.</summary>
    private const double RouteDetourS = 30;

    private readonly Site site;
    private readonly bool hasRoutes;

    public EnergyEstimator(Site site)
    {
        (this.site, Zones, hasRoutes) = (site, site.Zones, site.Scenario.HasReturnRoutes);
        Home = site.Pads[0].XY;
        RangeM = site.Scenario.Fleet.Drones.Select((spec, i) => RangeOf(spec, site.Pads[i])).Max();
    }

    /// <summary>The zones that routes go round. Its owner keeps this up to date.</summary>
    public ZoneMap Zones { get; set; }

    public Vec2 Home { get; }

    /// <summary>
    /// The longest way from <see cref="Home"/> to a station that the best drone can hold. Negative if none can even
    /// take off.
    /// </summary>
    public double RangeM { get; }

    /// <summary>
    /// What a return without a route takes beyond the way itself: flying on outwards until the next plan, turning
    /// round, stopping, queueing over the pads and landing.
    /// </summary>
    public static double DirectDelayS(Site site, Drone spec) =>
        (2 * (site.StepS + site.Scenario.Run.PlanLatencyS))
        + (3 * spec.MaxSpeedMps / spec.MaxAccelMps2)
        + LandingQueue.AllowedS(site, spec)
        + site.Margins.LandS;

    /// <summary>The way from home to a place. Over terrain, it is the level distance that costs as much.</summary>
    public double FromHomeM(Vec2 to) =>
        LengthM(Home, to, site.Scenario.Fleet.Standard, site.Scenario.Fleet.Standard.MaxSpeedMps, withAscent: true);

    /// <summary>Roughly how long a spare takes from its pad to a place.</summary>
    public double SpareEtaS(Vec2 to) =>
        SpareEtaS(
            LengthM(Home, to, site.Scenario.Fleet.Standard, site.Scenario.Fleet.Standard.MaxSpeedMps, withAscent: false)
        );

    /// <summary>Roughly how long a spare takes from its pad to a station at some distance.</summary>
    public double SpareEtaS(double metres) =>
        OutS(site.Scenario.Fleet.Standard, metres, 0, site.Scenario.Fleet.Standard.MaxSpeedMps) + site.Margins.LaunchS;

    /// <summary>The flight to a station at the usual height.</summary>
    public Trip To(in DroneView drone, Vec2 station) => To(drone, station.AboveGround(site.Band.StationM));

    public Trip To(in DroneView drone, AglVec3 goal)
    {
        var station = goal.XY;
        var metres = LengthM(drone.At.XY, station, drone.Spec, drone.Spec.MaxSpeedMps, withAscent: false);
        var seconds =
            OutS(drone.Spec, metres, drone.At.Z, TopSpeedMps(drone, drone.At.XY, station))
            + (drone.IsGrounded ? site.Margins.LaunchS : 0);
        var joules = (OutJ(drone.Spec, seconds, drone.At.Z) + AscentJ(drone.At.XY, station, drone.Spec)) * drone.Drain;
        var homeJ = HomeJ(drone, goal);
        return new Trip(
            metres,
            seconds,
            joules,
            (drone.BatteryJ - drone.Spec.ReserveJ - joules - homeJ) / HoverW(drone)
        );
    }

    /// <summary>How long a drone can hover where it is before it must leave for home.</summary>
    public double SlackS(in DroneView drone) =>
        (drone.BatteryJ - drone.Spec.ReserveJ - Math.Max(drone.ReturnJ, HomeJ(drone, drone.At))) / HoverW(drone);

    private static double HoverW(in DroneView drone) => drone.Spec.Power.HoverW * drone.Drain;

    private static double CruiseW(Drone spec) => Math.Max(spec.Power.HoverW, spec.Power.Watts(spec.MaxSpeedMps));

    /// <summary>
    /// The level distance that takes as long as a route at some speed, or with its ascent as much energy.
    /// </summary>
    private double LengthM(Vec2 from, Vec2 to, Drone spec, double speedMps, bool withAscent)
    {
        if (site.Terrain.IsFlat)
            return Zones.Router.LengthM(from, to);
        if (Zones.Router.Find(from, to) is not { } route)
            return double.PositiveInfinity;
        var (seconds, ascentM) = spec.Over(site.Terrain).Along(route, speedMps);
        if (site.Margins.LegS > 0)
            seconds = Math.Max(seconds, LegsOverTerrain.Seconds(site, spec, route, speedMps));
        return speedMps * (seconds + (withAscent ? spec.Power.Airframe.WeightN * ascentM / CruiseW(spec) : 0));
    }

    private double AscentJ(Vec2 from, Vec2 to, Drone spec) =>
        !site.Terrain.IsFlat && Zones.Router.Find(from, to) is { } route
            ? spec.Power.Airframe.WeightN * spec.Over(site.Terrain).Along(route, spec.MaxSpeedMps).AscentM
            : 0;

    /// <summary>A way round zones is taken to be against the wind throughout.</summary>
    private double TopSpeedMps(in DroneView drone, Vec2 from, Vec2 to) =>
        drone.WindMps == default
            ? drone.Spec.MaxSpeedMps
            : TrajectoryGenerator.TopSpeedMps(
                drone.Spec,
                Zones.Router.IsClear(from, to) ? (to - from).Unit : drone.WindMps.Unit * -1,
                drone.WindMps
            );

    private double HomeJ(in DroneView drone, AglVec3 from)
    {
        var speed = hasRoutes
            ? ReturnEnergy.SpeedMps(drone.Spec, drone.WindMps)
            : Math.Min(drone.Spec.HomingSpeedMps, TopSpeedMps(drone, from.XY, drone.Pad.XY));
        var watts = drone.WindMps == default ? HomingW(drone.Spec, speed) : CruiseW(drone.Spec);
        return drone.Drain
            * HomeJ(
                drone.Spec,
                LengthM(from.XY, drone.Pad.XY, drone.Spec, speed, withAscent: true) / speed * watts,
                from.Z - drone.Pad.Z
            );
    }

    private double HomingW(Drone spec, double speedMps) =>
        site.Terrain.IsFlat && !hasRoutes ? spec.Power.Watts(speedMps) : CruiseW(spec);

    private double OutS(Drone spec, double metres, double fromAltM, double speedMps)
    {
        var columnS = Math.Max(0, site.Band.FloorM - fromAltM) / spec.MaxClimbMps;
        var climbS = Math.Abs(site.Band.StationM - Math.Max(site.Band.FloorM, fromAltM)) / spec.MaxClimbMps;
        var turnS = Math.Min(spec.MaxSpeedMps / spec.MaxAccelMps2, Math.Sqrt(metres / spec.MaxAccelMps2));
        // Over terrain the climb rate is shared with the slopes, so the change of height is not free.
        return columnS
            + (
                site.Terrain.IsFlat
                    ? Math.Max(climbS, (metres / speedMps) + turnS)
                    : climbS + (metres / speedMps) + turnS
            );
    }

    private double OutJ(Drone spec, double seconds, double fromAltM) =>
        (seconds * CruiseW(spec)) + (spec.Power.Airframe.WeightN * Math.Max(0, site.Band.StationM - fromAltM));

    private double HomeJ(Drone spec, double cruiseJ, double heightM)
    {
        var delayS = hasRoutes ? ReturnEnergy.DelayS(site, spec) + RouteDetourS : DirectDelayS(site, spec);
        var downS = (Math.Max(heightM, site.Band.HomeboundM) / spec.MaxClimbMps) + 3;
        return (1 + site.Scenario.Fleet.Contingency) * (cruiseJ + ((delayS + downS) * CruiseW(spec)));
    }

    private double RangeOf(Drone spec, AglVec3 pad)
    {
        var homingMps = hasRoutes ? ReturnEnergy.SpeedMps(spec, default) : spec.HomingSpeedMps;
        double NeedJ(double metres) =>
            OutJ(spec, OutS(spec, metres, pad.Z, spec.MaxSpeedMps) + site.Margins.LaunchS, pad.Z)
            + HomeJ(spec, metres / homingMps * HomingW(spec, homingMps), site.Band.StationM - pad.Z)
            + (ShortestStayS * spec.Power.HoverW);

        // It must manage on the emptiest battery that is not swapped.
        var usableJ = 0.99 * (spec.SwapBelowJ - spec.ReserveJ);
        var (low, high) = (-1.0, 1e6);
        while (high - low > 0.5)
        {
            var middle = (low + high) / 2;
            (low, high) =
                NeedJ(Math.Max(0, middle) + Pads.FieldRadiusM(site.Scenario)) <= usableJ
                    ? (middle, high)
                    : (low, middle);
        }
        return low;
    }
}
