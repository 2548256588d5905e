using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Sim.Scoring;

/// <summary>
/// Computes a run's summary from its events, live or recorded. Connectivity comes from frames alone; plans give the
/// reasons for outages.
/// </summary>
internal sealed class Scorer(Scenario scenario)
{
    private readonly SensorTally[] sensors = [.. scenario.Sensors.Select(_ => new SensorTally())];
    private readonly int[] relayed = [.. Enumerable.Range(0, scenario.Sensors.Count).Where(scenario.Relays)];
    private readonly ChargeTally charges = new(scenario);
    private readonly RecoveryTally recoveries = new();
    private readonly ExposureTally? exposure = scenario.Relay.Redundancy > 1 ? new(scenario) : null;
    private readonly DeliveryTally? delivery = scenario.Radio is { Mesh.IsIdeal: false } radio
        ? new(scenario, radio)
        : null;
    private readonly FlightTally flights = new(scenario);
    private readonly DriftTally drifts = new();
    private readonly List<double> replanMs = [];
    private readonly Queue<Plan> plans = new();
    private readonly List<WindowUse> windows = [];
    private Frame? last;
    private bool complete;
    private long samples,
        airborne;
    private double scoredS;

    public void See(RunEvent runEvent)
    {
        switch (runEvent)
        {
            case Frame frame:
                // In a flight, frames arrive some seconds late. Take outage reasons only from plans made before the
                // frame.
                while (plans.TryPeek(out var next) && next.TimeS < frame.TimeS)
                    UpdateCauses(plans.Dequeue());
                if (last is not null)
                {
                    flights.Add(last, frame);
                    drifts.Add(last, frame, flights.MinSeparationM);
                }
                delivery?.See(frame);
                if (last is not null && frame.TimeS >= scenario.Run.WarmupS && frame.TimeS <= scenario.Run.DurationS)
                    Score(frame, frame.TimeS - last.TimeS);
                charges.Add(frame);
                last = frame;
                break;
            case Plan plan:
                replanMs.Add(plan.ReplanMs);
                plans.Enqueue(plan);
                if (plan.Window != WindowUse.NotTried)
                    windows.Add(plan.Window);
                break;
            case DatumTaken datum:
                drifts.Add(datum);
                break;
            case Ended ended:
                complete = ended.Complete;
                break;
        }
    }

    public Summary Sum() =>
        new(
            complete,
            last?.TimeS ?? 0,
            scoredS,
            Connected: Share(sensors.Sum(sensor => sensor.Connected), sensors.Sum(sensor => sensor.Samples)),
            Delivered: Share(relayed.Sum(Delivered), sensors.Sum(sensor => sensor.Samples)),
            LongestOutageS: sensors.Where(sensor => sensor.Samples > 0).Max(sensor => (double?)sensor.LongestOutageS),
            MeanAirborne: Share(airborne, samples),
            flights.EnergyJ,
            flights.Swaps,
            DronesLost: last?.Drones.Count(drone => drone.State == DroneState.Failed) ?? 0,
            drifts.Lessen(flights.MinSeparationM),
            flights.LowestBattery,
            Percentiles.Of(replanMs),
            new WindowCounts(
                windows.Count,
                windows.Count(use => use != WindowUse.Unsolved),
                windows.Count(use => use == WindowUse.Used)
            ),
            [
                .. relayed.Select(i => new SensorScore(
                    scenario.Sensors[i].Id,
                    Share(sensors[i].Connected, sensors[i].Samples),
                    Share(Delivered(i), sensors[i].Samples),
                    sensors[i].LongestOutageS,
                    new SortedDictionary<Cause, double>(sensors[i].CutOffS)
                )),
            ],
            charges.Sum(),
            relayed.Length == 0 ? null : recoveries.MeanS,
            exposure?.Sum(),
            delivery?.Sum(sensors.Sum(sensor => sensor.Samples))
        );

    private static double? Share(double count, long of) => of == 0 ? null : count / of;

    private double Delivered(int sensor) => delivery?.Delivered[sensor] ?? sensors[sensor].Connected;

    private void UpdateCauses(Plan plan)
    {
        foreach (var sensor in sensors)
            sensor.Cause = Cause.Unforeseen;
        foreach (var (sensor, cause) in plan.CutOff)
            sensors[sensor].Cause = cause;
    }

    private void Score(Frame frame, double seconds)
    {
        var network = frame.NetworkIn(scenario);
        var connected = frame.Connected(scenario, network);
        exposure?.Add(frame, network, connected, seconds);
        delivery?.Score(frame.TimeS, connected, seconds);
        foreach (var i in relayed)
            sensors[i].Add(connected[i], seconds);
        airborne += frame.Drones.Count(drone => drone.State == DroneState.Flying);
        recoveries.Add(
            frame.Drones.Count(drone => drone.State == DroneState.Failed),
            connected.Count(up => up == false),
            seconds
        );
        scoredS += Math.Min(seconds, frame.TimeS - scenario.Run.WarmupS);
        samples++;
    }

    private sealed class SensorTally
    {
        private double outageS;

        /// <summary>What the latest plan says of it.</summary>
        public Cause Cause { get; set; }

        public long Samples { get; private set; }

        public long Connected { get; private set; }

        public double LongestOutageS { get; private set; }

        public Dictionary<Cause, double> CutOffS { get; } = [];

        /// <param name="connected">Null while it is away.</param>
        public void Add(bool? connected, double seconds)
        {
            outageS = connected == false ? outageS + seconds : 0;
            LongestOutageS = Math.Max(LongestOutageS, outageS);
            if (connected is null)
                return;
            Samples++;
            if (connected.Value)
                Connected++;
            else
                CutOffS[Cause] = CutOffS.GetValueOrDefault(Cause) + seconds;
        }
    }
}
