using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.Setup;

/// <summary>
/// The slow circle that draws less power than a hover. Every drone is at the same point of its circle at the same time,
/// so the links between those that circle keep their lengths.
/// </summary>
internal sealed class LoiterCircle(double radiusM, IEnumerable<Drone> fleet)
{
    /// <summary>
    /// The shares of its limits that a drone spends on the circle. The rest lets it follow a centre that moves.
    /// </summary>
    private const double AccelShare = 0.85,
        SpeedShare = 0.6;

    private const double Gain = 0.3;

    private readonly double speedMps = fleet.Min(drone =>
        Math.Min(
            Math.Sqrt(AccelShare * drone.MaxAccelMps2 * radiusM),
            Math.Min(SpeedShare * drone.MaxSpeedMps, drone.Power.EnduranceSpeedMps)
        )
    );

    public double RadiusM => radiusM;

    /// <summary>The velocity that flies the circle, and draws a drone on to its place in it.</summary>
    public Vec2 Velocity(Vec2 at, Vec2 centre, double timeS)
    {
        var spoke = Vec2.AtAngle(timeS * speedMps / radiusM);
        return (new Vec2(-spoke.Y, spoke.X) * speedMps)
            + ((centre + (spoke * radiusM) - at) * Gain).Capped(speedMps / 2);
    }

    /// <summary>Whether the square round a circle is clear of the zones.</summary>
    public bool Fits(Vec2 centre, Router router)
    {
        Vec2 Corner(int i) => centre + (Vec2.AtAngle(i * Math.PI / 2) * (1.5 * radiusM));
        return router.Fence.IsEmpty
            || Enumerable
                .Range(0, 4)
                .All(i => router.IsClear(Corner(i), Corner(i + 1)) && router.IsClear(centre, Corner(i)));
    }
}
