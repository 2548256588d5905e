using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Models;

namespace SwarmControl.Engine.Scenarios;

internal enum Motion
{
    /// <summary>Within limits on speed, climb and acceleration.</summary>
    Flyable,

    /// <summary>
    /// The unconstrained motion of the published models: any leg fits in one step. No aircraft can fly it.
    /// </summary>
    Ideal,
}

/// <summary>What a drone does when it hears no orders.</summary>
internal enum LostLink
{
    /// <summary>Left to the command: see <see cref="Scenario.HasReturnRoutes"/>.</summary>
    Auto,

    /// <summary>It flies a stored route, which is kept clear of zones, the ground and every other drone's.</summary>
    Routes,

    /// <summary>It flies its autopilot's own return, straight home, which avoids nothing.</summary>
    Direct,
}

/// <param name="Standard">The default drone, from the keys of <c>fleet</c>. Each drone starts as a copy of it.</param>
/// <param name="Contingency">
/// The energy margin on the flight home, as a share of its estimate, in addition to the reserve.
/// </param>
/// <param name="FailsafeS">
/// The longest that a drone which hears no orders hovers before it turns for home.
/// </param>
internal sealed record Fleet(
    Drone Standard,
    IReadOnlyList<Drone> Drones,
    Motion Motion,
    double Contingency,
    double FailsafeS,
    LostLink LostLink = LostLink.Auto
);

/// <summary>One aircraft.</summary>
/// <param name="MaxAccelMps2">Horizontal. Guidance holds vertical acceleration to the same figure.</param>
/// <param name="Reserve">The share of the battery that is never used in flight.</param>
/// <param name="Pad">Where it takes off and lands. Null lets <see cref="Pads"/> choose.</param>
internal sealed record Drone(
    string Id,
    double MaxSpeedMps,
    double MaxAccelMps2,
    double MaxClimbMps,
    double BatteryJ,
    double Reserve,
    double SwapS,
    PowerModel Power,
    AglVec3? Pad = null,
    int? SystemId = null
)
{
    /// <summary>A copy without id, pad or system id, so that drones of the same model compare equal.</summary>
    public Drone Make() => this with { Id = "", Pad = null, SystemId = null };

    public double ReserveJ => BatteryJ * Reserve;

    /// <summary>
    /// The deceleration that guidance plans with. The rest of the limit is kept for collision avoidance.
    /// </summary>
    public double BrakingMps2 => 0.75 * MaxAccelMps2;

    /// <summary>
    /// A drone that lands with less than this gets a fresh battery: a tenth of what it may use is gone.
    /// </summary>
    public double SwapBelowJ => BatteryJ - (0.1 * (BatteryJ - ReserveJ));

    /// <summary>The most that its power model gives in level flight.</summary>
    public double MostLevelW => Math.Max(Power.HoverW, Power.Watts(MaxSpeedMps));

    /// <summary>How long a fresh battery lasts in a hover, down to the reserve.</summary>
    public double EnduranceS => (BatteryJ - ReserveJ) / Power.HoverW;

    /// <summary>The speed that gets furthest on what is left in the battery.</summary>
    public double HomingSpeedMps => Math.Min(MaxSpeedMps, Power.RangeSpeedMps);

    /// <summary>
    /// The greatest speed over the ground in a direction, which a wind lowers because the airspeed has the same limit.
    /// </summary>
    /// <param name="direction">Of length one.</param>
    public double TopSpeedMps(Vec2 direction, Vec2 windMps) =>
        Math.Clamp(
            windMps.Dot(direction)
                + Math.Sqrt(Math.Max(0, (MaxSpeedMps * MaxSpeedMps) - Math.Pow(windMps.Cross(direction), 2))),
            0,
            MaxSpeedMps
        );

    /// <summary>
    /// Its power in a wind, and never less than in calm air, although the model says that a breeze helps a hover.
    /// </summary>
    public double Watts(Vec3 velocity, Vec2 windMps, double accelMps2 = 0) =>
        Power.Watts(velocity.XY.Length, velocity.Z, accelMps2) is var calm && windMps == default
            ? calm
            : Math.Max(calm, Power.Watts(velocity.XY.DistanceTo(windMps), velocity.Z, accelMps2));

    /// <summary>The velocity nearest a wanted one that this drone can have after some time.</summary>
    public Vec3 Towards(Vec3 velocity, Vec3 wanted, double seconds) =>
        LevelTowards(velocity.XY, wanted.XY, seconds).AtHeight(ClimbTowards(velocity.Z, wanted.Z, seconds));

    /// <inheritdoc cref="Towards(Vec3, Vec3, double)"/>
    public AglVec3 Towards(AglVec3 velocity, AglVec3 wanted, double seconds) =>
        LevelTowards(velocity.XY, wanted.XY, seconds).AboveGround(ClimbTowards(velocity.Z, wanted.Z, seconds));

    /// <summary>How this drone follows some terrain.</summary>
    public TerrainFollowing Over(Terrain terrain) => new(terrain, MaxClimbMps, MaxAccelMps2);

    private Vec2 LevelTowards(Vec2 velocity, Vec2 wanted, double seconds) =>
        wanted.Capped(MaxSpeedMps).Within(velocity, MaxAccelMps2 * seconds);

    private double ClimbTowards(double climbMps, double wantedMps, double seconds) =>
        Math.Clamp(
            Math.Clamp(wantedMps, -MaxClimbMps, MaxClimbMps),
            climbMps - (MaxAccelMps2 * seconds),
            climbMps + (MaxAccelMps2 * seconds)
        );
}
