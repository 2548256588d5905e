using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Live.Planners;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Sim.Scoring;

namespace SwarmControl.Sim;

/// <summary>
/// Flies an offline plan in the simulator, to check what its optimisation model leaves out: climbs, collision avoidance
/// and batteries.
/// </summary>
internal sealed class PlanSimulation
{
    public PlanSimulation(Scenario scenario, Vec3?[][] paths)
    {
        var follower = new PlanFollower(scenario with { Faults = [] }, paths);
        var scorer = new Scorer(follower.Scenario);
        var steps = Enumerable.Range(0, follower.Steps).ToLookup(step => Math.Floor(follower.TimeOf(step)));
        List<int> missed = [];
        new Simulation(follower.Scenario, follower.Follower).Run(runEvent =>
        {
            scorer.See(runEvent);
            if (runEvent is Plan plan)
            {
                Shortfalls.AddRange(
                    plan.Notes.Select(note => $"{plan.TimeS - follower.TimeOf(0):0} s into the plan, {note}")
                );
            }

            if (
                runEvent is Frame frame
                && frame.NetworkIn(follower.Scenario) is var network
                && frame.Sensors.Any(at => network.Server(at) == Network.None)
            )
            {
                missed.AddRange(steps[frame.TimeS]);
            }
        });
        if (missed.Count > 0)
        {
            Shortfalls.Add(
                $"when it is flown, a sensor is cut off at {missed.Count} of its steps, first at step {missed[0]}"
            );
        }

        Summary = scorer.Sum();
    }

    public Summary Summary { get; }

    /// <summary>Where the flight fell short of the plan, in words.</summary>
    public List<string> Shortfalls { get; } = [];
}
