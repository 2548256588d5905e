using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Sim.Scoring;

/// <summary>Scores charging from the sensors' energy records in the frames.</summary>
internal sealed class ChargeTally(Scenario scenario)
{
    private readonly int[] wanting = [.. Enumerable.Range(0, scenario.Sensors.Count).Where(scenario.Charges)];
    private readonly Dictionary<int, double> diedS = [];
    private SensorCharge[] last = [];
    private double? doneS;

    public void Add(Frame frame)
    {
        last = frame.Charges;
        if (last.Length == 0)
            return;
        foreach (var s in wanting.Where(s => last[s].IsDead(scenario.Sensors[s])))
            diedS.TryAdd(s, frame.TimeS);
        doneS = wanting.All(s => last[s].OwedJ(scenario, s) == 0) ? doneS ?? frame.TimeS : null;
    }

    public ChargingScore? Sum()
    {
        if (last.Length == 0)
            return null;
        var lacking = wanting
            .Where(s => scenario.Sensors[s].Store is null && last[s].OwedJ(scenario, s) > 0)
            .Select(s => scenario.Sensors[s].Id)
            .ToList();
        return new ChargingScore(
            wanting.Length,
            wanting.Length - lacking.Count - diedS.Count,
            doneS,
            last.Sum(account => account.ReceivedJ),
            last.Sum(account => account.DoubledS),
            lacking,
            [.. diedS.Select(death => (scenario.Sensors[death.Key].Id, death.Value))]
        );
    }
}
