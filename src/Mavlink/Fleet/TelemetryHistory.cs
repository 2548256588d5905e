using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// One vehicle's recent reports, to be read back at whole seconds. It is read late and between reports, never ahead of
/// them, so a vehicle that has fallen silent is not credited with a moment more.
/// </summary>
/// <param name="lostAfterS">A longer gap between reports is not bridged.</param>
internal sealed class TelemetryHistory(AglVec3 pad, double batteryJ, double lostAfterS, Terrain ground)
{
    private readonly Queue<(double TimeS, DroneSample Sample)> reports = new();
    private (double TimeS, DroneSample Sample) before = (
        double.NegativeInfinity,
        new DroneSample(DroneState.Ground, ground.ToLocal(pad with { Z = 0 }), batteryJ)
    );
    private (double TimeS, DroneSample Sample)? latest;

    /// <summary>As last reported. It rises only on the ground.</summary>
    public double BatteryJ => (latest ?? before).Sample.BatteryJ;

    public void Add(double timeS, bool isArmed, Vec3 at, double? reportedJ)
    {
        if (timeS <= latest?.TimeS)
            return;
        var last = latest?.Sample ?? before.Sample;
        var batteryJ = reportedJ ?? last.BatteryJ;
        // A parked vehicle's fix wanders, and a gauge that reads voltage rises when the load falls. Neither is real.
        var sample = isArmed
            ? new DroneSample(
                DroneState.Flying,
                at with
                {
                    Z = Math.Max(at.Z, ground.HeightM(at.XY)),
                },
                last.State == DroneState.Flying ? Math.Min(last.BatteryJ, batteryJ) : batteryJ
            )
            : new DroneSample(DroneState.Ground, ground.ToLocal(last.At.XY.AboveGround(0)), batteryJ);
        reports.Enqueue((latest = (timeS, sample)).Value);
    }

    /// <summary>Times must not go back.</summary>
    public DroneSample At(double timeS)
    {
        while (reports.TryPeek(out var next) && next.TimeS <= timeS)
            before = reports.Dequeue();
        var was = before.Sample;
        var isBridged = reports.TryPeek(out var after) && after.TimeS - before.TimeS <= lostAfterS;
        if (double.IsInfinity(before.TimeS) && reports.Count > 0)
            return after.Sample;
        if (was.State == DroneState.Ground)
            return was;
        return isBridged
            ? was with
            {
                At = was.At + ((after.Sample.At - was.At) * ((timeS - before.TimeS) / (after.TimeS - before.TimeS))),
            }
            : was with
            {
                State = DroneState.Failed,
            };
    }
}
