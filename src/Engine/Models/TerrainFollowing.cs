using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Models;

/// <summary>
/// Limits a drone's speed so that it can hold its height above terrain. The slope along its track must be within its
/// climb rate, and a change of slope within its vertical acceleration.
/// </summary>
internal readonly struct TerrainFollowing(Terrain terrain, double maxClimbMps, double maxAccelMps2)
{
    /// <summary>The height error allowed where the slope changes. The altitude band is narrowed by it.</summary>
    public const double HeightErrorM = 3;

    /// <summary>The share of the climb rate that follows the ground. The rest corrects errors.</summary>
    private const double ClimbShare = 0.9;

    /// <summary>The height error that one change of slope is allowed to cause. Several may add up.</summary>
    private const double LagM = 0.8;

    /// <summary>The ground ahead is sampled this often, which is as fine as public elevation grids are.</summary>
    private const double SampleM = 10;

    /// <summary>A whole route is sampled this often, since it is asked about for many drones and stations.</summary>
    private const double RouteSampleM = 30;

    /// <summary>The share of the acceleration that is counted on for slowing before a slope.</summary>
    private const double BrakingShare = 0.6;

    /// <summary>Covers the slopes between a route's samples, and speeding up after each.</summary>
    private const double RouteAllowance = 1.1;

    /// <summary>The greatest speed in a direction from which it can slow in time for all the ground ahead.</summary>
    /// <param name="direction">Of length one.</param>
    /// <param name="ownClimbMps">The climb that it makes relative to the ground at the same time.</param>
    public double SpeedMps(Vec2 at, Vec2 direction, double wantedMps, double ownClimbMps)
    {
        var brakingMps2 = BrakingShare * maxAccelMps2;
        var heightM = terrain.HeightM(at);
        var last = (heightM - terrain.HeightM(at - (direction * SampleM))) / SampleM;
        var beforeLast = last;
        for (var aheadM = 0.0; 2 * brakingMps2 * (aheadM - SampleM) < wantedMps * wantedMps; aheadM += SampleM)
        {
            var nextM = terrain.HeightM(at + (direction * (aheadM + SampleM)));
            var slope = (nextM - heightM) / SampleM;
            var limitMps = LimitMps(slope, Math.Max(Math.Abs(slope - last), Math.Abs(slope - beforeLast)), ownClimbMps);
            var roomM = Math.Max(0, aheadM - SampleM);
            wantedMps = Math.Min(wantedMps, Math.Sqrt((limitMps * limitMps) + (2 * brakingMps2 * roomM)));
            (heightM, last, beforeLast) = (nextM, slope, last);
        }
        return wantedMps;
    }

    /// <summary>How long a straight leg takes at up to some speed, and how much the ground rises along it.</summary>
    public (double Seconds, double AscentM) Leg(Vec2 from, Vec2 to, double topMps)
    {
        var metres = from.DistanceTo(to);
        if (terrain.IsFlat || metres == 0)
            return (metres / topMps, 0);
        var steps = (int)Math.Ceiling(metres / RouteSampleM);
        var (stepM, heightM) = (metres / steps, terrain.HeightM(from));
        double seconds = 0,
            ascentM = 0,
            last = 0,
            lastMps = topMps;
        for (var i = 1; i <= steps; i++)
        {
            var nextM = terrain.HeightM(from.Lerp(to, (double)i / steps));
            var slope = (nextM - heightM) / stepM;
            var limitMps = Math.Min(topMps, LimitMps(slope, i == 1 ? 0 : Math.Abs(slope - last), 0));
            seconds += stepM / Math.Min(limitMps, (limitMps + lastMps) / 2);
            ascentM += Math.Max(0, nextM - heightM);
            (heightM, last, lastMps) = (nextM, slope, limitMps);
        }
        return (RouteAllowance * seconds, ascentM);
    }

    /// <summary>The sum of <see cref="Leg"/> along a route.</summary>
    public (double Seconds, double AscentM) Along(Route route, double topMps)
    {
        double seconds = 0,
            ascentM = 0;
        for (var i = 1; i < route.Points.Length; i++)
        {
            var leg = Leg(route.Points[i - 1], route.Points[i], topMps);
            (seconds, ascentM) = (seconds + leg.Seconds, ascentM + leg.AscentM);
        }
        return (seconds, ascentM);
    }

    private double LimitMps(double slope, double slopeChange, double ownClimbMps) =>
        Math.Min(
            ((ClimbShare * maxClimbMps) - Math.Max(0, ownClimbMps * Math.Sign(slope)))
                / Math.Max(1e-6, Math.Abs(slope)),
            Math.Sqrt(2 * maxAccelMps2 * LagM) / Math.Max(1e-6, slopeChange)
        );
}
