using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Sim.Faults;

/// <summary>Starts and ends the faults that affect drones, each at its time.</summary>
internal sealed class FaultScheduler(Scenario scenario, IReadOnlyList<IFaultTarget> drones)
{
    /// <summary>How fast the wind changes. It is gradual, so that a drone's controller can follow it.</summary>
    private const double WindMps2 = 0.2;

    /// <summary>How fast a position error shrinks after a GPS drift ends, so that the drone does not jump.</summary>
    private const double RecoveryMps = 2;

    private readonly Queue<Fault> pending = new(scenario.Faults);
    private readonly List<(Fault Fault, int Drone)> active =
    [
        .. scenario.Faults.OfType<DroneAdded>().Select(added => ((Fault)added, added.Drone)),
    ];
    private readonly List<Wind> winds = [];
    private readonly DroneFaults[] faults = [.. drones.Select(_ => DroneFaults.None)];
    private readonly double[] batteriesJ = [.. drones.Select(_ => double.MaxValue)];
    private double lastS;
    private bool isIdle;

    public Vec2 WindMps { get; private set; }

    public static bool AffectsDrones(Fault fault) => fault is DroneFault or DroneAdded or Wind;

    /// <summary>Advances to a time, and returns a log line for each fault that has started.</summary>
    /// <param name="latest">Gives the drones' positions. It is called only when a fault needs them.</param>
    public IReadOnlyList<Note> Advance(double timeS, Func<Frame> latest)
    {
        var seconds = timeS - lastS;
        lastS = timeS;
        if (isIdle && !(pending.TryPeek(out var next) && next.AtS <= timeS))
            return [];

        var (frame, notes) = (latest(), new List<Note>());
        while (pending.TryPeek(out var fault) && fault.AtS <= timeS)
        {
            if (Start(pending.Dequeue(), frame) is { } text)
                notes.Add(new Note(timeS, text));
        }
        active.RemoveAll(each => IsOver(each.Fault, each.Drone, timeS, frame));
        winds.RemoveAll(wind => !wind.IsOn(timeS));
        WindMps = (winds.LastOrDefault()?.VelocityMps ?? default).Within(WindMps, WindMps2 * seconds);
        for (var i = 0; i < drones.Count; i++)
        {
            batteriesJ[i] = frame.Drones[i].BatteryJ;
            if (FaultsOf(i, seconds) is var now && now != faults[i])
                drones[i].SetFaults(faults[i] = now);
        }
        isIdle = active.Count == 0 && winds.Count == 0 && Array.TrueForAll(faults, each => each == DroneFaults.None);
        return notes;
    }

    private string? Start(Fault fault, Frame frame)
    {
        if (fault is Wind wind)
            winds.Add(wind);
        if (fault is not DroneFault { Targets: var targets })
            return FaultWords.Of(fault, scenario);
        var affected = Choose(targets, fault, frame)
            .Where(i => drones[i].State != DroneState.Failed && !faults[i].IsAbsent)
            .ToList();
        foreach (var i in affected)
        {
            if (fault is DroneFailure)
                drones[i].Fail();
            else
                active.Add((fault, i));
            batteriesJ[i] = frame.Drones[i].BatteryJ;
        }
        return affected.Count == 0
            ? "A fault has no effect, since no drone matches its target"
            : string.Join(
                ", ",
                affected.Select(i => $"{scenario.Fleet.Drones[i].Id} {FaultWords.Of(fault, scenario)}")
            );
    }

    private bool IsOver(Fault fault, int drone, double timeS, Frame frame) =>
        fault switch
        {
            DroneAdded => timeS >= fault.AtS,
            WeakBattery when frame.Drones[drone].BatteryJ > batteriesJ[drone] => true,
            GpsDrift when drones[drone].State != DroneState.Flying => true,
            _ => !fault.IsOn(timeS),
        };

    private DroneFaults FaultsOf(int drone, double seconds)
    {
        var own = active.Where(each => each.Drone == drone).Select(each => each.Fault).ToList();
        var errorM =
            drones[drone].State == DroneState.Ground ? default
            : own.OfType<GpsDrift>().LastOrDefault() is { } drift ? faults[drone].ErrorM + (drift.VelocityMps * seconds)
            : default(Vec2).Within(faults[drone].ErrorM, RecoveryMps * seconds);
        return new DroneFaults(
            own.Exists(fault => fault is DroneAdded),
            own.Exists(fault => fault is RadioDown),
            own.OfType<WeakBattery>().Select(weak => weak.Drain).Append(1).Max(),
            errorM,
            WindMps,
            own.OfType<LossyUplink>().Select(lossy => lossy.Share).Append(0).Max()
        );
    }

    private IEnumerable<int> Choose(FaultTargets targets, Fault fault, Frame frame)
    {
        var all = Enumerable.Range(0, drones.Count);
        if (targets.Area is { } ring && new Area([ring], 0) is var area)
            return all.Where(i => area.Contains(frame.Drones[i].At.XY));
        if (targets.Drone is { } one)
            return [one];

        var flying = all.Where(i => drones[i].State == DroneState.Flying && frame.Drones[i].State == DroneState.Flying)
            .ToList();
        // Each fault has its own random stream, so adding one to a scenario does not change the others' targets.
        if (targets.IsRandom)
        {
            return flying
                .Skip(
                    new SeededRandom(
                        scenario.Run.Seed,
                        $"victim at {fault.AtS} of {FaultWords.Of(fault, scenario)}"
                    ).Below(flying.Count)
                )
                .Take(1);
        }

        var now = frame with
        {
            Drones =
            [
                .. frame.Drones.Select(
                    (sample, i) =>
                        drones[i].State == DroneState.Failed ? sample with { State = DroneState.Failed } : sample
                ),
            ],
        };
        var network = now.NetworkIn(scenario);
        var dependants = now.Connected(scenario, network)
            .Index()
            .Where(sensor => sensor.Item == true)
            .SelectMany(sensor => network.SinglePoints(now.Sensors[sensor.Index]))
            .CountBy(drone => drone)
            .ToDictionary();
        return flying
            .OrderByDescending(i => dependants.GetValueOrDefault(i))
            .ThenByDescending(i => frame.Drones[i].IsCharging)
            .Take(1);
    }
}
