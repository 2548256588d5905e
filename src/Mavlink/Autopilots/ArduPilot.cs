using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Wire;
using static SwarmControl.Mavlink.Autopilots.Requirement;

namespace SwarmControl.Mavlink.Autopilots;

/// <summary>
/// ArduCopter. Parameters are written here with the names and centimetres that they have up to 4.6, and
/// <see cref="NamesOf"/> gives those of 4.7.
/// </summary>
internal sealed class ArduPilot : Autopilot
{
    public const uint Stabilize = 0,
        Loiter = 5,
        Brake = 17;

    /// <summary>DO_LAND_START, which marks a place where a return may join a mission.</summary>
    public const Command LandStart = (Command)189;

    private const uint Guided = 4,
        AutoRtl = 27;

    /// <summary>The action of a failsafe that joins the mission at the nearest <see cref="LandStart"/>.</summary>
    private const int FliesRoute = 6;

    /// <summary>How long it may keep its last velocity: three setpoints' time on the slowest link.</summary>
    private const double CoastS = 1;

    /// <summary>
    /// The share of the acceleration with which it may turn. It may be slowing down at the same time.
    /// </summary>
    private const double CornerShare = 0.75;

    private const string OldRoute = "it could fly a return route that an earlier flight has left on it";

    // Bits of FS_OPTIONS.
    private const int AutoWithoutTransmitter = 1,
        ContinueMission = 2,
        GuidedWithoutTransmitter = 4,
        ContinueUnderPilot = 16;

    // Bits of FENCE_TYPE.
    private const int AltitudeFence = 1,
        PolygonFence = 4;

    private static readonly Dictionary<string, (string Name, double Scale)> Renamed = new()
    {
        ["WPNAV_SPEED"] = ("WP_SPD", 100),
        ["WPNAV_SPEED_UP"] = ("WP_SPD_UP", 100),
        ["WPNAV_SPEED_DN"] = ("WP_SPD_DN", 100),
        ["WPNAV_ACCEL"] = ("WP_ACC", 100),
        ["WPNAV_ACCEL_Z"] = ("WP_ACC_Z", 100),
        ["WPNAV_ACCEL_C"] = ("WP_ACC_CNR", 100),
        ["WPNAV_RADIUS"] = ("WP_RADIUS_M", 100),
        ["RTL_ALT"] = ("RTL_ALT_M", 100),
        ["RTL_ALT_FINAL"] = ("RTL_ALT_FINAL_M", 100),
        ["RTL_CLIMB_MIN"] = ("RTL_CLIMB_MIN_M", 100),
        ["SYSID_MYGCS"] = ("MAV_GCS_SYSID", 1),
    };

    /// <summary>Holds from 4.7, so that an older firmware is not asked for what it lacks.</summary>
    private static readonly (string, Func<ParameterReading, bool>) HasNewNames = ("SYSID_MYGCS", found =>
        found.Name != "SYSID_MYGCS"
    );

    private static readonly Requirement ReturnsAboveHome = new(
        Return,
        "RTL_ALT_TYPE",
        _ => 0,
        "it would not measure its return height from home",
        IsOptional: true
    );

    public override string Name => "ArduCopter";

    public override byte Id => 3;

    /// <summary>It holds in GUIDED, because LOITER follows the throttle stick and sinks without one.</summary>
    public override Modes Modes { get; } =
        new(Hold: Guided, TakeOff: Guided, Stream: Guided, Mission: 3, Return: 6, Land: 9, Route: AutoRtl);

    public override MissionPace MissionPace => MissionPace.ArduCopter;

    public override bool NeedsStreamFirst => false;

    /// <summary>
    /// It discards the acceleration, and smooths the velocity over its acceleration divided by its jerk.
    /// </summary>
    public override double VelocityLagS => 0.5;

    public override bool ReportsEstimator => true;

    public override bool CountsChargeFromBoot => true;

    public override ushort FirstItem => 1;

    public override (string Name, double PerMetre) ReturnHeight => ("RTL_ALT", 100);

    public override string FenceSwitch => "FENCE_ENABLE";

    public override bool ReturnsAboveRallyPoint => false;

    public override IEnumerable<Requirement> TerrainRequirements =>
        [
            Is(Return, "RTL_CONE_SLOPE", 0, "near home or a rally point it would not climb clear of the ground"),
            ReturnsAboveHome,
        ];

    public override (string Name, double Scale)[] NamesOf(string parameter) =>
        Renamed.TryGetValue(parameter, out var newer) ? [(parameter, 1), newer] : [(parameter, 1)];

