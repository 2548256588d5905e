using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;

namespace SwarmControl.Engine.Scenarios;

/// <summary>A site, a fleet and its sensors, with every default filled in and every place in local metres.</summary>
internal sealed record Scenario
{
    public required string Name { get; init; }

    /// <summary>Where the local frame lies on Earth. Only a simulation can do without.</summary>
    public Origin? Origin { get; init; }

    /// <summary>The antennas, of which a sensor must reach any one. The pads are at the first.</summary>
    public required IReadOnlyList<AglVec3> Bases { get; init; }

    /// <summary>
    /// False when the scenario names no base, and <see cref="Bases"/> holds one near the first sensor.
    /// </summary>
    public bool BaseIsGiven { get; init; } = true;

    /// <summary>Every height in a scenario is above this.</summary>
    public Terrain Terrain { get; init; } = Terrain.Flat;

    /// <summary>The bases' antennas.</summary>
    public IReadOnlyList<Vec3> Antennas =>
        [.. Bases.Select((Radio ?? DiscRadio.Unlimited).Belief(Terrain).BaseAntenna)];

    /// <summary>Absent from a scenario that only charges sensors.</summary>
    public Radio? Radio { get; init; }

    /// <summary>The names that feeds of link quality use.</summary>
    public IReadOnlyList<MeshNode> MeshNodes { get; init; } = [];

    public required Fleet Fleet { get; init; }

    public required Airspace Airspace { get; init; }

    public required IReadOnlyList<Sensor> Sensors { get; init; }

    /// <summary>The places that an offline solver may choose from. Empty when it chooses its own.</summary>
    public IReadOnlyList<AglVec3> Positions { get; init; } = [];

    public required RelaySettings Relay { get; init; }

    public PlacementSettings Placement { get; init; } = new(1, false, [], [], null, null);

    public ChargingSettings? Charging { get; init; }

    public required RunSettings Run { get; init; }

    /// <summary>What goes wrong, in time order. Only the simulator and the scoring may read it.</summary>
    public IReadOnlyList<Fault> Faults { get; init; } = [];

    public IReadOnlyList<NewNeed> Needs { get; init; } = [];

    /// <summary>
    /// Whether drones store return routes. Unless the scenario says, a simulation has them where a drone can lose its
    /// link, and a flight always asks for them.
    /// </summary>
    public bool HasReturnRoutes =>
        Fleet.LostLink == LostLink.Auto
            ? Relay.CarriesCommands || Faults.Any(fault => fault is RadioDown or LossyUplink)
            : Fleet.LostLink == LostLink.Routes;

    /// <summary>With no radio, the ideal mesh.</summary>
    public MeshSettings Mesh => Radio?.Mesh ?? MeshSettings.Ideal;

    /// <summary>A new instance of the links that planners and solvers believe in.</summary>
    public RadioLinks BelievedLinks() => Radio?.Belief(Terrain) ?? DiscRadio.Unlimited.Belief(Terrain.Flat);

    /// <summary>A new instance of the links that the simulator and the scorer go by.</summary>
    public RadioLinks TrueLinks() => Radio?.Truth(Terrain, Run.Seed) ?? DiscRadio.Unlimited.Truth(Terrain.Flat);

    /// <summary>
    /// What an operator could know before a run: no true tracks, faults, shadowing, later needs or seed. It keeps the
    /// routes that are declared under <see cref="Foresight.Route"/>, and the places of fixed sensors in a field that is
    /// charged.
    /// </summary>
    public Scenario KnownBeforehand() =>
        this with
        {
            Sensors =
            [
                .. Sensors.Select(
                    (sensor, s) =>
                        sensor with
                        {
                            Track =
                                Charging is not null && sensor.Track.Points.Count == 1 ? sensor.Track : Track.Unknown,
                            Route = Run.Foresight == Foresight.Route ? sensor.Route ?? sensor.Track : null,
                            NeedsJ = Charges(s) ? sensor.NeedsJ ?? 0 : null,
                        }
                ),
            ],
            Fleet = Fleet with { LostLink = HasReturnRoutes ? LostLink.Routes : LostLink.Direct },
            Radio = Radio?.KnownBeforehand(),
            Faults = [],
            Needs = [],
            Run = Run with { Seed = 0 },
        };

    /// <summary>Only the sensors that are relayed, with nothing going wrong.</summary>
    public Scenario Relayed() =>
        Sensors.Any(sensor => sensor.IsRelayed)
            ? this with
            {
                Sensors = [.. Sensors.Where(sensor => sensor.IsRelayed)],
                Charging = null,
                Needs = [],
                Faults = [],
            }
            : throw new InputException("sensors", "all have \"relay\": false, so there is nothing to connect");

    /// <summary>Whether a sensor is to be kept connected.</summary>
    public bool Relays(int sensor) => Radio is not null && Sensors[sensor].IsRelayed;

    /// <summary>Whether a sensor is to be charged, now or later.</summary>
    public bool Charges(int sensor) =>
        Charging is not null
        && (Sensors[sensor] is { NeedsJ: not null } or { Store: not null } || Needs.Any(need => need.Sensor == sensor));
}
