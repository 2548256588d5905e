using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Sim.Faults;

/// <summary>
/// The events that reach the control loop each second from sensors, bases and the operator, after faults have delayed
/// or dropped some.
/// </summary>
internal sealed class SensorFeed(Scenario scenario)
{
    private readonly Queue<Fault> announced = new(scenario.Faults.Where(fault => fault is NewZone or SensorAbsent));
    private readonly List<(double DueS, double TakenS, Fix Fix)> held = [];
    private readonly SeededRandom losses = new(scenario.Run.Seed, "lost fixes");
    private readonly bool hasNoise = scenario.Faults.Any(fault => fault is Interference { LossDb: 0 });

    /// <summary>
    /// Whether each sensor has reported a position since it joined. The first is assumed to be known by other means, so
    /// it needs no relay.
    /// </summary>
    private readonly bool[] isKnown = new bool[scenario.Sensors.Count];

    /// <param name="fixes">As the sensors have just taken them.</param>
    public IEnumerable<RunEvent> At(Frame frame, Fix[] fixes)
    {
        var (timeS, now) = (frame.TimeS, new Conditions(scenario, frame.TimeS));
        while (announced.TryPeek(out var next) && next.AtS <= timeS)
        {
            yield return announced.Dequeue() is SensorAbsent absent
                ? Leave(absent.Sensor, timeS)
                : new ZoneDeclared(timeS, [.. ((NewZone)next).Ring]);
        }
        if (scenario.Bases.Count > 1)
            yield return new BasesHeard(timeS, [.. Enumerable.Range(0, scenario.Bases.Count).Where(now.IsUp)]);
        if (hasNoise)
        {
            var heard = frame
                .Drones.Where(drone =>
                    drone is { State: DroneState.Flying, Flags: DroneFlags.None or DroneFlags.PositionError }
                )
                .Select(drone => drone.At.XY)
                .Concat(scenario.Bases.Where((_, b) => now.IsUp(b)).Select(at => at.XY));
            yield return new ReceptionMeasured(timeS, [.. heard.Select(at => new Reading(at, now.RangeShare(at)))]);
        }
        yield return new FixesReceived(
            timeS,
            scenario.Relay.CarriesFixes || held.Count > 0 || now.On<Fault>().Any() ? Deliver(frame, now, fixes) : fixes
        );
    }

    private SensorLeft Leave(int sensor, double timeS)
    {
        isKnown[sensor] = false;
        held.RemoveAll(late => late.Fix.Sensor == sensor);
        return new SensorLeft(timeS, sensor);
    }

    private Fix[] Deliver(Frame frame, Conditions now, Fix[] fixes)
    {
        var connected = scenario.Relay.CarriesFixes ? frame.Connected(scenario) : null;
        foreach (
            var fix in fixes.Where(fix =>
                now.IsPresent(fix.Sensor) && !(isKnown[fix.Sensor] && connected?[fix.Sensor] == false)
            )
        )
        {
            if (
                now.On<MissingFixes>()
                    .Any(fault => (fault.Sensor ?? fix.Sensor) == fix.Sensor && losses.Next() < fault.Share)
            )
            {
                continue;
            }

            isKnown[fix.Sensor] = true;
            held.Add(
                (
                    frame.TimeS
                        + now.On<LateFixes>()
                            .Where(fault => (fault.Sensor ?? fix.Sensor) == fix.Sensor)
                            .Select(fault => fault.DelayS)
                            .Append(0)
                            .Max(),
                    frame.TimeS,
                    fix
                )
            );
        }
        Fix[] due =
        [
            .. held.Where(late => late.DueS <= frame.TimeS)
                .Select(late => late.Fix with { AgeS = frame.TimeS - late.TakenS }),
        ];
        held.RemoveAll(late => late.DueS <= frame.TimeS);
        return due;
    }
}