    public override async Task<(string Parameter, double HeightM)?> ReturnCeiling(Func<string, Task<double?>> read) =>
        await read(FenceSwitch) is not 0
        && ((int)(await read("FENCE_TYPE") ?? 0) & AltitudeFence) != 0
        && await read("FENCE_ALT_MAX") is { } ceilingM
            ? ("FENCE_ALT_MAX", ceilingM - (await read("FENCE_MARGIN") ?? 0))
            : null;

    /// <summary>
    /// A circle or ceiling that is in force stays so. One that is not must not come into force with the zones.
    /// </summary>
    public override IEnumerable<Requirement> FenceRequirements(double? switchValue) =>
        [
            switchValue == 0
                ? Is(
                    Fence,
                    "FENCE_TYPE",
                    PolygonFence,
                    "switching the fence on would enforce more or less than the zones"
                )
                : new(Fence, "FENCE_TYPE", kinds => (int)kinds | PolygonFence, "it would ignore the zones"),
            new(Fence, "FENCE_ACTION", action => action == 0 ? 1 : action, "it would only report crossing the fence"),
            Is(Fence, FenceSwitch, 1, "it would cross the fence"),
        ];

    public override string ModeName(uint mode) =>
        mode switch
        {
            Stabilize => "STABILIZE",
            1 => "ACRO",
            2 => "ALT_HOLD",
            3 => "AUTO",
            Guided => "GUIDED",
            Loiter => "LOITER",
            6 => "RTL",
            9 => "LAND",
            16 => "POSHOLD",
            Brake => "BRAKE",
            21 => "SMART_RTL",
            AutoRtl => "AUTO_RTL",
            _ => $"mode {mode}",
        };

    public override CommandLong SetMode(uint mode) => new(1, mode, Command: Command.SetMode);

    /// <summary>The altitude is above home.</summary>
    public override CommandLong TakeOff(double groundAmslM, double heightM) =>
        new(Param7: (float)heightM, Command: Command.TakeOff);

    /// <summary>Speed type 2 is the climb. The first setpoint after a take-off cancels it.</summary>
    public override CommandLong? LimitClimb(double climbMps) =>
        new(2, (float)climbMps, -1, Command: Command.ChangeSpeed);

    /// <summary>Its link-loss flag clears as soon as it hears us.</summary>
    public override bool HasOtherTrouble(Heartbeat beat) => beat.SystemStatus == Critical;

    public override double Decode(uint bits, ParamType type) => BitConverter.UInt32BitsToSingle(bits);

    public override uint Encode(double value, ParamType type) => BitConverter.SingleToUInt32Bits((float)value);

    /// <summary>It refuses NaN, and overwrites a mission's item 0 with home.</summary>
    public override IReadOnlyList<MissionItem> ForUpload(ListKind kind, IReadOnlyList<MissionItem> items)
    {
        var plain = items.Select(item => float.IsNaN(item.Param4) ? item with { Param4 = 0 } : item);
        return kind == ListKind.Mission && items.Count > 0
            ? [new MissionItem(Command.Waypoint, MavFrame.Global), .. plain]
            : [.. plain];
    }

    public override IEnumerable<Requirement> PaceRequirements(Drone limits) =>
        [
            Pace("WPNAV_SPEED", 100 * limits.MaxSpeedMps, "max_speed_mps"),
            Pace("WPNAV_ACCEL", 100 * limits.MaxAccelMps2, "max_accel_mps2"),
            Pace("WPNAV_SPEED_UP", 100 * limits.MaxClimbMps, "max_climb_mps"),
            Pace("WPNAV_SPEED_DN", 100 * limits.MaxClimbMps, "max_climb_mps"),
            new(
                Limits,
                "WPNAV_ACCEL_C",
                cmps2 => Math.Min(cmps2 > 0 ? cmps2 : double.MaxValue, 100 * CornerShare * limits.MaxAccelMps2),
                "it would take corners harder than fleet.max_accel_mps2",
                IsOptional: true
            ),
        ];

