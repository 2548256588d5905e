using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.Estimation;

/// <summary>All that events have told the engine. It never sees the simulator's truth.</summary>
internal sealed class StateEstimator
{
    /// <summary>A sensor's place is good enough to judge its links by for this long after a fix.</summary>
    private const double FreshFixS = 10;

    /// <summary>A drone or sensor that has missed its reports for this long is silent.</summary>
    private const double SilentS = 0.9;

    private readonly Site site;
    private readonly Scenario scenario;
    private readonly SensorFilter[] sensors;
    private readonly DroneView[] drones;
    private readonly PowerDrawEstimator[] meters;
    private readonly FailureDetector failures;

    /// <summary>Null for a radio that has no budget to correct, or is not to learn.</summary>
    private readonly LinkEstimator? links;

    /// <summary>Where bases send no heartbeats, none is ever missed.</summary>
    private readonly double[] baseHeardS;

    private readonly BaseStation[] allBases;
    private BaseStation[] bases;
    private InterferenceMap interference;
    private Vec2 windMps;
    private double[] needsJ;

    public StateEstimator(Site site)
    {
        (this.site, scenario, failures) = (site, site.Scenario, new FailureDetector(site));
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
            .. scenario.Fleet.Drones.Select(d => new PowerDrawEstimator(
                d.Power.HoverW,
                site.Margins.GaugeShare * d.BatteryJ
            )),
        ];
        bases = allBases = BaseStation.AllOf(scenario);
        (baseHeardS, Zones) = ([.. bases.Select(_ => double.PositiveInfinity)], site.Zones);
        interference = new InterferenceMap(site.Ranges.FullM / 4, []);
        links = scenario.Radio is BudgetRadio { Learns: true } radio ? new LinkEstimator(radio, site.Terrain) : null;
    }

    public ReadOnlySpan<DroneView> Drones => drones;

    public bool Recalled { get; private set; }

    public ZoneMap Zones { get; private set; }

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
                    alarming |= ApplyTelemetry(batch.TimeS, report);
                break;
            case NeedsReported report:
                needsJ = report.NeedsJ;
                break;
            case WindMeasured wind:
                windMps = wind.VelocityMps;
                break;
            case ReceptionMeasured readings:
                interference = interference.With(readings);
                break;
            case LinksMeasured report:
                links?.Add(report, KnownRadios(report.TimeS));
                break;
            case BasesHeard beats:
                for (var b = 0; b < baseHeardS.Length; b++)
                    baseHeardS[b] = beats.Bases.Contains(b) ? beats.TimeS : Math.Min(baseHeardS[b], beats.TimeS);
                break;
            case SensorLeft left:
                sensors[left.Sensor] = NewFilter(scenario.Sensors[left.Sensor]);
                break;
            case ZoneDeclared zone:
                Zones = Zones.With(zone.Ring);
                alarming = true;
                break;

            case Intervention
            {
                Command: OperatorCommand.Hold
                    or OperatorCommand.Return
                    or OperatorCommand.Land
                    or OperatorCommand.Resume
            } order:
                SetOperatorOrder(order.Concerns, order.Command == OperatorCommand.Resume ? null : order.Command);
                alarming = true;
                break;
            case Events.Recalled:
                SetOperatorOrder(i => drones[i].OperatorOrder == OperatorCommand.Hold, null);
                (alarming, Recalled) = (true, true);
                break;
        }
        return alarming;
    }

    /// <summary>
    /// Gives up on drones and bases that have been silent too long, and says whether anything changed.
    /// </summary>
    public bool DetectFailures(double timeS)
    {
        var before = bases;
        // With no base left there is nothing better to do than to hold the network for one that comes back.
        if (
            baseHeardS.Length > 1
            && allBases.Where(home => timeS - baseHeardS[home.Id] < 1 + scenario.Run.LostAfterS).ToArray()
                is [_, ..] heard
            && !heard.SequenceEqual(bases)
        )
        {
            bases = heard;
        }

        return failures.Update(timeS, drones, bases, interference, links) || bases != before;
    }

    public Snapshot Snapshot(double timeS) =>
        new(
            timeS,
            [.. drones],
            Array.ConvertAll(sensors, s => s.View(timeS)),
            Recalled,
            needsJ,
            bases,
            Zones,
            interference
        )
        {
            Learned = links?.At(timeS) ?? LearnedLinks.None,
        };

    private List<KnownRadio> KnownRadios(double timeS)
    {
        List<KnownRadio> radios =
        [
            .. bases.Select(home => new KnownRadio(
                new RadioId(RadioKind.Base, home.Id),
                site.Links.BaseAntenna(home.At)
            )),
        ];
        foreach (var (i, drone) in drones.Index())
        {
            // One that is out of reach hovers until its failsafe starts.
            if (!drone.IsGrounded && timeS - drone.HeardS < Math.Max(SilentS, scenario.Fleet.FailsafeS))
            {
                radios.Add(
                    new KnownRadio(
                        new RadioId(RadioKind.Drone, i),
                        site.Terrain.ToLocal(drone.At),
                        timeS - drone.HeardS > SilentS
                    )
                );
            }
        }
        foreach (var (s, filter) in sensors.Index())
        {
            if (filter.View(timeS) is { AgeS: < FreshFixS } sensor)
            {
                radios.Add(
                    new KnownRadio(
                        new RadioId(RadioKind.Sensor, s),
                        site.Links.SensorAntenna(sensor.At),
                        sensor.AgeS > SilentS
                    )
                );
            }
        }
        return radios;
    }

    private void SetOperatorOrder(Func<int, bool> concerns, OperatorCommand? command)
    {
        foreach (var i in Enumerable.Range(0, drones.Length).Where(concerns))
            drones[i] = drones[i] with { OperatorOrder = command };
    }

    private SensorFilter NewFilter(Sensor sensor) => new(scenario.Run.FixNoiseM, sensor.Route);

    private bool ApplyTelemetry(double timeS, Telemetry report)
    {
        var (before, meter) = (drones[report.Drone], meters[report.Drone]);
        if (before.Status == DroneStatus.Flying && report.Status == DroneStatus.Flying)
        {
            meter.Add(
                before.BatteryJ - report.BatteryJ,
                before.Spec.Watts(report.Velocity, windMps),
                timeS - before.HeardS
            );
        }

        var (at, velocity) = (site.Terrain.ToAgl(report.At), site.Terrain.ToAgl(report.Velocity, report.At.XY));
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
            OperatorOrder = before.OperatorOrder,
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
