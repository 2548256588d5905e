using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Models;

/// <summary>How an autopilot flies straight legs: it speeds up, cruises, and slows for the corner.</summary>
internal static class Trapezoid
{
    /// <summary>How long a leg takes, and the speed at its end.</summary>
    /// <param name="cornerMps">The greatest speed at its end.</param>
    public static (double Seconds, double ExitMps) Leg(
        double metres,
        double entryMps,
        double topMps,
        double cornerMps,
        double accelMps2
    )
    {
        entryMps = Math.Min(entryMps, topMps);
        var reachable = (entryMps * entryMps) + (2 * accelMps2 * metres);
        var exitMps = Math.Min(Math.Min(topMps, cornerMps), Math.Sqrt(reachable));
        var peakMps = Math.Max(1e-6, Math.Min(topMps, Math.Sqrt((reachable + (exitMps * exitMps)) / 2)));
        var lost = Math.Pow(peakMps - entryMps, 2) + Math.Pow(peakMps - exitMps, 2);
        return ((metres + (lost / (2 * accelMps2))) / peakMps, exitMps);
    }

    /// <summary>The greatest speed from one unit direction into another that strays no further than given.</summary>
    public static double CornerMps(Vec3 before, Vec3 after, double accelMps2, double strayM) =>
        Math.Sqrt(2 * accelMps2 * strayM) / Math.Max(1e-6, (after - before).Length);
}
