using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Wire;
using static SwarmControl.Mavlink.Autopilots.Requirement;

namespace SwarmControl.Mavlink.Autopilots;

/// <summary>ArduCopter, with the parameter names and centimetres that it has up to 4.6.</summary>
internal sealed class ArduPilot : Autopilot
{
    public const uint Stabilize = 0,
        Loiter = 5;

    private const uint Guided = 4;
    private const int ContinueMission = 2,
        AltitudeFence = 1,
        PolygonFence = 4;

    public override string Name => "ArduCopter";

    public override byte Id => 3;

    /// <summary>It holds in GUIDED, because LOITER follows the throttle stick and sinks without one.</summary>
    public override Modes Modes { get; } =
        new(Hold: Guided, TakeOff: Guided, Stream: Guided, Mission: 3, Return: 6, Land: 9);

    public override bool NeedsStreamFirst => false;

    public override bool ReportsEstimator => true;

    public override ushort FirstItem => 1;

    public override (string Name, double PerMetre) ReturnHeight => ("RTL_ALT", 100);

    public override string FenceSwitch => "FENCE_ENABLE";

    public override bool ReturnsAboveRallyPoint => false;

    public override IEnumerable<Requirement> TerrainRequirements =>
        [
            Is(Return, "RTL_CONE_SLOPE", 0, "near home or a rally point it would not climb clear of the ground"),
            Is(Return, "RTL_ALT_TYPE", 0, "it would not measure its return height from home") with
            {
                IsOptional = true,
            },
        ];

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
                    "fence",
                    "FENCE_TYPE",
                    PolygonFence,
                    "switching the fence on would enforce more or less than the zones"
                )
                : new("fence", "FENCE_TYPE", kinds => (int)kinds | PolygonFence, "it would ignore the zones"),
            Is("fence", FenceSwitch, 1, "it would cross the fence"),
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
            17 => "BRAKE",
            21 => "SMART_RTL",
            _ => $"mode {mode}",
        };

    public override CommandLong SetMode(uint mode) => new(1, mode, Command: Command.SetMode);

    /// <summary>The altitude is above home.</summary>
    public override CommandLong TakeOff(double groundAmslM, double heightM) =>
        new(Param7: (float)heightM, Command: Command.TakeOff);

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

    public override IEnumerable<Requirement> Requirements(Drone limits, byte station, double speed) =>
        [
            Allows("WPNAV_SPEED", 100 * limits.MaxSpeedMps, "max_speed_mps"),
            Allows("WPNAV_ACCEL", 100 * limits.MaxAccelMps2, "max_accel_mps2"),
            Allows("WPNAV_ACCEL_Z", 100 * limits.MaxAccelMps2, "max_accel_mps2"),
            Allows("WPNAV_SPEED_UP", 100 * limits.MaxClimbMps, "max_climb_mps"),
            Allows("WPNAV_SPEED_DN", 100 * limits.MaxClimbMps, "max_climb_mps"),
            Is(Failsafe, "SYSID_MYGCS", station, "it would not notice losing us"),
            Is(Failsafe, "FS_GCS_ENABLE", 1, "it would not return if it lost us"),
            new(
                Failsafe,
                "FS_OPTIONS",
                options => (int)options & ~ContinueMission,
                "it would fly on with a mission if it lost us"
            ),
            Within("FS_GCS_TIMEOUT", 15 * speed),
            Is(Return, "RTL_CONE_SLOPE", 0, "near home it would not climb to its own height"),
            Is(Return, "RTL_ALT_FINAL", 0, "it would hover over home and not land"),
        ];
}
