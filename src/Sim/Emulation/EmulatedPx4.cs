using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Sim.Emulation;

/// <summary>
/// Emulates PX4 1.16: its default parameters, and the commands that it accepts but does not carry out as asked.
/// </summary>
internal sealed class EmulatedPx4(EmulatorContext setup)
    : EmulatedVehicle(setup, Autopilot.Px4, Defaults(), new UploadBehaviour(500, 0.25, 5, false, Store))
{
    // Main mode << 16 | sub-mode << 24, spelled out here so that a mistake in the bridge's table is not shared.
    private const uint Position = 196_608,
        Offboard = 393_216,
        TakeOff = 33_816_576,
        Hold = 50_593_792,
        Mission = 67_371_008,
        Return = 84_148_224,
        Land = 100_925_440;

    /// <summary>The share of its battery that it calls critical, as BAT_CRIT_THR does by default.</summary>
    private const double CriticalCharge = 0.07;

    /// <summary>
    /// When setpoints stop it keeps the last one's velocity against the pull to its place, and so comes to rest this
    /// many seconds of that velocity past it.
    /// </summary>
    private const double RunOnS = 1.5;

    /// <summary>The time between setpoints on the slowest link.</summary>
    private const double SetpointS = 3 * TickS;

    private double streamedS = double.NegativeInfinity;
    private Vec3? restsAt;

    /// <summary>When the Hold that begins a failsafe turns into a return.</summary>
    private double? returnsAtS;

    /// <summary>Whether lost setpoints are the only cause of its failsafe, which then ends when they resume.</summary>
    private bool awaitsSetpoints;

    /// <summary>A failsafe acts when its cause begins. A mode that is chosen after that is kept.</summary>
    private bool hadToReturn;

    public override bool FliesRoute => Mode == Return && Parameters["RTL_TYPE"] == 2;

    public override double LandingMps => 0.7;

    public override bool IsBatteryLow => Gauge < CriticalCharge;

    public override double ReturnHeightM => Parameters["RTL_RETURN_ALT"];

    public override bool PassesChecks => HasPosition && Mode is Hold or TakeOff or Mission;

    public override Drone Limits =>
        Body.Spec with
        {
            MaxSpeedMps =
                Mode == Offboard || Navigator.SpeedMps is not null
                    ? Parameters["MPC_XY_VEL_MAX"]
                    : Parameters["MPC_XY_CRUISE"],
            MaxAccelMps2 = Parameters["MPC_ACC_HOR"],
            MaxClimbMps = Parameters[
                $"{(FliesRoute ? "MPC_Z_V_AUTO" : "MPC_Z_VEL_MAX")}_{(Body.Velocity.Z < 0 ? "DN" : "UP")}"
            ],
        };

    /// <summary>It stores a mission that it will not fly, and says so only in a text.</summary>
    public override void CheckMission()
    {
        var hasTakeOff = Lists[ListKind.Mission].Any(item => item.Command == Command.TakeOff);
        var barred = Lists[ListKind.Mission]
            .Where(item => item.Command == Command.Waypoint)
            .Where(item => Fence.Bars(Local(item.X, item.Y, item.Z, item.Frame.IsAboveHome())))
            .Select(item => $"Geofence violation for waypoint {item.Seq + 1}");
        var objection =
            !hasTakeOff && Parameters["MIS_TKO_LAND_REQ"] is 1 or 3
                ? "Mission rejected: Takeoff waypoint required."
                : barred.FirstOrDefault();
        Lists.IsMissionValid = objection is null;
        if (objection is not null)
            Streams.Say(objection);
    }

    public override void MoveSticks()
    {
        if (IsArmed && ((int)Parameters["COM_RC_OVERRIDE"] & (Mode == Offboard ? 2 : 1)) != 0)
            Switch(Position);
    }

    protected override void Boot()
    {
        Switch(Hold);
        foreach (
            var id in (int[])[Streams.StatusId, Streams.GpsId, Streams.CurrentId, Streams.HomeId, Streams.LandedId]
        )
        {
            Streams.SetInterval(id, 1);
        }

        foreach (var id in (int[])[Streams.PositionId, Streams.AttitudeId])
            Streams.SetInterval(id, TickS);
    }

    protected override void Supervise()
    {
        Navigator.Sinks = Mode == Position && !(Sticks?.Throttle >= LeastHoldingUs);
        hadToReturn &= IsArmed;
        if (!IsArmed)
            return;
        if (Mode == TakeOff && !Body.IsLanded && Math.Abs(Body.At.Z - Navigator.Target.Z) < 0.8)
            Switch(Hold);
        WatchSetpoints();
        var missesStation = NowS - StationHeardS > Parameters["COM_DL_LOSS_T"] && Parameters["NAV_DLL_ACT"] == 2;
        var exception = Mode switch
        {
            Mission => 1,
            Hold or TakeOff => 2,
            Offboard => 4,
            Return when awaitsSetpoints => 4,
            _ => 0,
        };
        var missesTransmitter = HasLostTransmitter && ((int)Parameters["COM_RCL_EXCEPT"] & exception) == 0;
        var mustReturn = missesStation || missesTransmitter || (IsBatteryLow && Parameters["COM_LOW_BAT_ACT"] == 3);
        awaitsSetpoints &= !mustReturn && IsInFailsafe;
        returnsAtS = IsInFailsafe && Mode == Hold ? returnsAtS : null;
        if (NowS >= returnsAtS)
        {
            Switch(Return, isFailsafe: true);
        }
        else if (mustReturn && !hadToReturn && Mode is not (Return or Land))
        {
            Failsafe(Hold);
            returnsAtS = NowS + Parameters["COM_FAIL_ACT_T"];
        }
        hadToReturn = mustReturn;
    }

    protected override bool CountsAsStation(Sender from, Heartbeat beat) => beat.Type == 6;

    protected override ParamType TypeOf(string parameter) =>
        parameter
            is "NAV_DLL_ACT"
                or "COM_DLL_EXCEPT"
                or "COM_OBL_RC_ACT"
                or "COM_DL_LOSS_T"
                or "RTL_TYPE"
                or "MIS_TKO_LAND_REQ"
                or "GF_ACTION"
                or "COM_RC_OVERRIDE"
                or "COM_RC_IN_MODE"
                or "COM_RCL_EXCEPT"
                or "NAV_RCL_ACT"
                or "COM_LOW_BAT_ACT"
            ? ParamType.Int32
            : ParamType.Float;

    protected override void Follow(SetPositionTargetGlobalInt target)
    {
        if (target.CoordinateFrame is not (MavFrame.GlobalInt or MavFrame.AboveHomeInt))
        {
            Streams.Say($"SET_POSITION_TARGET_GLOBAL_INT invalid coordinate frame {(int)target.CoordinateFrame}");
            return;
        }
        streamedS = NowS;
        var isAboveHome = target.CoordinateFrame == MavFrame.AboveHomeInt;
        if (awaitsSetpoints && IsInFailsafe && IsArmed)
            Switch(Offboard);
        if (Mode != Offboard)
            return;
        var (at, velocity) = (
            Local(target.LatInt, target.LonInt, target.Alt, isAboveHome),
            new Vec3(target.Vy, target.Vx, -target.Vz)
        );
        Navigator.Aim(at, velocity, SetpointS);
        restsAt = at + (velocity * RunOnS);
    }

    /// <summary>
    /// PX4 reads the altitude as above sea level in every frame. Without the change-mode flag it answers "unsupported",
    /// yet still flies there if it is in Hold.
    /// </summary>
    protected override CommandResult Reposition(CommandInt command)
    {
        var changesMode = ((int)command.Param2 & 1) != 0;
        if (changesMode)
            Switch(Hold);
        if (Mode == Hold && IsArmed)
        {
            Navigator.Aim(Local(command.X, command.Y, command.Z, isAboveHome: false));
            Navigator.SpeedMps = command.Param1 > 0 ? command.Param1 : null;
        }
        return changesMode ? CommandResult.Accepted : CommandResult.Unsupported;
    }

    protected override CommandResult Obey(CommandLong command)
    {
        switch (command.Command)
        {
            case Command.SetMode:
                var mode = ((uint)command.Param2 << 16) | ((uint)command.Param3 << 24);
                if (
                    mode != Mode
                    && (
                        mode is Position or Hold or Mission or Return or Land
                        || (mode == Offboard && NowS - streamedS < Parameters["COM_OF_LOSS_T"])
                    )
                )
                {
                    Switch(mode);
                }
                else if (mode == Mode)
                {
                    // Choosing the mode that a failsafe chose ends the failsafe.
                    IsInFailsafe = false;
                }

                return CommandResult.Accepted;
            case Command.Arm when !PassesChecks && !IsArmed:
                Streams.Say("Arming denied: Resolve system health failures first");
                return CommandResult.TemporarilyRejected;
            case Command.Arm:
                if (!IsArmed)
                    Arm();
                return CommandResult.Accepted;
            case Command.TakeOff:
                Switch(TakeOff);
                var top = Local(
                    Degrees.ToWire(command.Param5),
                    Degrees.ToWire(command.Param6),
                    command.Param7,
                    isAboveHome: false
                );
                Navigator.Aim(float.IsNaN(command.Param5) ? Body.At with { Z = top.Z } : top);
                return CommandResult.Accepted;
            case Command.StartMission
                when !HasPosition || NowS - Lists.StoredS < 1 || Lists[ListKind.Mission].Count == 0:
                return CommandResult.Denied;
            case Command.StartMission:
                Switch(Mission);
                Arm();
                return CommandResult.Accepted;
            case Command.ChangeSpeed:
                if (Mode != Offboard)
                    Navigator.SpeedMps = command.Param2;
                return CommandResult.Accepted;
            default:
                return base.Obey(command);
        }
    }

    private static Dictionary<string, double> Defaults() =>
        new()
        {
            ["MPC_XY_VEL_MAX"] = 12,
            ["MPC_XY_CRUISE"] = 5,
            ["MPC_ACC_HOR"] = 3,
            ["MPC_Z_VEL_MAX_UP"] = 3,
            ["MPC_Z_VEL_MAX_DN"] = 1.5,
            ["MPC_Z_V_AUTO_UP"] = 3,
            ["MPC_Z_V_AUTO_DN"] = 1.5,
            ["MPC_TKO_SPEED"] = 1.5,
            ["MPC_XY_P"] = 0.95,
            ["NAV_ACC_RAD"] = 2,
            ["NAV_MC_ALT_RAD"] = 0.8,
            ["MIS_TKO_LAND_REQ"] = 0,
            ["COM_FAIL_ACT_T"] = 5,
            ["NAV_DLL_ACT"] = 0,
            ["COM_DLL_EXCEPT"] = 0,
            ["COM_DL_LOSS_T"] = 10,
            ["COM_OF_LOSS_T"] = 1,
            ["COM_OBL_RC_ACT"] = 0,
            ["RTL_RETURN_ALT"] = 60,
            ["RTL_TYPE"] = 0,
            ["RTL_LAND_DELAY"] = 0,
            ["GF_ACTION"] = 2,
            ["GF_MAX_HOR_DIST"] = 0,
            ["GF_MAX_VER_DIST"] = 0,
            ["COM_RC_OVERRIDE"] = 1,
            ["COM_RC_IN_MODE"] = 3,
            ["COM_RCL_EXCEPT"] = 0,
            ["NAV_RCL_ACT"] = 2,
            ["COM_LOW_BAT_ACT"] = 0,
        };

    private static (MissionItemInt, MissionResult) Store(MissionItemInt item) =>
        (
            item with
            {
                Frame =
                    item.Frame == MavFrame.AboveHome ? MavFrame.AboveHomeInt
                    : item.Frame == MavFrame.Global ? MavFrame.GlobalInt
                    : item.Frame,
            },
            item.Command is Command.Return or Command.ChangeSpeed && item.Frame != MavFrame.Mission
                ? MissionResult.Unsupported
                : MissionResult.Accepted
        );

    private void WatchSetpoints()
    {
        if (Mode != Offboard)
        {
            restsAt = null;
        }
        else if (NowS - streamedS > Parameters["COM_OF_LOSS_T"])
        {
            Failsafe(Parameters["COM_OBL_RC_ACT"] == 3 ? Return : Position);
            awaitsSetpoints = true;
        }
        else if (NowS - streamedS > SetpointS + TickS && restsAt is { } at)
        {
            Navigator.Aim(at);
            restsAt = null;
        }
    }

    private void Failsafe(uint mode)
    {
        Switch(mode, isFailsafe: true);
        Streams.Say("Failsafe activated");
    }
}
