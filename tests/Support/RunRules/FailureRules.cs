using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Tests.Support.RunRules;

/// <summary>Drones fail when and where the scenario says, and in no other way.</summary>
internal static class FailureRules
{
    public static IEnumerable<Violation> Broken(Scenario scenario, List<Frame> frames)
    {
        var due = scenario.Faults.OfType<DroneFailure>().ToLookup(f => (int)Math.Ceiling(f.AtS), f => f.Targets);
        var all = Enumerable.Range(0, scenario.Fleet.Drones.Count).ToList();
        foreach (var (t, frame) in frames.Index())
        {
            var (earlier, now) = (frames[Math.Max(0, t - 1)], frame.Drones);
            bool HadFailed(int i) => t > 0 && earlier.Drones[i].State == DroneState.Failed;
            foreach (var i in all.Where(i => HadFailed(i) && now[i].State != DroneState.Failed))
                yield return new(Rule.FailureIsPermanent, t, "comes back", i);

            var lost = all.FindAll(i => !HadFailed(i) && now[i].State == DroneState.Failed);
            foreach (var i in lost.Where(i => now[i].BatteryJ <= 0))
                yield return new(Rule.NoFlatBattery, t, "runs its battery flat", i);
            if (lost.Count == 0 && !due.Contains(t))
                continue;
            foreach (var broken in AgainstSchedule(scenario, earlier, frame, lost, [.. due[t]]))
                yield return broken;
        }
    }

    private static IEnumerable<Violation> AgainstSchedule(
        Scenario scenario,
        Frame before,
        Frame now,
        List<int> lost,
        List<FaultTargets> due
    )
    {
        var (t, all) = ((int)now.TimeS, Enumerable.Range(0, now.Drones.Length));
        bool IsNamed(int i) =>
            due.Exists(whom => whom.Area is { } ring ? Shapes.Contains(ring, before.Drones[i].At.XY) : whom.Drone == i);
        bool IsInService(int i) => !scenario.Faults.OfType<DroneAdded>().Any(add => add.Drone == i && add.AtS > t - 1);
        bool WasFlying(int i) => before.Drones[i].State == DroneState.Flying;

        foreach (var i in all.Where(i => IsNamed(i) && IsInService(i) && now.Drones[i].State != DroneState.Failed))
            yield return new(Rule.ScheduledFailureOccurs, t, "does not fail", i);

        var unnamed = due.Count(whom => whom is { Area: null, Drone: null });
        if (lost.FindAll(i => !IsNamed(i)) is var others && others.Count > unnamed)
            yield return new(Rule.NoUnscheduledLoss, t, "is lost with no failure due", [.. others]);
        if (lost.Count < unnamed && all.Any(i => WasFlying(i) && now.Drones[i].State == DroneState.Flying))
            yield return new(Rule.ScheduledFailureOccurs, t, "no flying drone fails");

        if (due is [{ Area: null, Drone: null, IsRandom: false }] && lost is [var victim])
        {
            var network = new DiscConnectivity(scenario);
            int Left(int without) => network.Connected(before, without).Count(isConnected => isConnected);
            // A drone that lands in this second may have been on the ground when the failure came.
            var rivals = all.Where(i => WasFlying(i) && now.Drones[i].State == DroneState.Flying);
            if (!WasFlying(victim) || rivals.Any(i => Left(i) < Left(victim)))
                yield return new(Rule.BusiestDroneFails, t, "is not the flying drone that most sensors need", victim);
        }
    }
}
