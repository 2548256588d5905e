using SwarmControl.Mavlink.Services;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>Lets only a simulator that runs fast have longer failsafe timeouts.</summary>
internal static class SpeedCheck
{
    /// <returns>The factor on the timeouts that are allowed, and a warning if the vehicle may be real.</returns>
    public static async Task<(double Factor, Finding[] Findings)> Run(Vehicle vehicle)
    {
        var speed = vehicle.Clock.Speed ?? 1;
        if (speed == 1 || await vehicle.IsSimulated())
            return (Math.Max(1, speed), []);
        var text =
            $"--speed is {speed:0.##}, and it is not known to be simulated, so its failsafes are checked as for real "
            + "time. A real aircraft cannot follow at this speed: leave --speed out";
        return (1, [new Finding("speed", Verdict.Warn, text)]);
    }
}