    public override IEnumerable<Requirement> Requirements(Drone limits, byte station, double speed) =>
        [
            Allows("WPNAV_SPEED", 100 * limits.MaxSpeedMps, "max_speed_mps"),
            Allows("WPNAV_ACCEL", 100 * limits.MaxAccelMps2, "max_accel_mps2"),
            Allows("WPNAV_ACCEL_Z", 100 * limits.MaxAccelMps2, "max_accel_mps2"),
            Allows("WPNAV_SPEED_UP", 100 * limits.MaxClimbMps, "max_climb_mps"),
            Allows("WPNAV_SPEED_DN", 100 * limits.MaxClimbMps, "max_climb_mps"),
            Is(Failsafe, "SYSID_MYGCS", station, "it would not notice losing us"),
            new(
                Failsafe,
                "MAV_GCS_SYSID_HI",
                highest => highest > station ? 0 : highest,
                "it would take other ground stations for us",
                IsOptional: true
            )
            {
                OnlyIf = HasNewNames,
            },
            Is(Failsafe, "FS_GCS_ENABLE", 1, "it would not return if it lost us"),
            new(
                Failsafe,
                "FS_OPTIONS",
                options => ((int)options & ~ContinueMission) | ContinueUnderPilot,
                "it would fly on with a mission, or be taken from its pilot, if it lost us"
            ),
            Within("FS_GCS_TIMEOUT", LongestLinkLossS * speed),
            Is(Return, "RTL_CONE_SLOPE", 0, "near home it would not climb to its own height"),
            Is(Return, "RTL_ALT_FINAL", 0, "it would hover over home and not land"),
            Is(Return, "RTL_CLIMB_MIN", 0, "it could climb past its own return height into another's"),
            ReturnsAboveHome,
            new(
                Battery,
                "BATT_FS_LOW_ACT",
                action => action is 0 or FliesRoute ? 2 : action,
                "it would not return straight home with a low battery"
            ),
            new(Battery, "BATT_FS_CRT_ACT", action => action == FliesRoute ? 2 : action, OldRoute),
            new(Return, "FS_THR_ENABLE", action => action == FliesRoute ? 1 : action, OldRoute),
        ];

    /// <summary>An action that lands, stops or does nothing is the owner's choice. Only returns are changed.</summary>
    public override IEnumerable<Requirement> RouteRequirements(Drone limits, double failsafeS, double speed) =>
        [
            .. PaceRequirements(limits),
            Is(Failsafe, "FS_GCS_ENABLE", FliesRoute, "it would not fly its return route if it lost us"),
            Within("FS_GCS_TIMEOUT", Math.Min(LongestLinkLossS, failsafeS) * speed),
            new(Failsafe, "GUID_TIMEOUT", seconds => Math.Min(seconds, CoastS), "it would fly on if setpoints stopped"),
            new(Return, "WPNAV_RADIUS", cm => Math.Min(cm, 100 * CornerM), "it would cut its route's corners"),
            new(
                Return,
                "FS_THR_ENABLE",
                action => action is >= 1 and <= 5 and not 3 ? FliesRoute : action,
                "it would not keep to its route if it lost its transmitter"
            ),
            new(
                Battery,
                "BATT_FS_LOW_ACT",
                action => action is 0 or (>= 2 and <= 4) ? FliesRoute : action,
                "it would not fly its route with a low battery"
            ),
            new(
                Battery,
                "BATT_FS_CRT_ACT",
                action => action is >= 2 and <= 4 ? FliesRoute : action,
                "it would not keep to its route with a critical battery"
            ),
        ];

    public override IReadOnlyList<MissionItem> RouteItems(IReadOnlyList<GeoPoint> waypoints) =>
        [
            .. waypoints.SelectMany(
                (place, i) =>
                    new[]
                    {
                        ItemAt(LandStart, place),
                        ItemAt(Command.Waypoint, place) with
                        {
                            Param1 = IsOverNext(waypoints, i) ? 1 : 0,
                        },
                    }
            ),
            ItemAt(Command.Land, waypoints[^1]),
        ];

    /// <summary>
    /// It stops for a second at such a waypoint. It would otherwise begin the next leg early, and add the two descents.
    /// </summary>
    private static bool IsOverNext(IReadOnlyList<GeoPoint> waypoints, int i) =>
        i > 0
        && i + 1 < waypoints.Count
        && waypoints[i] with { AmslM = 0 } == waypoints[i + 1] with { AmslM = 0 }
        && waypoints[i - 1].AmslM > waypoints[i].AmslM + 1;

    public override IEnumerable<Requirement> Advice(uint mode) =>
        [
            new(
                Pilot,
                "FS_OPTIONS",
                options => (int)options | (mode == Guided ? GuidedWithoutTransmitter : AutoWithoutTransmitter),
                "beyond its transmitter's range it leaves the flight, as FS_THR_ENABLE tells it to"
            )
            {
                IsAdvice = true,
                OnlyIf = ("FS_THR_ENABLE", action => action.Value != 0),
            },
            Is(Fence, "FENCE_ALT_MAX_TP", 1, "an altitude fence is not above home, as these checks take it to be") with
            {
                IsAdvice = true,
                IsOptional = true,
                OnlyIf = HasNewNames,
            },
        ];
}
