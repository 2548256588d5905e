using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Sim.Sitl;

namespace SwarmControl.Sim;

/// <summary>
/// What a firmware's own simulator takes to launch, return and land, as <c>sitl</c> flies it. Both follow setpoints
/// closely enough to need no model of that. docs/sitl.md says how the numbers were fitted.
/// </summary>
/// <param name="UploadS">To store a return route, over a link that loses nothing.</param>
/// <param name="SpoolS">From the order to launch until it climbs, with all else that its take-off loses.</param>
/// <param name="FailsafeS">How long it hears nothing before it turns for home.</param>
/// <param name="RouteClimbShare">The share of the drone's climb rate that it keeps up on a route.</param>
/// <param name="RouteAccelShare">Likewise, of its acceleration.</param>
/// <param name="CornerM">How far it cuts a route's corners, which sets its speed through them.</param>
/// <param name="RoutePauseS">What a return loses at its start and in the stops of its last descent.</param>
/// <param name="DisarmS">From touching down until it disarms.</param>
/// <param name="DrawPerClimb">The share by which each metre a second of climb raises its current.</param>
/// <param name="DrawPerSpeedSquared">Likewise, for the square of its speed.</param>
/// <param name="GaugeRounding">
/// Zero for a gauge that rounds down to a whole per cent, and a half for the nearest.
/// </param>
/// <param name="IsAlwaysSwapped">
/// Whether its simulator fills the battery at every landing, which takes a swap's time.
/// </param>
internal sealed record FirmwareProfile(
    double UploadS,
    double SpoolS,
    double FailsafeS,
    double RouteClimbShare,
    double RouteAccelShare,
    double CornerM,
    double RoutePauseS,
    double DisarmS,
    double DrawPerClimb,
    double DrawPerSpeedSquared,
    double GaugeRounding,
    bool IsAlwaysSwapped
)
{
    /// <summary>Both firmwares fly this last part of a landing at half a metre a second.</summary>
    public const double SlowDescentM = 10;

    /// <summary>The share of the drone's speed that either keeps up on a route.</summary>
    private const double RouteSpeedShare = 0.925;

    private static readonly FirmwareProfile ArduCopter = new(
        UploadS: 0.8,
        SpoolS: 3.8,
        FailsafeS: 5,
        RouteClimbShare: 0.875,
        RouteAccelShare: 0.67,
        CornerM: 0.8,
        RoutePauseS: 3,
        DisarmS: 2,
        DrawPerClimb: 0.03,
        DrawPerSpeedSquared: 0.0004,
        GaugeRounding: 0,
        IsAlwaysSwapped: false
    );

    private static readonly FirmwareProfile Px4 = new(
        UploadS: 1,
        SpoolS: 5.9,
        FailsafeS: 1,
        RouteClimbShare: 0.85,
        RouteAccelShare: 1,
        CornerM: 0.2,
        RoutePauseS: 3.5,
        DisarmS: 0.5,
        DrawPerClimb: 0,
        DrawPerSpeedSquared: 0,
        GaugeRounding: 0.5,
        IsAlwaysSwapped: true
    );

    /// <summary>
    /// Null for a drone that does exactly as it is told. A mixed fleet takes turns, as in <c>sitl</c>.
    /// </summary>
    public static FirmwareProfile? Of(FlownAs firmware, int drone) =>
        firmware switch
        {
            FlownAs.Ideal => null,
            FlownAs.Mixed => drone % 2 == 0 ? ArduCopter : Px4,
            _ => firmware == FlownAs.Ardupilot ? ArduCopter : Px4,
        };

    /// <summary>The limits within which it flies a route by itself.</summary>
    public Drone OnRoute(Drone drone) =>
        drone with
        {
            MaxSpeedMps = RouteSpeedShare * drone.MaxSpeedMps,
            MaxClimbMps = RouteClimbShare * drone.MaxClimbMps,
            MaxAccelMps2 = RouteAccelShare * drone.MaxAccelMps2,
        };

    /// <summary>What its simulated battery gives, which does not fall with speed as the power model does.</summary>
    public double Watts(Drone drone, Vec3 velocity, Vec2 windMps) =>
        SitlFirmware.DrawW(drone)
        * (1 + (DrawPerClimb * velocity.Z) + (DrawPerSpeedSquared * (velocity.XY - windMps).LengthSquared));

    /// <summary>A battery as it is reported.</summary>
    public double GaugeJ(Drone drone, double batteryJ) =>
        Math.Floor((100 * batteryJ / drone.BatteryJ) + GaugeRounding) / 100 * drone.BatteryJ;
}
