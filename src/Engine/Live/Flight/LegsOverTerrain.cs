using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.Flight;

/// <summary>
/// The heights and the pace of waypoint legs over terrain. An autopilot that is sent a waypoint does not follow the
/// ground, and may finish its climb before or after it has flown the distance. So the drone is taken to be at any
/// altitude between those of the leg's ends, anywhere along the leg.
/// </summary>
internal static class LegsOverTerrain
{
    /// <summary>The ground under a leg is sampled this often. What lies between is within the band's margin.</summary>
    private const double SampleM = 2;

    /// <summary>A whole route is sampled this often, since it is asked about for many drones and stations.</summary>
    private const double RouteSampleM = 30;

    /// <summary>Covers the slopes between a route's samples, and speeding up after each.</summary>
    private const double RouteAllowance = 1.1;

    /// <summary>The air that a drone may use on a leg, in heights above the ground.</summary>
    public static Envelope Air(Terrain terrain, AglVec3 from, AglVec3 to)
    {
        if (terrain.IsFlat)
            return Envelope.Between(from, to);
        var (lowM, highM) = Heights(terrain, [from, to]);
        return new Envelope(new Segment(from.XY, to.XY), lowM, highM);
    }

    /// <summary>
    /// Whether a drone stays in the band if its waypoint is replaced. It may still be carried towards the old one, so
    /// the ground between all three places counts. A leg straight up or down passes over no other ground.
    /// </summary>
    public static bool StaysInBand(Site site, AglVec3 drone, AglVec3 waypoint, AglVec3 next)
    {
        if (site.Terrain.IsFlat)
            return true;
        if (Math.Max(drone.XY.DistanceTo(next.XY), drone.XY.DistanceTo(waypoint.XY)) <= site.Margins.TrackingM)
            return true;
        var (band, (lowM, highM)) = (site.Band, Heights(site.Terrain, [drone, waypoint, next]));
        return lowM >= band.FloorM - band.LegRiseM && highM <= band.CeilingM + band.LegRiseM;
    }

    /// <summary>How long a route takes when the ground may rise or fall only so much under each leg.</summary>
    public static double Seconds(Site site, Drone spec, Route route, double topMps)
    {
        double seconds = 0,
            lastSlope = 0;
        foreach (var (from, to) in route.Points.Zip(route.Points.Skip(1)))
        {
            var steps = (int)Math.Ceiling(from.DistanceTo(to) / RouteSampleM);
            var (stepM, heightM) = (from.DistanceTo(to) / steps, site.Terrain.HeightM(from));
            for (var i = 1; i <= steps; i++)
            {
                var nextM = site.Terrain.HeightM(from.Lerp(to, (double)i / steps));
                var slope = Math.Abs(nextM - heightM) / stepM;
                var legM = site.Band.LegRiseM / Math.Max(1e-6, Math.Max(slope, lastSlope));
                seconds += stepM / Math.Min(topMps, WaypointLegs.SpeedMps(site, spec, legM));
                (heightM, lastSlope) = (nextM, slope);
            }
        }
        return RouteAllowance * seconds;
    }

    /// <summary>The least and greatest height above the ground on the lines between some places.</summary>
    private static (double LowM, double HighM) Heights(Terrain terrain, ReadOnlySpan<AglVec3> places)
    {
        var (lowestM, highestM) = (double.MaxValue, double.MinValue);
        var (lowestGroundM, highestGroundM) = (double.MaxValue, double.MinValue);
        for (var i = 0; i < places.Length; i++)
        {
            var altitudeM = terrain.ToLocal(places[i]).Z;
            (lowestM, highestM) = (Math.Min(lowestM, altitudeM), Math.Max(highestM, altitudeM));
            foreach (var other in places[..i])
            {
                foreach (var groundM in terrain.HeightsAlong(other.XY, places[i].XY, SampleM))
                {
                    (lowestGroundM, highestGroundM) = (
                        Math.Min(lowestGroundM, groundM),
                        Math.Max(highestGroundM, groundM)
                    );
                }
            }
        }
        return (lowestM - highestGroundM, highestM - lowestGroundM);
    }
}
