using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.Flight;

/// <summary>
/// Guidance for drones that get a waypoint now and then, not a stream. The setpoint runs ahead, and becomes the next
/// waypoint only if the straight line to it from the drone is clear, and over terrain stays in the
/// altitude band. All the air on that line is kept for the drone until it has passed.
/// </summary>
internal static class WaypointLegs
{
    /// <summary>
    /// How far the setpoint may run ahead: an autopilot slows for a waypoint that is nearer than it can stop in.
    /// </summary>
    public static double LeadM(Site site, Drone spec) =>
        site.Margins.LegS == 0
            ? 0
            : spec.MaxSpeedMps * (site.Margins.LegS + 1 + (spec.MaxSpeedMps / spec.MaxAccelMps2));

    /// <summary>The speed at which <see cref="LeadM"/> is some length.</summary>
    public static double SpeedMps(Site site, Drone spec, double leadM)
    {
        var half = spec.MaxAccelMps2 * (site.Margins.LegS + 1) / 2;
        return Math.Sqrt((half * half) + (spec.MaxAccelMps2 * leadM)) - half;
    }

    public static void Renew(
        Site site,
        CollisionAvoidance avoidance,
        int index,
        TrajectoryGenerator generator,
        AglVec3 drone,
        double timeS
    )
    {
        var (to, _, sinceS) = generator.Leg ?? (generator.At, default, timeS);
        // A drone that has all but reached its waypoint counts as on it, or its wandering could bar every leg.
        var from = drone.DistanceTo(to) < site.Margins.TrackingM ? to : drone;
        var flown = LegsOverTerrain.Air(site.Terrain, from, to);
        bool IsClear(AglVec3 end) =>
            LegsOverTerrain.StaysInBand(site, from, to, end)
            && avoidance.Admits(index, LegsOverTerrain.Air(site.Terrain, from, end), flown);

        var stop = generator.Envelope!.Value.Line.To.AboveGround(generator.At.Z);
        var mustSlow = !LegsOverTerrain.StaysInBand(site, from, to, stop);

        // The setpoint levels off or stops where a straight line to it is no longer clear, so that the next leg takes
        // the drone as far as can be.
        if (!IsClear(generator.At))
        {
            var before = generator.At - (generator.Velocity * Timing.TickS);
            if (IsClear(generator.At with { Z = before.Z }))
            {
                (generator.At, generator.Velocity) = (
                    generator.At with
                    {
                        Z = before.Z,
                    },
                    generator.Velocity with
                    {
                        Z = 0,
                    }
                );
            }
            else
            {
                Halt(generator, before);
            }
        }
        if (timeS - sinceS >= site.Margins.LegS)
        {
            var next = OverPad(site, generator, from);
            (to, sinceS) = (IsClear(next) ? next : to, timeS);
            if (to != generator.At)
                Halt(generator, to);
        }
        if (mustSlow)
            Brake(generator);
        generator.Leg = (to, LegsOverTerrain.Air(site.Terrain, drone, to), sinceS);
    }

    /// <summary>
    /// Takes off two ticks' acceleration, since guidance adds one back. This is faster than stop and go.
    /// </summary>
    private static void Brake(TrajectoryGenerator generator)
    {
        var level = generator.Velocity.XY;
        var speedMps = Math.Max(0, level.Length - (2 * generator.Spec.MaxAccelMps2 * Timing.TickS));
        generator.Velocity = (level.Unit * speedMps).AboveGround(generator.Velocity.Z);
    }

    private static void Halt(TrajectoryGenerator generator, AglVec3 at) =>
        (generator.At, generator.Velocity, generator.Envelope) = (at, default, Envelope.Between(at, at));

    /// <summary>
    /// The setpoint, or the top of the pad's column where a straight line would cut the corner below the band.
    /// </summary>
    private static AglVec3 OverPad(Site site, TrajectoryGenerator generator, AglVec3 from)
    {
        var (low, high) = from.Z < generator.At.Z ? (from, generator.At) : (generator.At, from);
        var cutsCorner =
            low.Z < site.Band.FloorM - site.Band.LegRiseM - site.Margins.TrackingM
            && low.XY.DistanceTo(high.XY) > site.Margins.TrackingM;
        return cutsCorner ? low.XY.AboveGround(site.Band.FloorM) : generator.At;
    }
}
