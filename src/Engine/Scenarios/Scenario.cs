using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Models;

namespace SwarmControl.Engine.Scenarios;

/// <summary>A site, a fleet and its sensors, with every default filled in and every place in local metres.</summary>
internal sealed record Scenario
{
    public required string Name { get; init; }

    /// <summary>Where the local frame lies on Earth. Only a simulation can do without.</summary>
    public Origin? Origin { get; init; }

    /// <summary>The antennas, of which a sensor must reach any one. The pads are at the first.</summary>
    public required IReadOnlyList<Vec3> Bases { get; init; }

    /// <summary>False when the scenario names no base, and <see cref="Bases"/> holds one near the first sensor.</summary>
    public bool BaseIsGiven { get; init; } = true;

    /// <summary>Every height in a scenario is above this.</summary>
    public Terrain Terrain { get; init; } = Terrain.Flat;

    /// <summary>The bases, with their heights from the origin.</summary>
    public IReadOnlyList<Vec3> Antennas => Terrain.IsFlat ? Bases : [.. Bases.Select(Terrain.Lift)];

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

/// <param name="AmslM">The ground's altitude above sea level. Never guessed: it is null unless the scenario gives it.</param>
internal sealed record Origin(double LatDeg, double LonDeg, double? AmslM)
{
    /// <summary>Its heights mean something only when <see cref="AmslM"/> is known.</summary>
    public LocalFrame Frame() => new(new GeoPoint(LatDeg, LonDeg, AmslM ?? 0));
}

/// <summary>Where drones may fly.</summary>
/// <param name="MaxReturnAltM">The highest that an autopilot's failsafe may fly, if that is limited.</param>
internal sealed record Airspace(
    double MinAltM,
    double MaxAltM,
    double SeparationM,
    IReadOnlyList<IReadOnlyList<Vec2>> NoFly,
    double? MaxReturnAltM = null
)
{
    /// <summary>A ring that no drone leaves, if there is one.</summary>
    public IReadOnlyList<Vec2>? KeepIn { get; init; }

    /// <summary>Where a stored mission's failsafe may land, beside its pad.</summary>
    public IReadOnlyList<Vec2> RallyPoints { get; init; } = [];

    /// <summary>The zones, and all round the keep-in ring as zones too.</summary>
    public IReadOnlyList<IReadOnlyList<Vec2>> Barred => KeepIn is null ? NoFly : [.. NoFly, .. Rings.Outside(KeepIn)];
}

/// <summary>Where a sensor's fixes come from when real vehicles are flown.</summary>
internal enum FixSource
{
    Track,
    Mavlink,
    Udp,
}

/// <param name="Track">Where the sensor really goes. Only the simulator and the scoring may read it.</param>
/// <param name="Route">Where it means to go, when that is not the track. The engine reads it under <see cref="Foresight.Route"/>.</param>
internal sealed record Sensor(
    string Id,
    Track Track,
    double Priority = 1,
    Track? Route = null,
    double? NeedsJ = null,
    FixSource Source = FixSource.Track,
    int? SystemId = null,
    bool IsRequired = false,
    IReadOnlyList<RadioReach>? Radios = null,
    bool IsRelayed = true,
    SensorStore? Store = null
);

/// <param name="Alpha">0 weighs only distance, 1 only energy.</param>
/// <param name="LoiterM">The radius of the circle that a drone on station flies, or zero to hover.</param>
/// <param name="CarriesFixes">Whether a sensor's fixes arrive only while it is connected.</param>
/// <param name="CarriesCommands">Whether a flying drone is heard and commanded only while it has a chain of links to a base.</param>
/// <param name="Braces">Whether spare drones close loops in a large network.</param>
internal sealed record RelaySettings(
    double StepS,
    int? Steps,
    double Alpha,
    int Redundancy,
    double LoiterM = 0,
    bool CarriesFixes = false,
    bool CarriesCommands = false,
    bool Braces = true
);

internal enum Foresight
{
    None,
    Route,
}

/// <param name="PlanLatencyS">In virtual time, how long after its snapshot a plan takes effect.</param>
/// <param name="LostAfterS">How long a drone may be silent before it counts as lost.</param>
internal sealed record RunSettings(
    double DurationS,
    double WarmupS,
    long Seed,
    double FixNoiseM,
    Foresight Foresight,
    double PlanLatencyS,
    double LostAfterS,
    bool EndsWhenCharged = false
);
