using SwarmControl.Engine.Placement;
using SwarmControl.Engine.Relay;
using SwarmControl.Engine.Solving;

namespace SwarmControl.Engine;

/// <summary>
/// The offline solvers, each by its default method. When time is up or it is stopped, one returns the best that it has.
/// With nothing to return, it may take up to 20 s more to find out why.
/// </summary>
public static class Planning
{
    /// <summary>Relay trajectories over all steps, as the command <c>plan</c> finds them.</summary>
    /// <exception cref="InputException">The scenario lacks something that the solver needs.</exception>
    /// <exception cref="InfeasibleException">There is no plan, or none was found in time.</exception>
    public static Trajectories Relay(LoadedScenario scenario, TimeSpan limit, CancellationToken stop = default) =>
        new(
            new RelaySolver(scenario.Scenario.Relayed()).Solve(
                new RelayOptions(RelaySolver.Methods[0]),
                new Budget(limit.TotalSeconds, stop: stop)
            )
        );

    /// <summary>A connected fleet that covers many sensors, as the command <c>place</c> finds it.</summary>
    /// <exception cref="InputException">The scenario lacks something that the solver needs.</exception>
    /// <exception cref="InfeasibleException">A required sensor is left out.</exception>
    public static Coverage Place(LoadedScenario scenario, TimeSpan limit, CancellationToken stop = default)
    {
        var relayed = scenario.Scenario.Relayed();
        var placed = new PlacementSolver(relayed).Solve(
            PlacementSolver.Methods[0],
            new Budget(limit.TotalSeconds, stop: stop)
        );
        return new Coverage(
            [.. placed.Drones.Select(post => Position.Of(post.At))],
            [.. placed.Covered.Select(sensor => relayed.Sensors[sensor].Id)]
        );
    }
}

/// <summary>What <see cref="Planning.Relay"/> found.</summary>
public sealed class Trajectories
{
    private readonly RelayPlan plan;

    internal Trajectories(RelayPlan plan) => this.plan = plan;

    /// <summary>Distance and energy, weighed by the scenario's <c>relay.alpha</c>.</summary>
    public double Objective => plan.Objective;

    /// <summary>Null unless one is proven.</summary>
    public double? LowerBound => plan.LowerBound;

    /// <summary>Whether the bound proves that no plan on these positions is better.</summary>
    public bool IsOptimal => plan.IsOptimal;

    /// <summary>For each drone that flies, its place at each step, or null at the base.</summary>
    public IReadOnlyList<IReadOnlyList<Position?>> Paths =>
        [
            .. plan.Paths.Select(path =>
                Array.ConvertAll(path, at => at is { } place ? Position.Of(place) : (Position?)null)
            ),
        ];
}

/// <summary>What <see cref="Planning.Place"/> found.</summary>
public sealed class Coverage
{
    internal Coverage(IReadOnlyList<Position> drones, IReadOnlyList<string> sensorIds) =>
        (Drones, SensorIds) = (drones, sensorIds);

    /// <summary>Where the drones hover.</summary>
    public IReadOnlyList<Position> Drones { get; }

    /// <summary>The sensors that they cover.</summary>
    public IReadOnlyList<string> SensorIds { get; }
}
