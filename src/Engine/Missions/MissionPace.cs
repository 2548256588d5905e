namespace SwarmControl.Engine.Missions;

/// <summary>
/// How long a firmware takes over the steps of a mission. docs/missions.md says how they were fitted.
/// </summary>
/// <param name="TakeOffS">What arming and a take-off lose, against a steady climb from the order.</param>
/// <param name="DescentShare">The share of its set rate of descent that it keeps up on a slope.</param>
/// <param name="AccelShare">The share of the drone's acceleration with which it changes speed.</param>
/// <param name="CornerM">How far it cuts a corner, which sets its speed through it.</param>
/// <param name="SlowLegS">
/// What a very slow leg loses besides. PX4 gains, since it ends one at its acceptance radius.
/// </param>
/// <param name="FastLegS">What a leg at top speed loses besides.</param>
/// <param name="StopsToSlow">
/// Whether it must stop at a waypoint before a much slower leg. ArduCopter has otherwise planned that leg already, and
/// flies most of it at the old speed.
/// </param>
internal sealed record MissionPace(
    double TakeOffS,
    double DescentShare,
    double AccelShare,
    double CornerM,
    double SlowLegS,
    double FastLegS,
    bool StopsToSlow
)
{
    /// <summary>
    /// The share of the drone's limits that its parameters are set to, since both firmwares overshoot them.
    /// </summary>
    public const double LimitShare = 0.9;

    public static MissionPace ArduCopter { get; } = new(7.5, 1, 0.5, 0.8, 0.8, 1.8, StopsToSlow: true);

    public static MissionPace Px4 { get; } = new(7.5, 0.82, 0.6, 0.2, -0.4, 0, StopsToSlow: false);

    /// <summary>Between the two, for a file that either may fly.</summary>
    public static MissionPace Either { get; } = new(7.5, 0.9, 0.55, 0.5, 0.2, 0.9, StopsToSlow: true);
}
