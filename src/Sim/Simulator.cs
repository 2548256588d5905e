using SwarmControl.Engine;
using SwarmControl.Engine.Results;
using SwarmControl.Sim.Scoring;

namespace SwarmControl.Sim;

/// <summary>Flies a scenario in virtual time, as the command <c>run</c> does.</summary>
public static class Simulator
{
    /// <summary>Runs until the fleet is home. A scenario and its seed give the same flight on any machine.</summary>
    /// <param name="scenario">What to fly.</param>
    /// <param name="watch">Called for each second of the run, on the calling thread.</param>
    /// <param name="stop">Ends the run early, with the figures so far.</param>
    /// <exception cref="InputException">The scenario cannot be flown.</exception>
    /// <exception cref="InfeasibleException">It is to run until every sensor is charged, and one cannot be.</exception>
    public static RunResult Run(
        LoadedScenario scenario,
        Action<RunSecond>? watch = null,
        CancellationToken stop = default
    )
    {
        var scorer = new Scorer(scenario.Scenario);
        new Simulation(scenario.Scenario).Run(
            news =>
            {
                scorer.See(news);
                if (news is Frame frame)
                    watch?.Invoke(new RunSecond(scenario, frame));
            },
            stop: stop
        );
        return new RunResult(scorer.Sum());
    }
}

/// <summary>The truth at one second of a run.</summary>
public sealed class RunSecond
{
    private readonly LoadedScenario scenario;
    private readonly Frame frame;

    internal RunSecond(LoadedScenario scenario, Frame frame) => (this.scenario, this.frame) = (scenario, frame);

    /// <summary>From the start of the run.</summary>
    public double TimeS => frame.TimeS;

    /// <summary>Each drone's place, or null for one that is not flying.</summary>
    public IReadOnlyList<Position?> Airborne() =>
        Array.ConvertAll(frame.Airborne(), at => at is { } place ? Position.Of(place) : (Position?)null);

    /// <summary>Whether each sensor reaches a base, or null for one that is not to be connected now.</summary>
    public IReadOnlyList<bool?> Connected() => frame.Connected(scenario.Scenario);
}

/// <summary>The figures of a run, by true positions.</summary>
public sealed class RunResult
{
    private readonly Summary summary;

    internal RunResult(Summary summary) => this.summary = summary;

    /// <summary>False when the run was stopped before the fleet was home.</summary>
    public bool IsComplete => summary.Complete;

    /// <summary>
    /// The share of sensor-time after the warm-up in which a sensor reached a base. Null when none was scored.
    /// </summary>
    public double? Connected => summary.Connected;

    /// <summary>The same share, less what rerouting and the limits on hops and capacity lose.</summary>
    public double? Delivered => summary.Delivered;

    /// <summary>The longest that any one sensor was cut off. Null when none was scored.</summary>
    public double? LongestOutageS => summary.LongestOutageS;

    /// <summary>What the whole fleet drew.</summary>
    public double EnergyJ => summary.EnergyJ;

    /// <summary>The take-offs with a fresh battery after an earlier flight.</summary>
    public int Swaps => summary.Swaps;
}
