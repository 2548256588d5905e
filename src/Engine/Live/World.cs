using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live;

/// <summary>All that events have told the engine. It never sees the simulator's truth.</summary>
internal sealed class World
{
    private readonly Site site;
    private readonly Scenario scenario;
    private readonly SensorFilter[] sensors;
    private readonly DroneView[] drones;
    private readonly DrainMeter[] meters;
    private readonly Silence silence;

    /// <summary>Where bases send no heartbeats, none is ever missed.</summary>
    private readonly double[] baseHeardS;

    private Vec3[] bases;
    private Reception reception;
    private Vec2 windMps;
    private double[] needsJ;

    public World(Site site)
    {
        (this.site, scenario, silence) = (site, site.Scenario, new Silence(site));
        (sensors, needsJ) = ([.. scenario.Sensors.Select(NewFilter)], new double[scenario.Sensors.Count]);
        drones =
        [
            .. scenario.Fleet.Drones.Select(
                (d, i) =>
                    new DroneView(
                        d,
                        DroneStatus.Servicing,
                        site.Pads[i],
                        default,
                        0,
                        site.Pads[i],
                        1,
                        double.NegativeInfinity
                    )
            ),
        ];
        meters =
        [
            .. scenario.Fleet.Drones.Select(d => new DrainMeter(d.Power.HoverW, site.Margins.GaugeShare * d.BatteryJ)),
        ];
        (bases, baseHeardS) = ([.. scenario.Bases], [.. scenario.Bases.Select(_ => double.PositiveInfinity)]);
        reception = new Reception(site.Radio.LinkRangeM / 4, []);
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
                foreach (var fix in batch.Fixes.Where(fix => scenario.Relays(fix.Sensor)))
                    sensors[fix.Sensor].Add(batch.TimeS - fix.AgeS, fix.At);
                break;
            case TelemetryReceived batch:
                foreach (var report in batch.Reports)
                    alarming |= Hear(batch.TimeS, report);
                break;
            case NeedsReported report:
                needsJ = report.NeedsJ;
                break;
            case WindMeasured wind:
                windMps = wind.VelocityMps;
                break;
            case ReceptionMeasured readings:
                reception = reception.With(readings);
                break;
            case BasesHeard beats:
                for (var b = 0; b < baseHeardS.Length; b++)
                    baseHeardS[b] = beats.Bases.Contains(b) ? beats.TimeS : Math.Min(baseHeardS[b], beats.TimeS);
                break;
            case SensorLeft left:
                sensors[left.Sensor] = NewFilter(scenario.Sensors[left.Sensor]);
                break;
            case ZoneDeclared zone:
                site.Close(zone.Ring);
                alarming = true;
                break;
            case Plan plan:
                silence.Follow(plan, drones);
                break;
            case Intervention { Deed: Deed.Hold or Deed.Return or Deed.Land or Deed.Resume } order:
                Bid(order.Concerns, order.Deed == Deed.Resume ? null : order.Deed);
                alarming = true;
                break;
            case Live.Recalled:
                Bid(i => drones[i].Bidden == Deed.Hold, null);
                (alarming, Recalled) = (true, true);
                break;
        }
        return alarming;
    }

    /// <summary>Gives up on drones and bases that have been silent too long, and says whether anything changed.</summary>
    public bool NoticeSilence(double timeS)
    {
        var before = bases;
        // With no base left there is nothing better to do than to hold the network for one that comes back.
        if (
            baseHeardS.Length > 1
            && scenario.Bases.Where((_, b) => timeS - baseHeardS[b] < 1 + scenario.Run.LostAfterS).ToArray()
                is [_, ..] heard
            && !heard.SequenceEqual(bases)
        )
        {
            bases = heard;
        }

        return silence.Notice(timeS, drones, bases, reception) || bases != before;
    }

    public Snapshot Snapshot(double timeS) =>
        new(timeS, [.. drones], Array.ConvertAll(sensors, s => s.View(timeS)), Recalled, needsJ, bases, reception);

    private void Bid(Func<int, bool> concerns, Deed? deed)
    {
        foreach (var i in Enumerable.Range(0, drones.Length).Where(concerns))
            drones[i] = drones[i] with { Bidden = deed };
    }

    private SensorFilter NewFilter(Sensor sensor) =>
        new(scenario.Run.FixNoiseM, scenario.Run.Foresight == Foresight.Route ? sensor.Route ?? sensor.Track : null);

    private bool Hear(double timeS, Telemetry report)
    {
        var (before, meter) = (drones[report.Drone], meters[report.Drone]);
        if (before.Status == DroneStatus.Flying && report.Status == DroneStatus.Flying)
            meter.Add(
                before.BatteryJ - report.BatteryJ,
                before.Spec.Watts(report.Velocity, windMps),
                timeS - before.HeardS
            );

        var (at, velocity) = (
            site.Terrain.Drop(report.At),
            report.Velocity - site.Terrain.Swell(report.At.XY, report.Velocity.XY)
        );
        var now = new DroneView(
            before.Spec,
            report.Status,
            at,
            velocity,
            report.BatteryJ,
            before.Pad,
            meter.Drain,
            timeS,
            report.IsCharging
        )
        {
            Bidden = before.Bidden,
            WindMps = windMps,
            ErrorM = report.ErrorM,
        };
        drones[report.Drone] = now.IsGrounded ? now with { Pad = at } : now;

        // A drone that is taken over, or that is suddenly ours in the air, cannot wait for the next step.
        return report.Status != before.Status
            && (
                report.Status == DroneStatus.Overridden
                || (
                    report.Status == DroneStatus.Flying
                    && before.Status is DroneStatus.Lost or DroneStatus.Unheard or DroneStatus.Overridden
                )
            );
    }
}
