using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Charging;

/// <summary>
/// What each sensor has been given and still needs. The simulator keeps the true one; a flight keeps one by the model.
/// </summary>
internal sealed class ChargeAccounts
{
    private const double ShadowHoldsS = 30;

    private readonly Scenario scenario;
    private readonly Harvest harvest;
    private readonly SensorCharge[] accounts;
    private readonly Queue<NewNeed> coming;
    private readonly SeededRandom? random;
    private readonly double[] shadows;
    private readonly HashSet<int> lit = [];
    private double shadowedS = double.NegativeInfinity;

    /// <param name="isTrue">Whether to draw the shadowing, and bring the scenario's new needs.</param>
    public ChargeAccounts(Scenario scenario, bool isTrue)
    {
        (this.scenario, harvest) = (scenario, new Harvest(scenario));
        accounts = [.. scenario.Sensors.Select(sensor => new SensorCharge(sensor.NeedsJ ?? 0, 0, 0))];
        coming = new Queue<NewNeed>(isTrue ? scenario.Needs.OrderBy(need => need.AtS) : []);
        (random, shadows) = (
            isTrue ? new SeededRandom(scenario.Run.Seed, "shadowing") : null,
            [.. accounts.Select(_ => 1.0)]
        );
    }

    /// <summary>Whether it has ended the mission.</summary>
    public bool IsOver { get; private set; }

    public SensorCharge[] Accounts => [.. accounts];

    /// <summary>What each sensor would ask for. A dead one asks for nothing.</summary>
    private double[] NeedsJ =>
        [.. accounts.Select((account, s) => account.IsDead(scenario.Sensors[s]) ? 0 : account.OwedJ(scenario, s))];

    /// <summary>
    /// What the loop is told each second: the needs, and once that the mission is over if it ends with them.
    /// </summary>
    public IEnumerable<RunEvent> Report(double timeS)
    {
        var needsJ = NeedsJ;
        yield return new NeedsReported(timeS, needsJ);
        if (IsOver || !scenario.Run.EndsWhenCharged || coming.Count > 0 || needsJ.Any(need => need > 0))
            yield break;
        IsOver = true;
        yield return new Recalled(timeS);
    }

    /// <summary>Takes up accounts that were kept before a restart.</summary>
    public void Restore(SensorCharge[] kept) => kept.CopyTo(accounts, 0);

    public void Restate(int sensor, double needJ) => accounts[sensor] = accounts[sensor] with { NeedJ = needJ };

    /// <param name="chargers">Where each charger that is on is.</param>
    public void Advance(double timeS, double seconds, IEnumerable<Vec3> chargers)
    {
        while (coming.TryPeek(out var next) && next.AtS <= timeS)
            Restate(coming.Dequeue().Sensor, accounts[next.Sensor].NeedJ + next.NeedsJ);
        if (random is not null && timeS - shadowedS >= ShadowHoldsS)
        {
            shadowedS = timeS;
            for (var s = 0; s < shadows.Length; s++)
                shadows[s] = Math.Exp(2 * harvest.Settings.ShadowingSigma * random.NormalPair().First);
        }

        lit.Clear();
        foreach (var (s, watts) in chargers.SelectMany(at => harvest.From(at, s => shadows[s])))
        {
            var account = accounts[s];
            if (!lit.Add(s))
            {
                accounts[s] = account with { DoubledS = account.DoubledS + seconds };
            }
            else if (!account.IsDead(scenario.Sensors[s]))
            {
                accounts[s] = account with
                {
                    NeedJ = Math.Max(0, account.NeedJ - (watts * seconds)),
                    ReceivedJ = account.ReceivedJ + (watts * seconds),
                };
            }
        }
        for (var s = 0; s < accounts.Length; s++)
        {
            if (scenario.Sensors[s].Store is { } store)
                Restate(s, Math.Min(store.CapacityJ, accounts[s].NeedJ + (store.DrainW * seconds)));
        }
    }
}
