using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Engine.Live.State;

/// <summary>What the engine believes at one instant. Immutable, so a planner may read it on another thread.</summary>
/// <param name="Sensors">Null for one that has given no fix.</param>
/// <param name="Bases">Those that are heard.</param>
/// <param name="Zones">Those of the scenario, and those declared since.</param>
internal sealed record Snapshot(
    double TimeS,
    DroneView[] Drones,
    SensorView?[] Sensors,
    bool Recalled,
    double[] NeedsJ,
    BaseStation[] Bases,
    ZoneMap Zones,
    InterferenceMap Reception
)
{
    /// <summary>How measured links differ from the planner's model.</summary>
    public LearnedLinks Learned { get; init; } = LearnedLinks.None;
}

/// <param name="Id">Its index among the scenario's bases.</param>
internal readonly record struct BaseStation(int Id, AglVec3 At)
{
    public static BaseStation[] AllOf(Scenario scenario) =>
        [.. scenario.Bases.Select((at, id) => new BaseStation(id, at))];
}

/// <param name="Pad">Where it last stood on the ground.</param>
/// <param name="Drain">Its measured power as a multiple of the model's.</param>
/// <param name="HeardS">When it last reported.</param>
internal readonly record struct DroneView(
    Drone Spec,
    DroneStatus Status,
    AglVec3 At,
    AglVec3 Velocity,
    double BatteryJ,
    AglVec3 Pad,
    double Drain,
    double HeardS,
    bool IsCharging = false
)
{
    /// <summary>A drone whose position may be wrong by more than this is relieved and brought home.</summary>
    public const double MaxPositionErrorM = 5;

    /// <summary>The operator's standing order to hold, return or land, if there is one.</summary>
    public OperatorCommand? OperatorOrder { get; init; }

    public Vec2 WindMps { get; init; }

    /// <summary>How far from <see cref="At"/> it says that it may be.</summary>
    public double ErrorM { get; init; }

    /// <summary>What its stored return route costs from where it is, if it has one.</summary>
    public double ReturnJ { get; init; }

    /// <summary>Whether it is kept on its pad because it could not be given a return route.</summary>
    public bool HasNoRoute { get; init; }

    /// <summary>How long it can hover where it is before it must leave for home. The supervisor works it out.</summary>
    public double SlackS { get; init; }

    /// <summary>Whether the supervisor is bringing it home for its battery, whatever the planner says.</summary>
    public bool MustReturn { get; init; }

    public Order HomewardOrder => new(MustReturn ? TaskType.LowBatteryReturn : TaskType.Home, default, 0);

    public bool IsGrounded => Status is DroneStatus.Ready or DroneStatus.Servicing;

    public bool TakesOrders =>
        OperatorOrder is null && Status is DroneStatus.Ready or DroneStatus.Launching or DroneStatus.Flying;
}

/// <param name="Drift">Its velocity over the last several seconds, which says more about the next minute.</param>
/// <param name="ErrorM">Three standard deviations of <paramref name="At"/>.</param>
/// <param name="Route">The route that it is known to intend, while it keeps to it.</param>
/// <param name="AgeS">Of its last fix.</param>
internal readonly record struct SensorView(
    double TimeS,
    Vec2 At,
    Vec2 Velocity,
    Vec2 Drift,
    double ErrorM,
    Track? Route,
    double AgeS = 0
)
{
    private const double VelocityHoldsS = 6;

    /// <summary>Where it is expected some seconds from now.</summary>
    public Vec2 After(double seconds) =>
        Route is not null
            ? At + (Route.At(TimeS + seconds) - Route.At(TimeS))
            : At + (Velocity * Math.Min(seconds, VelocityHoldsS)) + (Drift * Math.Max(0, seconds - VelocityHoldsS));
}
