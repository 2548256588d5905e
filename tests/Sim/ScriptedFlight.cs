using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Tests.Sim;

/// <summary>
/// Frames that keep every rule of a run, written with no planner, and ways to alter them. Two drones climb to 60 m,
/// fly 200 m east over a slope, hover from 130 s to 140 s and come back by 270 s. The first, which alone covers the
/// sensor, makes a short hop on a fresh battery from 330 s. A third drone stays parked.
/// </summary>
internal sealed class ScriptedFlight
{
    private const double BatteryJ = 28 * 3600;

    /// <summary>A little above the model's hover power.</summary>
    private const double DrawW = 200;

    private static readonly Vec2 Sensor = new(200, -70);

    private readonly List<string> settings =
    [
        Slope(0.1),
        """fleet={"count": 3, "max_accel_mps2": 3, "max_climb_mps": 5, "battery_wh": 28, "swap_s": 60}""",
        """airspace={"min_alt_m": 40, "max_alt_m": 61, "separation_m": 5}""",
        "airspace.no_fly=[[[100, 20], [200, 20], [150, 60]]]",
        "airspace.keep_in=[[-99, -99], [201, -99], [201, 99], [-99, 99]]",
        """run={"duration_s": 335, "warmup_s": 100}""",
        $$"""sensors=[{"at": [{{Sensor.X}}, {{Sensor.Y}}]}]""",
    ];

    public List<Frame> Frames { get; } =
    [
        .. Enumerable
            .Range(0, 341)
            .Select(t => new Frame(
                t,
                [t < 330 ? Sortie(t, northM: 0) : Hop(t - 330), Sortie(t, northM: 15), Parked(new Vec2(-15, 0))],
                [Sensor]
            )),
    ];

    public Scenario Scenario => Sites.With([.. settings]);

    public int EndS => Frames.Count - 1;

    /// <summary>What to add to the connected share that the scorer finds.</summary>
    public double Overstatement { get; set; }

    /// <summary>Ground that is level with the origin up to 40 m east, and has a gradient from there.</summary>
    public static string Slope(double gradient)
    {
        var row = $"[0, 0, {200 * gradient}, {400 * gradient}]";
        return $$"""terrain={"south_west": [-160, -200], "step_m": 200, "heights_m": [{{row}}, {{row}}, {{row}}]}""";
    }

    /// <summary>Changes the scenario that the flight is judged by.</summary>
    public ScriptedFlight Set(params string[] changes)
    {
        settings.AddRange(changes);
        return this;
    }

    public ScriptedFlight Edit(int drone, int fromS, int toS, Func<DroneSample, DroneSample> change)
    {
        for (var t = fromS; t <= toS; t++)
            Frames[t].Drones[drone] = change(Frames[t].Drones[drone]);
        return this;
    }

    public ScriptedFlight SetState(int drone, int fromS, int toS, DroneState state) =>
        Edit(drone, fromS, toS, sample => sample with { State = state });

    public ScriptedFlight Move(int drone, int fromS, int toS, Vec3 by) =>
        Edit(drone, fromS, toS, sample => sample with { At = sample.At + by });

    /// <summary>Moves a drone gently, so that it is furthest from its path at a time.</summary>
    public void Drift(int drone, int atS, Vec3 by)
    {
        const int steps = 4;
        for (var i = 0; i < steps; i++)
            Move(drone, atS - i, atS + i, by * (1.0 / steps));
    }

    public void Extend(int seconds)
    {
        for (var i = 0; i < seconds; i++)
            Frames.Add(Frames[^1] with { TimeS = Frames.Count });
    }

    private static DroneSample Sortie(int t, double northM) =>
        new(
            t is > 0 and < 270 ? DroneState.Flying : DroneState.Ground,
            new Vec3(
                Math.Clamp(2 * Math.Min(t - 30, 240 - t), 0, 200),
                northM,
                Math.Clamp(2 * Math.Min(t, 270 - t), 0, 60)
            ),
            BatteryJ - (DrawW * Math.Min(t, 270))
        );

    private static DroneSample Hop(int t) =>
        new(
            t is > 0 and < 10 ? DroneState.Flying : DroneState.Ground,
            new Vec3(0, 0, Math.Min(t, 10 - t)),
            BatteryJ - (DrawW * t)
        );

    private static DroneSample Parked(Vec2 at) => new(DroneState.Ground, at.AtHeight(0), BatteryJ);
}
