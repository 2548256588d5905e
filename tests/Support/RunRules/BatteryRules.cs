using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Tests.Support.RunRules;

/// <summary>What a battery holds, what flight draws from it, and how long a fresh one takes.</summary>
internal static class BatteryRules
{
    /// <summary>Frames hold millijoules.</summary>
    private const double RoundingJ = 0.001;

    /// <summary>The mean speed over a second only approximates the speeds within it.</summary>
    private const double LeastShareOfModel = 0.99;

    public static IEnumerable<Violation> Broken(int index, Drone drone, List<DroneSample> path)
    {
        var (lastFlown, drawnJ, modelJ) = (-1, 0.0, 0.0);
        foreach (var (t, sample) in path.Index())
        {
            if (sample.BatteryJ > drone.BatteryJ + RoundingJ)
                yield return new(Rule.Capacity, t, $"holds {sample.BatteryJ} J", index);
            if (sample.State != DroneState.Flying)
                continue;
            if (sample.BatteryJ < drone.ReserveJ)
                yield return new(Rule.Reserve, t, $"has {sample.BatteryJ} J left", index);
            if (lastFlown >= 0)
            {
                var gainJ = sample.BatteryJ - path[lastFlown].BatteryJ;
                if (lastFlown == t - 1)
                {
                    if (gainJ > 0)
                        yield return new(Rule.NoGainInFlight, t, $"gains {gainJ} J", index);
                    drawnJ -= gainJ;
                    modelJ += drone.Power.Watts(sample.At.XY.DistanceTo(path[t - 1].At.XY));
                }
                else if (gainJ > 0 && t - lastFlown < drone.SwapS)
                {
                    yield return new(Rule.SwapTime, t, $"has a fresh battery after {t - lastFlown} s", index);
                }
            }
            lastFlown = t;
        }
        if (drawnJ < LeastShareOfModel * modelJ)
            yield return new(Rule.PowerDraw, lastFlown, $"drew {drawnJ} J, and the model gives {modelJ} J", index);
    }
}
