using SwarmControl.Engine.Links;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Sim.Scoring;

/// <summary>How often sensors really had two routes, and which drones were single points of failure.</summary>
internal sealed class ExposureTally(Scenario scenario)
{
    private readonly (double Seconds, int MostSensors)[] drones = new (double, int)[scenario.Fleet.Drones.Count];
    private long samples,
        safe;

    public void Add(Frame frame, Network network, bool?[] connected, double seconds)
    {
        var articulations = frame
            .Sensors.Where((_, s) => connected[s] == true)
            .Select(at => network.SinglePoints(at).ToList())
            .ToList();
        (samples, safe) = (
            samples + connected.Count(up => up is not null),
            safe + articulations.Count(own => own.Count == 0)
        );
        foreach (var (i, sensors) in articulations.SelectMany(own => own).CountBy(i => i))
            drones[i] = (drones[i].Seconds + seconds, Math.Max(drones[i].MostSensors, sensors));
    }

    public Exposure? Sum() =>
        samples == 0
            ? null
            : new Exposure(
                (double)safe / samples,
                [
                    .. drones
                        .Select(
                            (each, i) => new SinglePoint(scenario.Fleet.Drones[i].Id, each.Seconds, each.MostSensors)
                        )
                        .Where(point => point.Seconds > 0)
                        .OrderByDescending(point => point.Seconds),
                ]
            );
}
