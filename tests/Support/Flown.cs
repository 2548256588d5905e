using SwarmControl.Engine.Events;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Planners;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Reporting;
using SwarmControl.Sim;
using SwarmControl.Sim.Scoring;

namespace SwarmControl.Tests.Support;

/// <summary>A simulated run, with all its events and its summary.</summary>
internal sealed class Flown
{
    /// <param name="own">Flies in place of the named planner.</param>
    /// <param name="margins">In place of a simulated drone's.</param>
    public Flown(Scenario scenario, string planner = "auto", IPlanner? own = null, FlightMargins? margins = null)
    {
        Scenario = scenario;
        using var overdue = new CancellationTokenSource();
        new Simulation(scenario, site => own ?? BuiltInPlanners.Named(planner, site), margins).Run(
            news =>
            {
                Events.Add(news);
                if (news.TimeS > scenario.Run.DurationS + 3600)
                    overdue.Cancel();
            },
            stop: overdue.Token
        );
        var scorer = new Scorer(scenario);
        Events.ForEach(scorer.See);
        (Summary, Frames) = (scorer.Sum(), [.. Events.OfType<Frame>()]);
    }

    public Scenario Scenario { get; }

    public List<RunEvent> Events { get; } = [];

    public List<Frame> Frames { get; }

    public Summary Summary { get; }

    public IEnumerable<string> Log => Events.SelectMany(new RunLog(Scenario).Lines);

    /// <summary>Whether the first sensor is connected at each of some times.</summary>
    public IEnumerable<bool?> ConnectedAt(params int[] seconds) =>
        seconds.Select(t => Frames[t].Connected(Scenario)[0]);

    /// <summary>Flies the valley with some changes, and holds it to the rules of a run.</summary>
    public static Flown Valley(params string[] changes) => new Flown(Sites.With(changes)).KeepsTheRules();

    /// <summary>Throws if a rule of a run was broken.</summary>
    public Flown KeepsTheRules()
    {
        var broken = Rules.Broken(Scenario, Frames, Summary).Take(3).ToList();
        return broken.Count == 0 ? this : throw new InvalidOperationException(string.Join('\n', broken));
    }
}
