using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Tests.Support.RunRules;

/// <summary>The limits of each aircraft, and the distance between any two.</summary>
internal static class MotionRules
{
    /// <summary>How far the line between two frames can lie from the true path: a t² / 8, for one second.</summary>
    public static double CornerCutM(Drone drone) => drone.MaxAccelMps2 / 8;

    public static IEnumerable<Violation> Limits(int index, Drone drone, List<DroneSample> path)
    {
        Vec2 last = default;
        for (var t = 1; t < path.Count; t++)
        {
            var step = path[t].At - path[t - 1].At;
            var isParked = path[t].State == DroneState.Ground && path[t - 1].State == DroneState.Ground;
            if (isParked && step.XY.Length > Rules.RoundingM)
                yield return new(Rule.StillWhenParked, t, $"moves {step.XY.Length} m", index);
            if (step.XY.Length > drone.MaxSpeedMps + Rules.RoundingM)
                yield return new(Rule.Speed, t, $"{step.XY.Length} m/s", index);
            if (Math.Abs(step.Z) > drone.MaxClimbMps + Rules.RoundingM)
                yield return new(Rule.Climb, t, $"{step.Z} m/s", index);
            if (step.XY.DistanceTo(last) > drone.MaxAccelMps2 + Rules.RoundingM)
                yield return new(Rule.Acceleration, t, $"{step.XY.DistanceTo(last)} m/s²", index);
            last = step.XY;
        }
    }

    public static IEnumerable<Violation> Separation(Scenario scenario, List<Frame> frames)
    {
        var (drones, leastM) = (scenario.Fleet.Drones, scenario.Airspace.SeparationM);
        for (var t = 1; t < frames.Count; t++)
        {
            var (before, now) = (frames[t - 1].Drones, frames[t].Drones);
            var flying = Enumerable.Range(0, now.Length).Where(i => now[i].State == DroneState.Flying).ToList();
            foreach (var (n, a) in flying.Index())
            {
                foreach (var b in flying.Take(n))
                {
                    var gap = now[a].At - now[b].At;
                    var closestM = gap.Length;
                    if (before[a].State == DroneState.Flying && before[b].State == DroneState.Flying)
                    {
                        var cutM = CornerCutM(drones[a]) + CornerCutM(drones[b]);
                        closestM = Math.Min(closestM, ClosestApproachM(before[a].At - before[b].At, gap) + cutM);
                    }
                    if (closestM < leastM)
                        yield return new(Rule.Separation, t, $"within {closestM} m", b, a);
                }
            }
        }
    }

    /// <summary>The least length of a gap that changes steadily.</summary>
    private static double ClosestApproachM(Vec3 from, Vec3 to)
    {
        var change = to - from;
        var closing = -((from.X * change.X) + (from.Y * change.Y) + (from.Z * change.Z));
        var share = closing <= 0 ? 0 : Math.Min(1, closing / (change.Length * change.Length));
        return (from + (change * share)).Length;
    }
}
