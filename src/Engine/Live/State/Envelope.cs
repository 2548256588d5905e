using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Engine.Live.State;

/// <summary>An upright rectangle of air: a line on the ground plan, between two heights.</summary>
internal readonly record struct Envelope(Segment Line, double LowM, double HighM)
{
    /// <summary>How far it reaches to each side of its line.</summary>
    public double RadiusM { get; init; }

    public static Envelope Column(Vec2 at, double lowM, double highM) => new(new Segment(at, at), lowM, highM);

    public static Envelope Between(AglVec3 a, AglVec3 b) =>
        new(new Segment(a.XY, b.XY), Math.Min(a.Z, b.Z), Math.Max(a.Z, b.Z));

    /// <summary>
    /// Everywhere a drone can be if it flies one tick at a velocity and then brakes. The envelope of a braking drone
    /// lies inside its last one, so drones whose envelopes are apart can always stay apart.
    /// </summary>
    public static Envelope Stopping(AglVec3 at, AglVec3 velocity, double accelMps2)
    {
        var ahead = velocity.XY * (Timing.TickS + (velocity.XY.Length / (2 * accelMps2)));
        var riseM = velocity.Z * (Timing.TickS + (Math.Abs(velocity.Z) / (2 * accelMps2)));
        return new Envelope(new Segment(at.XY, at.XY + ahead), at.Z + Math.Min(0, riseM), at.Z + Math.Max(0, riseM));
    }

    public double GapM(Envelope other) => Math.Max(0, Math.Max(LowM - other.HighM, other.LowM - HighM));

    public double DistanceTo(Envelope other)
    {
        var gapM = GapM(other);
        // Inside a radius this is negative, so that moving out still counts as moving away.
        return Math.Sqrt(Line.DistanceSquaredTo(other.Line) + (gapM * gapM)) - RadiusM - other.RadiusM;
    }

    /// <summary>
    /// Whether this comes within a clearance of an obstacle, and nearer to it than <paramref name="before"/> already
    /// is.
    /// </summary>
    public bool ClosesOn(Envelope obstacle, double clearanceM, Envelope before) =>
        GapM(obstacle) < clearanceM
        && DistanceTo(obstacle) is var metres
        && metres < clearanceM
        && metres < before.DistanceTo(obstacle) - 1e-9;
}
