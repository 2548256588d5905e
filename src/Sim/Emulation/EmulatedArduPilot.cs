using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Sim.Emulation;

/// <summary>
/// Emulates ArduCopter 4.5: its default parameters, and the commands that it accepts but does not carry out as asked.
/// </summary>
internal sealed class EmulatedArduPilot(EmulatorContext setup)
    : EmulatedVehicle(setup, Autopilot.ArduPilot, Defaults(), new UploadBehaviour(650, 1, 8, true, Store))
{
    private const uint Auto = 3,
        Guided = 4,
        Rtl = 6,
        Land = 9;

    /// <summary>
    /// How long a setpoint's velocity is followed when no new one arrives, as ArduCopter's guided timeout does.
    /// </summary>
    private const double CoastS = 3;

    private bool hasTarget;

    /// <summary>True well before GUIDED can be flown.</summary>
    public override bool PassesChecks => UptimeS > BootS / 2;

    public override Drone Limits =>
        Body.Spec with
        {
            MaxSpeedMps = Parameters["WPNAV_SPEED"] / 100,
            MaxAccelMps2 = Parameters["WPNAV_ACCEL"] / 100,
            MaxClimbMps = Parameters[Body.Velocity.Z < 0 ? "WPNAV_SPEED_DN" : "WPNAV_SPEED_UP"] / 100,
        };

    protected override void Boot() => Switch(ArduPilot.Stabilize);

    protected override void Supervise()
    {
        if (Mode == Guided && UptimeS < BootS / 2)
            Switch(ArduPilot.Stabilize);
        Navigator.Sinks = Mode is ArduPilot.Stabilize or ArduPilot.Loiter;
        IsInFailsafe &= NowS - StationHeardS > Parameters["FS_GCS_TIMEOUT"];
        hasTarget &= Mode == Guided && IsArmed;
        if (
            !IsArmed
            || NowS - StationHeardS <= Parameters["FS_GCS_TIMEOUT"]
            || Parameters["FS_GCS_ENABLE"] == 0
            || Mode is Rtl or Land
        )
        {
            return;
        }

        Switch(Rtl, isFailsafe: true);
        Streams.Say("GCS Failsafe");
    }

    protected override bool CountsAsStation(Sender from, Heartbeat beat) => from.System == Parameters["SYSID_MYGCS"];

    protected override ParamType TypeOf(string parameter) =>
        parameter.StartsWith("WPNAV", StringComparison.Ordinal) ? ParamType.Float : ParamType.Int32;

    /// <summary>A target is dropped on the ground, and during take-off it replaces the climb.</summary>
    protected override void Follow(SetPositionTargetGlobalInt target)
    {
        if (Mode != Guided || Body.IsLanded)
            return;
        var isAboveHome = target.CoordinateFrame.IsAboveHome();
        Navigator.Aim(
            Local(target.LatInt, target.LonInt, target.Alt, isAboveHome),
            new Vec3(target.Vy, target.Vx, -target.Vz),
            CoastS
        );
    }

    protected override CommandResult Reposition(CommandInt command)
    {
        if (Mode != Guided && ((int)command.Param2 & 1) == 0)
            return CommandResult.Denied;
        if (Mode != Guided)
            Switch(Guided);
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
            case Command.SetMode:
                if (command.Param2 != Mode)
                    Switch((uint)command.Param2);
                return CommandResult.Accepted;
            case Command.Arm when Mode is Auto or Rtl or Land:
                return Refuse($"Arm: {Dialect.ModeName(Mode)} mode not armable");
            case Command.Arm when !HasPosition:
                return Refuse("Arm: Need Position Estimate");
            case Command.Arm:
                if (!IsArmed)
                    Arm();
                return CommandResult.Accepted;
            case Command.TakeOff when IsArmed && Body.IsLanded && Mode == Guided:
                Navigator.Aim(Body.At with { Z = Home.Z + command.Param7 });
                return CommandResult.Accepted;
            case Command.StartMission
                when IsArmed && (!Body.IsLanded || Lists[ListKind.Mission] is [_, { Command: Command.TakeOff }, ..]):
                Switch(Auto);
                return CommandResult.Accepted;
            case Command.TakeOff or Command.StartMission:
                return CommandResult.Failed;
            case Command.ChangeSpeed:
                Navigator.SpeedMps = command.Param2;
                return CommandResult.Accepted;
            default:
                return base.Obey(command);
        }
    }

    private static Dictionary<string, double> Defaults() =>
        new()
        {
            ["WPNAV_SPEED"] = 1000,
            ["WPNAV_ACCEL"] = 250,
            ["WPNAV_ACCEL_Z"] = 100,
            ["WPNAV_SPEED_UP"] = 250,
            ["WPNAV_SPEED_DN"] = 150,
            ["SYSID_MYGCS"] = 255,
            ["FS_GCS_ENABLE"] = 0,
            ["FS_GCS_TIMEOUT"] = 5,
            ["FS_OPTIONS"] = 16,
            ["RTL_ALT"] = 1500,
            ["RTL_ALT_FINAL"] = 0,
            ["RTL_CONE_SLOPE"] = 3,
            ["FENCE_ENABLE"] = 0,
            ["FENCE_TYPE"] = 7,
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

    private CommandResult Refuse(string why)
    {
        Streams.Say(why);
        return CommandResult.Failed;
    }
}
