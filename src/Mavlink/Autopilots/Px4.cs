using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Wire;
using static SwarmControl.Mavlink.Autopilots.Requirement;

namespace SwarmControl.Mavlink.Autopilots;

internal sealed class Px4 : Autopilot
{
    public const uint Position = 3 << 16;

    private const uint Auto = 4 << 16;

    /// <summary>The bits of COM_RC_OVERRIDE for the automatic modes and for Offboard.</summary>
    private const int SticksAlwaysWin = 3;

    // Bits of COM_RCL_EXCEPT.
    private const int InMission = 1,
        InHold = 2,
        InOffboard = 4;

    // Values of GF_ACTION.
    private const int FenceHolds = 2,
        FenceTerminates = 4;

    /// <summary>The value of COM_RC_IN_MODE with which it takes no transmitter or joystick.</summary>
    private const int NoSticks = 4;

    /// <summary>
    /// Long enough for heartbeats to show the Hold that begins every failsafe but the one for lost setpoints.
    /// </summary>
    private const double LeastHoldS = 3;

    /// <summary>
    /// When setpoints stop it keeps the last one's velocity, against a pull to its place with this gain. It therefore
    /// runs on further with less than this default.
    /// </summary>
    private const double PositionGain = 0.95;

    private static readonly (string, Func<ParameterReading, bool>) TakesSticks = ("COM_RC_IN_MODE", input =>
        input.Value != NoSticks
    );

    public override string Name => "PX4";

    public override byte Id => 12;

    public override Modes Modes { get; } =
        new(
            Hold: Auto | (3 << 24),
            TakeOff: Auto | (2 << 24),
            Stream: 6 << 16,
            Mission: Auto | (4 << 24),
            Return: Auto | (5 << 24),
            Land: Auto | (6 << 24),
            Route: Auto | (5 << 24)
        );

    public override MissionPace MissionPace => MissionPace.Px4;

    public override bool NeedsStreamFirst => true;

    public override bool ReportsEstimator => false;

    public override bool CountsChargeFromBoot => false;

    public override ushort FirstItem => 0;

    public override (string Name, double PerMetre) ReturnHeight => ("RTL_RETURN_ALT", 1);

    public override string FenceSwitch => "GF_ACTION";

    public override bool ReturnsAboveRallyPoint => true;

    public override IEnumerable<Requirement> TerrainRequirements =>
        [
            Is(Return, "RTL_CONE_ANG", 0, "near home or a rally point it would not climb clear of the ground") with
            {
                IsOptional = true,
            },
        ];

    public override IEnumerable<Requirement> FenceRequirements(double? switchValue) =>
        [
            new(
                Fence,
                FenceSwitch,
                action => action is < FenceHolds or FenceTerminates ? FenceHolds : action,
                switchValue == FenceTerminates ? "it would stop its motors at the fence" : "it would cross the fence"
            ),
        ];

    public override string ModeName(uint mode) =>
        ((byte)(mode >> 16), mode >> 24) switch
        {
            (1, _) => "Manual",
            (2, _) => "Altitude",
            (3, _) => "Position",
            (4, 2) => "Takeoff",
            (4, 3) => "Hold",
            (4, 4) => "Mission",
            (4, 5) => "Return",
            (4, 6) => "Land",
            (5, _) => "Acro",
            (6, _) => "Offboard",
            (7, _) => "Stabilized",
            var (main, sub) => $"mode {main}.{sub}",
        };

    public override CommandLong SetMode(uint mode) => new(1, (byte)(mode >> 16), mode >> 24, Command: Command.SetMode);

    /// <summary>The altitude is above sea level, and 0, 0 would be a real place to fly to.</summary>
    public override CommandLong TakeOff(double groundAmslM, double heightM) =>
        new(
            Param4: float.NaN,
            Param5: float.NaN,
            Param6: float.NaN,
            Param7: (float)(groundAmslM + heightM),
            Command: Command.TakeOff
        );

    public override bool IsInFailsafe(Heartbeat beat) => beat.SystemStatus == Critical;

    /// <summary>
    /// Its commander calls a waypoint that changes no mode unsupported, and its navigator flies it all the same.
    /// </summary>
    public override bool TookWaypoint(CommandResult result) =>
        result is CommandResult.Accepted or CommandResult.Unsupported;

    public override double Decode(uint bits, ParamType type) =>
        type == ParamType.Float ? BitConverter.UInt32BitsToSingle(bits) : (double)(int)bits;

    public override uint Encode(double value, ParamType type) =>
        type == ParamType.Float ? BitConverter.SingleToUInt32Bits((float)value) : (uint)(int)value;

    /// <summary>
    /// The altitude of a rally point is that of the ground there, and the return is flown above that. A point lower
    /// than home is given home's altitude, so that no return is lower than the one to home.
    /// </summary>
    public override IReadOnlyList<MissionItem> ForUpload(ListKind kind, IReadOnlyList<MissionItem> items) =>
        kind == ListKind.Rally ? [.. items.Select(item => item with { AltM = item.GroundRiseM })] : items;

