using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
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
    private readonly SeededRandom chance = new(site.Scenario.Run.Seed, "victims");

    public bool IsDue(double timeS) => pending.TryPeek(out var failure) && failure.AtS <= timeS;

    /// <summary>Carries out the next failure if it is due, and says what happened.</summary>
    public Note? Strike(double timeS, Frame latest)
    {
        if (!IsDue(timeS)) return null;
        var failure = pending.Dequeue();
        var victims = Victims(failure, latest).Where(i => drones[i].State != DroneState.Failed).ToList();
        victims.ForEach(i => drones[i].Fail());
        return new Note(timeS, victims.Count == 0 ? "A failure finds no drone to strike" : string.Join(", ", victims.Select(i => $"{site.Scenario.Fleet.Drones[i].Id} fails")));
    }

    private IEnumerable<int> Victims(DroneFailure failure, Frame frame)
    {
        var all = Enumerable.Range(0, drones.Count);
        if (failure.Area is { } ring && new Area([ring], 0) is var area) return all.Where(i => area.Contains(frame.Drones[i].At.XY));
        if (!failure.IsRandom) return (failure.Drone ?? Busiest(frame)) is { } one ? [one] : [];
        var (flying, draw) = (all.Where(i => drones[i].State == DroneState.Flying).ToList(), chance.Next());
        return flying.Skip((int)(draw * flying.Count)).Take(1);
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
