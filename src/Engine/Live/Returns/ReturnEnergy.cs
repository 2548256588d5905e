using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.Returns;

/// <summary>
/// What it costs to fly a return route. A drone that hears nothing cannot be called home early, so the cost includes
/// the wait for its failsafe and a wind that has not yet risen. No other drone can delay it, so there is no queue.
/// </summary>
internal static class ReturnEnergy
{
    /// <summary>The headwind that is always allowed for, as a share of the drone's top speed.</summary>
    public const double WindShare = 0.3;

    /// <summary>
    /// The speed over the ground against the allowed wind, or against the measured one if that is more.
    /// </summary>
    public static double SpeedMps(Drone spec, Vec2 windMps) =>
        Math.Clamp(spec.MaxSpeedMps - Math.Max(windMps.Length, WindShare * spec.MaxSpeedMps), 0.1, spec.HomingSpeedMps);

    /// <summary>
    /// The time in which a drone is not yet on its way: two plans, a stop, its failsafe, and the landing.
    /// </summary>
    public static double DelayS(Site site, Drone spec) =>
        (2 * (site.StepS + site.Scenario.Run.PlanLatencyS))
        + (3 * spec.MaxSpeedMps / spec.MaxAccelMps2)
        + site.Scenario.Fleet.FailsafeS
        + site.Margins.LandS;

    /// <summary>From a place, by the waypoint before the nearest, which it may have reached by the next plan.</summary>
    public static double Joules(Site site, in DroneView drone, Vec3 from, ReservedRoute route)
    {
        var (spec, entry) = (drone.Spec, Math.Max(0, route.Route.EntryFrom(from) - 1));
        var (seconds, ascentM) = SpeedProfile
            .Home(spec, from, route.Waypoints.Skip(entry), route.Pad)
            .Total(SpeedMps(spec, drone.WindMps));
        return drone.Drain
            * (1 + site.Scenario.Fleet.Contingency)
            * (
                (((seconds * site.Margins.RouteSlowness) + DelayS(site, spec)) * spec.MostLevelW)
                + (spec.Power.Airframe.WeightN * ascentM)
            );
    }
}