    public override IEnumerable<Requirement> PaceRequirements(Drone limits) =>
        [
            Pace("MPC_XY_CRUISE", limits.MaxSpeedMps, "max_speed_mps"),
            Pace("MPC_ACC_HOR", limits.MaxAccelMps2, "max_accel_mps2"),
            Pace("MPC_TKO_SPEED", limits.MaxClimbMps, "max_climb_mps") with
            {
                IsOptional = true,
                IsPreference = true,
            },
            Pace("MPC_Z_V_AUTO_UP", limits.MaxClimbMps, "max_climb_mps"),
            Pace("MPC_Z_V_AUTO_DN", limits.MaxClimbMps, "max_climb_mps"),
        ];

    public override IEnumerable<Requirement> Requirements(Drone limits, byte station, double speed) =>
        [
            Allows("MPC_XY_VEL_MAX", limits.MaxSpeedMps, "max_speed_mps"),
            Allows("MPC_ACC_HOR", limits.MaxAccelMps2, "max_accel_mps2"),
            Allows("MPC_Z_VEL_MAX_UP", limits.MaxClimbMps, "max_climb_mps"),
            Allows("MPC_Z_VEL_MAX_DN", limits.MaxClimbMps, "max_climb_mps"),
            Is(Failsafe, "NAV_DLL_ACT", 2, "it would not return if it lost us"),
            Is(Failsafe, "COM_OBL_RC_ACT", 3, "it would not return if setpoints stopped"),
            Is(Failsafe, "COM_DLL_EXCEPT", 0, "in some modes it would not return if it lost us") with
            {
                IsOptional = true,
            },
            Within("COM_DL_LOSS_T", Math.Ceiling(LongestLinkLossS * speed)),
            Within("COM_OF_LOSS_T", 2 * speed),
            Is(Return, "RTL_TYPE", 0, "it would not return straight home"),
            new(Return, "RTL_LAND_DELAY", seconds => Math.Max(0, seconds), "it would hover over home and not land"),
            new(
                Pilot,
                "COM_RC_OVERRIDE",
                modes => (int)modes | SticksAlwaysWin,
                "it would ignore a pilot's sticks",
                IsOptional: true
            ),
            new(Battery, "COM_LOW_BAT_ACT", action => action == 0 ? 3 : action, "it would fly on with a low battery"),
        ];

    public override IEnumerable<Requirement> RouteRequirements(Drone limits, double failsafeS, double speed) =>
        [
            .. PaceRequirements(limits),
            Within("COM_DL_LOSS_T", Math.Floor(Math.Min(LongestLinkLossS, failsafeS) * speed)),
            new(
                Failsafe,
                "COM_FAIL_ACT_T",
                seconds => Math.Max(seconds, LeastHoldS),
                "its other failsafes could not be told from a lost link"
            ),
            new(Failsafe, "MPC_XY_P", gain => Math.Max(gain, PositionGain), "it runs on further if setpoints stop")
            {
                IsAdvice = true,
            },
            Is(Return, "RTL_TYPE", 2, "it would not fly its return route"),
            // 0 asks nothing of a mission, and 2 asks for a landing.
            new(Return, "MIS_TKO_LAND_REQ", rule => rule == 2 ? 2 : 0, "it would refuse a route that has no take-off"),
            new(Return, "NAV_ACC_RAD", metres => Math.Min(metres, CornerM), "it would cut its route's corners"),
            new(Return, "NAV_MC_ALT_RAD", metres => Math.Min(metres, CornerM / 2), "it would cut its route's slopes"),
        ];

    /// <summary>It may join at the landing too, so that has the last waypoint's altitude.</summary>
    public override IReadOnlyList<MissionItem> RouteItems(IReadOnlyList<GeoPoint> waypoints) =>
        [.. waypoints.Select(place => ItemAt(Command.Waypoint, place)), ItemAt(Command.Land, waypoints[^1])];

    public override bool RejectsMission(string text) =>
        text.StartsWith("Mission rejected", StringComparison.Ordinal)
        || text.StartsWith("Geofence violation for waypoint", StringComparison.Ordinal);

    public override IEnumerable<Requirement> Advice(uint mode) =>
        [
            new(Pilot, "COM_RC_IN_MODE", input => input == NoSticks ? 3 : input, "no pilot can fly it by the sticks")
            {
                IsAdvice = true,
            },
            new(
                Pilot,
                "COM_RCL_EXCEPT",
                modes =>
                    (int)modes
                    | (
                        mode == Modes.Stream ? InOffboard
                        : mode == Modes.Hold ? InHold
                        : InMission
                    ),
                "beyond its transmitter's range it leaves the flight, as NAV_RCL_ACT tells it to"
            )
            {
                IsAdvice = true,
                OnlyIf = TakesSticks,
            },
            // 5 is Terminate, 6 is Disarm, and 2 is Return.
            new(Pilot, "NAV_RCL_ACT", action => action >= 5 ? 2 : action, "losing its transmitter stops its motors")
            {
                IsAdvice = true,
                OnlyIf = TakesSticks,
            },
            new(
                Fence,
                FenceSwitch,
                action => action == FenceTerminates ? FenceHolds : action,
                "it stops its motors at any fence that it holds"
            )
            {
                IsAdvice = true,
            },
        ];
}
