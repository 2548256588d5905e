using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Models;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.Returns;

/// <summary>How fast an autopilot flies straight legs between waypoints, from rest to rest.</summary>
internal sealed class SpeedProfile
{
    /// <summary>The share of the acceleration that changes speed along a leg. The rest turns and corrects.</summary>
    private const double AlongShare = 0.6;

    /// <summary>The share of the speed and climb limits that is flown, which leaves some to catch up with.</summary>
    private const double SpeedShare = 0.97;

    /// <summary>A corner is taken slowly enough to overshoot by no more than this.</summary>
    public const double OvershootM = 0.4;

    private readonly Drone spec;
    private readonly double[] cornerMps;

    /// <param name="points">No two in a row are the same.</param>
    public SpeedProfile(Drone spec, IReadOnlyList<Vec3> points, double overshootM = OvershootM)
    {
        (this.spec, Points, cornerMps) = (spec, points, new double[points.Count]);
        for (var i = points.Count - 2; i > 0; i--)
        {
            var turnMps = Trapezoid.CornerMps(Direction(i - 1), Direction(i), spec.MaxAccelMps2, overshootM);
            cornerMps[i] = Math.Min(
                Math.Min(turnMps, TopMps(i, spec.HomingSpeedMps)),
                BrakingMps(i, points[i].DistanceTo(points[i + 1]))
            );
        }
    }

    public IReadOnlyList<Vec3> Points { get; }

    public double AccelMps2 => AlongShare * spec.MaxAccelMps2;

    public Vec3 Direction(int leg) => (Points[leg + 1] - Points[leg]).Unit;

    /// <summary>The greatest speed along a leg, given the greatest over the ground.</summary>
    public double TopMps(int leg, double levelMps)
    {
        var direction = Direction(leg);
        return SpeedShare
            * Math.Min(
                levelMps / Math.Max(1e-6, direction.XY.Length),
                spec.MaxClimbMps / Math.Max(1e-6, Math.Abs(direction.Z))
            );
    }

    /// <summary>The greatest speed some way before the end of a leg, from which it slows in time.</summary>
    public double BrakingMps(int leg, double leftM) =>
        Math.Sqrt((cornerMps[leg + 1] * cornerMps[leg + 1]) + (2 * AccelMps2 * leftM));

    /// <summary>How long all the legs take, and how much they climb.</summary>
    public (double Seconds, double AscentM) Total(double levelMps)
    {
        var (seconds, ascentM, startMps) = (0.0, 0.0, 0.0);
        for (var leg = 0; leg + 1 < Points.Count; leg++)
        {
            var (metres, topMps) = (Points[leg].DistanceTo(Points[leg + 1]), TopMps(leg, levelMps));
            var (legS, endMps) = Trapezoid.Leg(metres, startMps, topMps, cornerMps[leg + 1], AccelMps2);
            seconds += legS;
            (ascentM, startMps) = (ascentM + Math.Max(0, Points[leg + 1].Z - Points[leg].Z), endMps);
        }
        return (seconds, ascentM);
    }

    /// <summary>The profile from a place through a route's waypoints, from one of them on, to the ground.</summary>
    public static SpeedProfile Home(
        Drone spec,
        Vec3 from,
        IEnumerable<Vec3> waypoints,
        Vec3 pad,
        double overshootM = OvershootM
    )
    {
        const double SamePlaceM = 0.01;
        List<Vec3> points = [from];
        foreach (var at in waypoints.Append(pad))
        {
            if (at.DistanceTo(points[^1]) > SamePlaceM)
                points.Add(at);
        }
        return new SpeedProfile(spec, points, overshootM);
    }
}
