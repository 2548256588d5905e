using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Planners;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Sim.Scoring;

namespace SwarmControl.Sim;

/// <summary>
/// Flies an offline plan in the simulator, to find what its program does not know of: climbs, traffic and batteries.
/// </summary>
internal sealed class PlanSimulation
{
    public PlanSimulation(Scenario scenario, Vec3?[][] paths)
    {
        var script = new PlanFollower(scenario with { Faults = [] }, paths);
        var scorer = new Scorer(script.Scenario);
        var steps = Enumerable.Range(0, paths[0].Length).ToLookup(step => Math.Floor(script.TimeOf(step)));
        List<int> missed = [];
        new Simulation(script.Scenario, script.Follower).Run(news =>
        {
            scorer.See(news);
            if (news is Plan plan)
                Shortfalls.AddRange(
                    plan.Notes.Select(note => $"{plan.TimeS - script.TimeOf(0):0} s into the plan, {note}")
                );
            if (
                news is Frame frame
                && frame.NetworkIn(script.Scenario) is var network
                && frame.Sensors.Any(at => network.Server(at) == Network.None)
            )
            {
                missed.AddRange(steps[frame.TimeS]);
            }
        });
        if (missed.Count > 0)
            Shortfalls.Add(
                $"when it is flown, a sensor is cut off at {missed.Count} of its steps, first at step {missed[0]}"
            );
        Summary = scorer.Sum();
    }

    public Summary Summary { get; }

    /// <summary>Where the flight fell short of the plan, in words.</summary>
    public List<string> Shortfalls { get; } = [];
}
