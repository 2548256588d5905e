using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Sim.Faults;

internal static class FaultWords
{
    /// <summary>
    /// A fault's log line. For a drone fault it is the text after the drone's id. The text also names the random stream
    /// that picks a random target, so rewording it changes seeded runs.
    /// </summary>
    public static string? Of(Fault fault, Scenario scenario)
    {
        var lasting = double.IsFinite(fault.ForS) ? $" for {fault.ForS:0} s" : "";
        string Whose(int? sensor) => sensor is { } s ? $"Fixes of {scenario.Sensors[s].Id}" : "All fixes";
        return fault switch
        {
            DroneFailure => "fails",
            WeakBattery weak => $"has a weak battery, which empties {weak.Drain:0.##} times as fast",
            RadioDown => $"loses its radio{lasting}",
            LossyUplink lossy => $"misses {lossy.Share * 100:0} % of its orders{lasting}",
            GpsDrift drift => $"drifts from its GPS position at {drift.SpeedMps:0.##} m/s{lasting}",
            DroneAdded added => $"{scenario.Fleet.Drones[added.Drone].Id} is added to the fleet",
            Wind wind => $"A wind rises to {wind.SpeedMps:0.#} m/s from {wind.FromDeg:0}°{lasting}",
            Interference { LossDb: > 0 } noise =>
                $"Interference takes {noise.LossDb:0.#} dB from links over an area{lasting}",
            Interference noise =>
                $"Interference leaves {noise.RangeShare * 100:0} % of the link range over an area{lasting}",
            LateFixes late => $"{Whose(late.Sensor)} come {late.DelayS:0} s late{lasting}",
            MissingFixes missing =>
                $"{Whose(missing.Sensor)} are {(missing.Share < 1 ? $"{missing.Share * 100:0} % " : "")}lost{lasting}",
            SensorAbsent { AtS: 0 } absent when lasting != "" =>
                $"{scenario.Sensors[absent.Sensor].Id} will join after {absent.ForS:0} s",
            SensorAbsent absent => $"{scenario.Sensors[absent.Sensor].Id} leaves{lasting}",
            NewZone zone => $"A no-fly zone is declared, with {zone.NoticeS:0} s of notice",
            BaseLoss loss => $"Base {loss.Base + 1} is lost{lasting}",
            _ => null,
        };
    }
}
