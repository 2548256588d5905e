using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Tests.Support.RunRules;

/// <summary>How a run starts and ends.</summary>
internal static class TimelineRules
{
    /// <summary>A launch under way at the mission's end still lifts off, and a landing takes time to confirm.</summary>
    private const int LagS = 5;

    public static IEnumerable<Violation> MissingSamples(Scenario scenario, List<Frame> frames) =>
        frames
            .Index()
            .Where(each => each.Item.TimeS != each.Index || each.Item.Drones.Length != scenario.Fleet.Drones.Count)
            .Select(each => new Violation(
                Rule.EveryDroneEverySecond,
                each.Index,
                $"the frame is of {each.Item.TimeS} s and has {each.Item.Drones.Length} drones"
            ));

    public static IEnumerable<Violation> Broken(Scenario scenario, List<Frame> frames)
    {
        var (first, endS, durationS) = (frames[0].Drones, frames.Count - 1, scenario.Run.DurationS);
        bool IsFlying(int drone, int t) => frames[t].Drones[drone].State == DroneState.Flying;
        for (var i = 0; i < first.Length; i++)
        {
            if (IsFlying(i, 0))
                yield return new(Rule.StartOnGround, 0, "starts in the air", i);
            if (IsFlying(i, endS))
                yield return new(Rule.EndOnGround, endS, "ends in the air", i);
            for (var other = 0; other < i; other++)
            {
                if (first[i].At.XY.DistanceTo(first[other].At.XY) < scenario.Airspace.SeparationM)
                    yield return new(Rule.OwnPad, 0, "their pads are within the separation", other, i);
            }
            for (var t = (int)Math.Min(durationS, endS) + LagS + 1; t <= endS; t++)
            {
                if (IsFlying(i, t) && !IsFlying(i, t - 1))
                    yield return new(Rule.NoLateTakeOff, t, "takes off after the mission's end", i);
            }
        }

        if (endS < durationS && !scenario.Run.EndsWhenCharged)
            yield return new(Rule.FullDuration, endS, $"ends before {durationS} s");
        var lastFlownS = frames.FindLastIndex(frame => frame.Drones.Any(drone => drone.State == DroneState.Flying));
        if (endS > Math.Max(durationS, lastFlownS) + LagS)
            yield return new(Rule.EndAtLastLanding, endS, $"no drone has flown since {lastFlownS} s");
    }
}
