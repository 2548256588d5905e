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
    public required IReadOnlyList<Vec3> Bases { get; init; }

    /// <summary>
    /// False when the scenario names no base, and <see cref="Bases"/> holds one near the first sensor.
    /// </summary>
    public bool BaseIsGiven { get; init; } = true;

    /// <summary>Every height in a scenario is above this.</summary>
    public Terrain Terrain { get; init; } = Terrain.Flat;

    /// <summary>The bases, with their heights from the origin.</summary>
    public IReadOnlyList<Vec3> Antennas => Terrain.IsFlat ? Bases : [.. Bases.Select(Terrain.ToLocal)];

    /// <summary>Absent from a scenario that only charges sensors.</summary>
    public Radio? Radio { get; init; }

    public required Fleet Fleet { get; init; }

    public required Airspace Airspace { get; init; }

    public required IReadOnlyList<Sensor> Sensors { get; init; }

    /// <summary>The places that an offline solver may choose from. Empty when it chooses its own.</summary>
    public IReadOnlyList<Vec3> Positions { get; init; } = [];

    public required RelaySettings Relay { get; init; }

    public PlacementSettings Placement { get; init; } = new(1, false, [], [], null, null);

    public ChargingSettings? Charging { get; init; }

    public required RunSettings Run { get; init; }

    /// <summary>What goes wrong, in time order. Only the simulator and the scoring may read it.</summary>
    public IReadOnlyList<Fault> Faults { get; init; } = [];

    public IReadOnlyList<NewNeed> Needs { get; init; } = [];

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
