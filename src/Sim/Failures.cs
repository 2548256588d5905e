using SwarmControl.Engine.Live;
using SwarmControl.Engine.Models;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Sim;

internal interface IFallible
{
    DroneState State { get; }

    /// <summary>Stops it dead and silent, for good.</summary>
    void Fail();
}

/// <summary>Carries out a scenario's drone failures, each at its time.</summary>
internal sealed class Failures(Site site, IReadOnlyList<IFallible> drones)
{
    private readonly Queue<DroneFailure> pending = new(site.Scenario.Failures.OrderBy(failure => failure.AtS));

    public bool IsDue(double timeS) => pending.TryPeek(out var failure) && failure.AtS <= timeS;

    /// <summary>Carries out the next failure if it is due, and says what happened.</summary>
    public Note? Strike(double timeS, Frame latest)
    {
        if (!IsDue(timeS)) return null;
        var failure = pending.Dequeue();
        if ((failure.Drone ?? Busiest(latest)) is not { } victim) return new Note(timeS, "The busiest drone was to fail, but none is flying");
        var id = site.Scenario.Fleet.Drones[victim].Id;
        if (drones[victim].State == DroneState.Failed) return new Note(timeS, $"{id} was to fail, but already has");
        drones[victim].Fail();
        return new Note(timeS, $"{id} fails");
    }

    /// <summary>The flying drone whose loss leaves fewest sensors connected, and of those one that is charging.</summary>
    private int? Busiest(Frame frame)
    {
        var airborne = frame.Airborne();
        return Enumerable.Range(0, drones.Count)
            .Where(i => airborne[i] is not null && drones[i].State == DroneState.Flying)
            .OrderByDescending(i => frame.Drones[i].IsCharging)
            .Select(i => (int?)i)
            .MinBy(lost =>
            {
                var network = new Network(site.Radio, site.Scenario.Bases, [.. airborne.Select((at, i) => i == lost ? null : at)]);
                return frame.Sensors.Count(sensor => network.Server(sensor) != Network.None);
            });
    }
}
