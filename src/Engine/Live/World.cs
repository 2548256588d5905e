using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live;

/// <summary>All that events have told the engine. It never sees the simulator's truth.</summary>
internal sealed class World
{
    /// <summary>A battery is reported in coarse steps, so the power model has a say in its drain until this much flight is measured.</summary>
    private const double TrustInModelS = 60;

    private readonly Scenario scenario;
    private readonly RunSettings run;
    private readonly SensorFilter[] sensors;
    private readonly DroneView[] drones;
    private readonly (double DrawnJ, double ModelledJ)[] meters;
    private double[] needsJ;

    public World(Site site)
    {
        (scenario, run, needsJ) = (site.Scenario, site.Scenario.Run, new double[site.Scenario.Sensors.Count]);
        sensors = [.. site.Scenario.Sensors.Select(s => new SensorFilter(run.FixNoiseM, run.Foresight == Foresight.Route ? s.Route ?? s.Track : null))];
        drones = [.. site.Scenario.Fleet.Drones.Select((d, i) => new DroneView(d, DroneStatus.Servicing, site.Pads[i], default, 0, site.Pads[i], 1, 0))];
        meters = new (double, double)[drones.Length];
    }

    public ReadOnlySpan<DroneView> Drones => drones;

    public bool Recalled { get; private set; }

    /// <summary>Takes in an event, and says whether it calls for a new plan at once.</summary>
    public bool Apply(RunEvent news)
    {
        var alarming = false;
        switch (news)
        {
            case FixesReceived batch:
                foreach (var fix in batch.Fixes.Where(fix => scenario.Relays(fix.Sensor))) sensors[fix.Sensor].Add(batch.TimeS, fix.At);
                break;
            case TelemetryReceived batch:
                foreach (var report in batch.Reports) alarming |= Hear(batch.TimeS, report);
                break;
            case NeedsReported report:
                needsJ = report.NeedsJ;
                break;
            case Live.Recalled:
                (alarming, Recalled) = (!Recalled, true);
                break;
        }
        return alarming;
    }

    /// <summary>Gives up on drones that have been silent too long, and says whether there were any.</summary>
    public bool NoticeSilence(double timeS)
    {
        var any = false;
        foreach (ref var drone in drones.AsSpan())
        {
            if (timeS - drone.HeardS < run.LostAfterS || drone.Status is DroneStatus.Lost or DroneStatus.Servicing) continue;
            drone = drone with { Status = drone.IsGrounded ? DroneStatus.Servicing : DroneStatus.Lost };
            any = true;
        }
        return any;
    }

    public Snapshot Snapshot(double timeS) => new(timeS, [.. drones], Array.ConvertAll(sensors, s => s.View(timeS)), Recalled, needsJ);

    private bool Hear(double timeS, Telemetry report)
    {
        var before = drones[report.Drone];
        ref var meter = ref meters[report.Drone];
        if (before.Status == DroneStatus.Flying && report.Status == DroneStatus.Flying)
        {
            meter.DrawnJ += before.BatteryJ - report.BatteryJ;
            meter.ModelledJ += before.Spec.Power.Watts(report.Velocity.XY.Length, report.Velocity.Z) * (timeS - before.HeardS);
        }
        var trustJ = Math.Max(0, (before.Spec.Power.HoverW * TrustInModelS) - meter.ModelledJ);
        var drain = Math.Max(0.7, (meter.DrawnJ + trustJ) / (meter.ModelledJ + trustJ));
        var now = new DroneView(before.Spec, report.Status, report.At, report.Velocity, report.BatteryJ, before.Pad, drain, timeS, report.IsCharging);
        drones[report.Drone] = now.IsGrounded ? now with { Pad = report.At } : now;
        // A drone that is taken over, or that is suddenly ours in the air, cannot wait for the next step.
        return report.Status != before.Status
            && (report.Status == DroneStatus.Overridden || (report.Status == DroneStatus.Flying && before.Status is DroneStatus.Lost or DroneStatus.Overridden));
    }
}
