using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Sim;

/// <summary>
/// What the radios of a link budget report: a noisy margin for each link that is up, from each base and drone that is
/// in contact with the ground station.
/// </summary>
internal sealed class LinkMeter(Scenario scenario)
{
    /// <summary>The standard deviation of a reading. Radios report their signal in steps of about this size.</summary>
    private const double NoiseDb = 1;

    private readonly SeededRandom noise = new(scenario.Run.Seed, "link readings");

    /// <summary>Null for a radio that has no budget, and so no signal to measure.</summary>
    public LinksMeasured? Measure(Frame frame)
    {
        if (scenario.Radio is not BudgetRadio)
            return null;
        var now = new Conditions(scenario, frame.TimeS);
        var (links, network) = (now.TrueLinks(), scenario.Relay.CarriesCommands ? frame.NetworkIn(scenario) : null);
        List<(RadioId Id, Vec3 At)> radios =
        [
            .. scenario
                .Bases.Index()
                .Where(home => now.IsUp(home.Index))
                .Select(home => (new RadioId(RadioKind.Base, home.Index), links.BaseAntenna(home.Item))),
            .. frame
                .Drones.Index()
                .Where(drone =>
                    drone.Item.State == DroneState.Flying
                    && !drone.Item.Flags.HasFlag(DroneFlags.RadioDown)
                    && network?.Uplink[drone.Index] != Network.None
                )
                .Select(drone => (new RadioId(RadioKind.Drone, drone.Index), drone.Item.At)),
        ];
        List<LinkReading> readings = [];
        void Read(ILinkModel link, (RadioId Id, Vec3 At) a, (RadioId Id, Vec3 At) b)
        {
            if (a.At.XY.DistanceTo(b.At.XY) <= link.MaxRangeM && link.MarginDb(a.At, b.At) is >= 0 and var marginDb)
            {
                readings.Add(
                    new LinkReading(a.Id, b.Id, Math.Round(marginDb + (NoiseDb * noise.NormalPair().First), 1))
                );
            }
        }
        foreach (var (i, radio) in radios.Index())
        {
            foreach (var other in radios.Skip(i + 1).Where(other => other.Id.Kind == RadioKind.Drone))
                Read(links.Backbone, radio, other);
            for (var s = 0; s < frame.Sensors.Length; s++)
            {
                if (scenario.Relays(s) && now.IsPresent(s))
                {
                    Read(
                        links.Access,
                        radio,
                        (new RadioId(RadioKind.Sensor, s), links.SensorAntenna(frame.Sensors[s]))
                    );
                }
            }
        }
        RadioId[] reporting = [.. radios.Select(radio => radio.Id)];
        return new LinksMeasured(frame.TimeS, [.. readings], reporting, reporting);
    }
}
