using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Results;

/// <summary>Recordings store these numbers.</summary>
internal enum DroneState
{
    Ground = 0,
    Flying = 1,
    Failed = 2,
}

/// <summary>Recordings store these numbers.</summary>
[Flags]
internal enum DroneFlags
{
    None = 0,

    /// <summary>Its radio is down, so it is no part of the network.</summary>
    RadioDown = 1,

    /// <summary>No orders reach it.</summary>
    LinkLost = 2,

    /// <summary>It is not where it believes it is.</summary>
    PositionError = 4,
}

internal readonly record struct DroneSample(
    DroneState State,
    Vec3 At,
    double BatteryJ,
    bool IsCharging = false,
    DroneFlags Flags = DroneFlags.None
);

/// <summary>
/// The true state of drones and sensors, once a second, with heights above the origin. Scores, exports and reports read
/// it; the control loop never does. It is rounded as a recording is, to the millimetre and the millijoule, so a score
/// is the same live and replayed.
/// </summary>
internal sealed record Frame(double TimeS, DroneSample[] Drones, Vec2[] Sensors) : RunEvent(TimeS)
{
    /// <summary>One for each sensor, or none when nothing is charged. These are not rounded.</summary>
    public SensorCharge[] Charges { get; init; } = [];

    public static Frame Rounded(double timeS, IEnumerable<DroneSample> drones, IEnumerable<Vec2> sensors) =>
        new(
            timeS,
            [
                .. drones.Select(d =>
                    d with
                    {
                        At = new Vec3(Milli(d.At.X), Milli(d.At.Y), Milli(d.At.Z)),
                        BatteryJ = Milli(d.BatteryJ),
                    }
                ),
            ],
            [.. sensors.Select(at => new Vec2(Milli(at.X), Milli(at.Y)))]
        );

    /// <summary>Each drone's place, or null for one that is not flying.</summary>
    public Vec3?[] Airborne() =>
        Array.ConvertAll(Drones, drone => drone.State == DroneState.Flying ? drone.At : (Vec3?)null);

    /// <summary>The true network, with the scenario's faults as they are at this time.</summary>
    public Network NetworkIn(Scenario scenario)
    {
        var now = new Conditions(scenario, TimeS);
        var links = now.TrueLinks();
        return new Network(links, scenario.Bases.Where((_, b) => now.IsUp(b)).Select(links.BaseAntenna), Relays());
    }

    /// <summary>Every link that is truly up.</summary>
    public MeshGraph MeshIn(Scenario scenario)
    {
        var now = new Conditions(scenario, TimeS);
        var links = now.TrueLinks();
        return new MeshGraph(
            links,
            Relays(),
            [.. scenario.Bases.Select((at, b) => now.IsUp(b) ? links.BaseAntenna(at) : (Vec3?)null)],
            [
                .. Sensors.Select(
                    (at, s) => scenario.Relays(s) && now.IsPresent(s) && !double.IsNaN(at.X) ? at : (Vec2?)null
                ),
            ]
        );
    }

    /// <summary>For each sensor, whether it reaches a base. Null for one that is not to be connected now.</summary>
    public bool?[] Connected(Scenario scenario, Network? network = null)
    {
        network ??= NetworkIn(scenario);
        var now = new Conditions(scenario, TimeS);
        return
        [
            .. Sensors.Select(
                (at, s) => scenario.Relays(s) && now.IsPresent(s) ? network.Server(at) != Network.None : (bool?)null
            ),
        ];
    }

    private Vec3?[] Relays() =>
        Array.ConvertAll(Drones, drone =>
            drone.State == DroneState.Flying && !drone.Flags.HasFlag(DroneFlags.RadioDown) ? drone.At : (Vec3?)null
        );

    private static double Milli(double value) => double.IsNaN(value) ? value : (long)Math.Round(value * 1000) / 1000.0;
}
