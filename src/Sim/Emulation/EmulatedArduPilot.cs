using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Sim.Emulation;

/// <summary>
/// Emulates ArduCopter 4.5: its default parameters, and the commands that it accepts but does not carry out as asked.
/// </summary>
/// <param name="hasNewNames">Whether its parameters have the names and the metres of 4.7.</param>
internal sealed class EmulatedArduPilot(EmulatorContext setup, bool hasNewNames = false)
    : EmulatedVehicle(setup, Autopilot.ArduPilot, Defaults(hasNewNames), new UploadBehaviour(650, 1, 8, true, Store))
{
    private const uint Auto = 3,
        Guided = 4,
        Rtl = 6,
        Land = 9,
        Brake = 17,
        AutoRtl = 27;

    /// <summary>The action of a failsafe that joins the mission at the nearest DO_LAND_START.</summary>
    private const int JoinsMission = 6;

    /// <summary>The bit of FS_OPTIONS that keeps a link-loss failsafe from acting in a pilot's mode.</summary>
    private const int ContinueUnderPilot = 16;

    /// <summary>The severity of its texts about batteries and transmitters.</summary>
    private const byte Warning = 4;

    private bool hasTarget,
        isBatteryLow,
        isTransmitterMissed,
        isStationMissed;
    private double bootJ;
    private MissionFile? file;

    public override bool FliesRoute => Mode == AutoRtl;

    public override double LandingMps => 0.5;

    public override bool IsBatteryLow => isBatteryLow;

    private bool HasLandStart => Lists[ListKind.Mission].Any(item => item.Command == ArduPilot.LandStart);

    /// <summary>It counts what has been drawn since power-up, from full.</summary>
    public override double Gauge => Math.Min(1, (Body.BatteryJ + (Body.Spec.BatteryJ - bootJ)) / Body.Spec.BatteryJ);

    public override double ReturnHeightM => Metres("RTL_ALT", "RTL_ALT_M");

    /// <summary>It climbs by its least climb, stays under an altitude fence, and never descends.</summary>
    public override double ReturnsAtM
    {
        get
        {
            var heightM = Body.At.Z - Home.Z;
            var wantedM = Math.Max(ReturnHeightM, heightM + Metres("RTL_CLIMB_MIN", "RTL_CLIMB_MIN_M"));
            if (Parameters["FENCE_ENABLE"] != 0 && ((int)Parameters["FENCE_TYPE"] & 1) != 0)
                wantedM = Math.Min(wantedM, Parameters["FENCE_ALT_MAX"] - Parameters["FENCE_MARGIN"]);
            return Math.Max(heightM, wantedM);
        }
    }

    /// <summary>Even when the failsafe's action is none.</summary>
    public override bool IsCritical =>
        IsInFailsafe || isStationMissed || isBatteryLow || (HasLostTransmitter && Parameters["FS_THR_ENABLE"] != 0);

    /// <summary>True well before GUIDED can be flown.</summary>
    public override bool PassesChecks => UptimeS > BootS / 2;

    public override Drone Limits =>
        Body.Spec with
        {
            MaxSpeedMps = Metres("WPNAV_SPEED", "WP_SPD"),
            MaxAccelMps2 = Metres("WPNAV_ACCEL", "WP_ACC"),
            MaxClimbMps =
                Body.Velocity.Z < 0 ? Metres("WPNAV_SPEED_DN", "WP_SPD_DN") : Metres("WPNAV_SPEED_UP", "WP_SPD_UP"),
        };

    /// <summary>It arms with over a quarter of its battery, and calls a twentieth low.</summary>
    public override void FitAirframe()
    {
        Parameters["BARO_GND_TEMP"] = 15;
        Parameters["BATT_CAPACITY"] = Math.Round(Body.Spec.BatteryJ / 3.6 / (4 * 3.7));
        (Parameters["MOT_BAT_VOLT_MAX"], Parameters["BATT_ARM_VOLT"]) = (
            FullVolts,
            EmptyVolts + ((FullVolts - EmptyVolts) / 4)
        );
        Parameters["BATT_LOW_VOLT"] = EmptyVolts + ((FullVolts - EmptyVolts) / 20);
    }

    protected override void Boot()
    {
        (bootJ, isBatteryLow, isStationMissed, file) = (Body.BatteryJ, false, false, null);
        Switch(ArduPilot.Stabilize);
    }

    protected override void Supervise()
    {
        if (Mode == Guided && UptimeS < BootS / 2)
            Switch(ArduPilot.Stabilize);
        Navigator.Sinks = Mode is ArduPilot.Stabilize or ArduPilot.Loiter && !(Sticks?.Throttle >= LeastHoldingUs);
        hasTarget &= Mode == Guided && IsArmed;
        if (IsArmed)
            WatchBatteryAndTransmitter();
        WatchStation();
        IsInFailsafe &= isStationMissed;
    }

    protected override void Transfer(Sender from, FileTransfer request) =>
        (file ??= new MissionFile(this)).Receive(from, request);

    protected override bool CountsAsStation(Sender from, Heartbeat beat) =>
        from.System == Parameters[hasNewNames ? "MAV_GCS_SYSID" : "SYSID_MYGCS"]
        || (hasNewNames && from.System > Parameters["MAV_GCS_SYSID"] && from.System <= Parameters["MAV_GCS_SYSID_HI"]);

    protected override ParamType TypeOf(string parameter) =>
        parameter.StartsWith("WP", StringComparison.Ordinal)
        || parameter.EndsWith("_TIMEOUT", StringComparison.Ordinal)
        || parameter.EndsWith("_M", StringComparison.Ordinal)
        || parameter.Contains("VOLT", StringComparison.Ordinal)
            ? ParamType.Float
            : ParamType.Int32;

    /// <summary>
    /// A target is dropped on the ground or beyond the fence, and during take-off it replaces the climb.
    /// </summary>
    protected override void Follow(SetPositionTargetGlobalInt target)
    {
        if (Mode != Guided || Body.IsLanded)
            return;
        Navigator.TakeOffMps = null;
        var at = Local(target.LatInt, target.LonInt, target.Alt, target.CoordinateFrame.IsAboveHome());
        if (!Fence.Bars(at))
            Navigator.Aim(at, new Vec3(target.Vy, target.Vx, -target.Vz), Parameters["GUID_TIMEOUT"]);
    }

    protected override CommandResult Reposition(CommandInt command)
    {
        if (Mode != Guided && ((int)command.Param2 & 1) == 0)
            return CommandResult.Denied;
        if (Fence.Bars(Local(command.X, command.Y, command.Z, command.Frame.IsAboveHome())))
            return CommandResult.Failed;
        if (Mode != Guided)
            Switch(Guided);
        Navigator.TakeOffMps = null;
        if (!hasTarget)
            (Navigator.SpeedMps, hasTarget) = (null, true);
        if (!Body.IsLanded)
            Navigator.Aim(Local(command.X, command.Y, command.Z, command.Frame.IsAboveHome()));
        return CommandResult.Accepted;
    }

    protected override CommandResult Obey(CommandLong command)
    {
        switch (command.Command)
        {
            case Command.SetMode when command.Param2 == AutoRtl && !HasLandStart:
                return Refuse("Mode change to AUTO RTL failed: No landing sequence found");
            case Command.SetMode:
                if (command.Param2 != Mode)
                    Switch((uint)command.Param2);
                return CommandResult.Accepted;
            case Command.Arm when Mode is Auto or Rtl or Land or AutoRtl:
                return Refuse($"Arm: {Dialect.ModeName(Mode)} mode not armable");
            case Command.Arm when !HasPosition:
                return Refuse("Arm: Need Position Estimate");
            case Command.Arm when !IsArmed && Volts < Parameters["BATT_ARM_VOLT"]:
                return Refuse("Arm: Battery 1 below minimum arming voltage");
            case Command.Arm:
                if (!IsArmed)
                    Arm();
                return CommandResult.Accepted;
            case Command.TakeOff when IsArmed && Body.IsLanded && Mode == Guided:
                Navigator.Aim(Body.At with { Z = Home.Z + command.Param7 });
                Navigator.TakeOffMps ??= Metres("WPNAV_SPEED_UP", "WP_SPD_UP");
                return CommandResult.Accepted;
            case Command.StartMission
                when IsArmed && (!Body.IsLanded || Lists[ListKind.Mission] is [_, { Command: Command.TakeOff }, ..]):
                Switch(Auto);
                return CommandResult.Accepted;
            case Command.TakeOff or Command.StartMission:
                return CommandResult.Failed;
            case Command.ChangeSpeed when command.Param1 == 2:
                Navigator.TakeOffMps = Body.IsLanded ? command.Param2 : Navigator.TakeOffMps;
                return CommandResult.Accepted;
            case Command.ChangeSpeed:
                Navigator.SpeedMps = command.Param2;
                return CommandResult.Accepted;
            default:
                return base.Obey(command);
        }
    }

    private static Dictionary<string, double> Defaults(bool hasNewNames) =>
        new(hasNewNames ? NewNames() : OldNames())
        {
            ["FS_GCS_ENABLE"] = 0,
            ["FS_GCS_TIMEOUT"] = 5,
            ["GUID_TIMEOUT"] = 3,
            ["FS_THR_ENABLE"] = 1,
            ["FS_OPTIONS"] = 16,
            ["RCMAP_ROLL"] = 1,
            ["RCMAP_PITCH"] = 2,
            ["RCMAP_THROTTLE"] = 3,
            ["RTL_ALT_TYPE"] = 0,
            ["RTL_CONE_SLOPE"] = 3,
            ["FENCE_ENABLE"] = 0,
            ["FENCE_TYPE"] = 7,
            ["FENCE_ACTION"] = 1,
            ["FENCE_ALT_MAX"] = 100,
            ["FENCE_ALT_MIN"] = -10,
            ["FENCE_RADIUS"] = 300,
            ["FENCE_MARGIN"] = 2,
            ["BARO_GND_TEMP"] = 0,
            ["BATT_CAPACITY"] = 3300,
            ["BATT_ARM_VOLT"] = 0,
            ["BATT_LOW_VOLT"] = 10.5,
            ["BATT_FS_LOW_ACT"] = 0,
            ["BATT_FS_CRT_ACT"] = 0,
            ["BATT2_MONITOR"] = 0,
            ["MOT_BAT_VOLT_MAX"] = 0,
        };

    private static Dictionary<string, double> OldNames() =>
        new()
        {
            ["WPNAV_SPEED"] = 1000,
            ["WPNAV_ACCEL"] = 250,
            ["WPNAV_ACCEL_Z"] = 100,
            ["WPNAV_SPEED_UP"] = 250,
            ["WPNAV_SPEED_DN"] = 150,
            ["WPNAV_ACCEL_C"] = 0,
            ["WPNAV_RADIUS"] = 200,
            ["SYSID_MYGCS"] = 255,
            ["RTL_ALT"] = 1500,
            ["RTL_ALT_FINAL"] = 0,
            ["RTL_CLIMB_MIN"] = 0,
        };

    private static Dictionary<string, double> NewNames() =>
        new()
        {
            ["WP_SPD"] = 10,
            ["WP_ACC"] = 2.5,
            ["WP_ACC_Z"] = 1,
            ["WP_SPD_UP"] = 2.5,
            ["WP_SPD_DN"] = 1.5,
            ["WP_ACC_CNR"] = 0,
            ["WP_RADIUS_M"] = 2,
            ["MAV_GCS_SYSID"] = 255,
            ["MAV_GCS_SYSID_HI"] = 0,
            ["RTL_ALT_M"] = 15,
            ["RTL_ALT_FINAL_M"] = 0,
            ["RTL_CLIMB_MIN_M"] = 0,
            ["FENCE_ALT_MAX_TP"] = 1,
        };

    private static (MissionItemInt, MissionResult) Store(MissionItemInt item)
    {
        var frame =
            item.MissionType == ListKind.Fence
                ? MavFrame.Global
                : item.Frame switch
                {
                    MavFrame.AboveHomeInt => MavFrame.AboveHome,
                    MavFrame.GlobalInt or MavFrame.Mission => MavFrame.Global,
                    var other => other,
                };
        var stored =
            item.Command == Command.Waypoint ? item with { Param1 = (int)item.Param1, Param2 = 0, Param4 = 0 } : item;
        var hasNaN = float.IsNaN(item.Param1 + item.Param2 + item.Param3);
        return (
            stored with
            {
                Frame = frame,
                Z = (int)(item.Z * 100) / 100f,
            },
            hasNaN ? MissionResult.InvalidParam1
            : float.IsNaN(item.Param4) && item.Command > Command.TakeOff ? MissionResult.InvalidParam4
            : MissionResult.Accepted
        );
    }

    private double Metres(string inCentimetres, string inMetres) =>
        hasNewNames ? Parameters[inMetres] : Parameters[inCentimetres] / 100;

    /// <summary>Each failsafe acts once, when its cause begins.</summary>
    private void WatchBatteryAndTransmitter()
    {
        if (!isBatteryLow && Volts < Parameters["BATT_LOW_VOLT"])
        {
            Streams.Say($"Battery 1 is low {Volts:0.00}V", Warning);
            isBatteryLow = true;
            Failsafe("Battery", "BATT_FS_LOW_ACT");
        }

        var (isLost, exception) = (
            HasLostTransmitter && Parameters["FS_THR_ENABLE"] != 0,
            Mode switch
            {
                Guided => 4,
                Auto => 1,
                _ => 0,
            }
        );
        if (isLost && !isTransmitterMissed && ((int)Parameters["FS_OPTIONS"] & exception) != 0)
            Streams.Say($"Radio Failsafe - Continuing {(Mode == Auto ? "Auto" : "Guided Mode")}", Warning);
        else if (isLost && !isTransmitterMissed)
            Failsafe("Radio", "FS_THR_ENABLE");
        isTransmitterMissed = isLost;
    }

    private void WatchStation()
    {
        var isLost = NowS - StationHeardS > Parameters["FS_GCS_TIMEOUT"] && Parameters["FS_GCS_ENABLE"] != 0;
        var isPiloted = Mode is not (Auto or Guided or Brake or Rtl or Land or AutoRtl);
        if (!isLost && isStationMissed)
            Streams.Say("GCS Failsafe Cleared", Warning);
        if (isLost && !isStationMissed && IsArmed)
        {
            if (isPiloted && ((int)Parameters["FS_OPTIONS"] & ContinueUnderPilot) != 0)
                Streams.Say("GCS Failsafe - Continuing Pilot Control", Warning);
            else
                Failsafe("GCS", "FS_GCS_ENABLE");
        }
        isStationMissed = isLost;
    }

    /// <summary>Every action but none is played as a return: by the mission if it can be, or else straight.</summary>
    private void Failsafe(string cause, string action)
    {
        Streams.Say($"{cause} Failsafe", Warning);
        var mode = Parameters[action] == JoinsMission && HasLandStart ? AutoRtl : Rtl;
        if (Parameters[action] != 0 && Mode != mode && Mode != Land)
            Switch(mode, isFailsafe: true);
    }

    private CommandResult Refuse(string why)
    {
        Streams.Say(why);
        return CommandResult.Failed;
    }
}
