using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Services;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>
/// Whose a vehicle is and what it is doing, from pad to pad. Any mode that we did not ask for means that it is no
/// longer ours.
/// </summary>
internal sealed partial class Aircraft
{
    /// <summary>For a heartbeat that was overtaken on the link.</summary>
    private const double LateHeartbeatS = 1.5;

    /// <summary>How long a vehicle that has landed is left before it may launch again.</summary>
    public const double TurnaroundS = 2 * LateHeartbeatS;

    /// <summary>
    /// Time for the crew to stand clear of a vehicle that has been powered up, or that would not launch.
    /// </summary>
    public const double StandClearS = 15;

    private const double SilenceGraceS = 7;
    private const int MostFailedLaunches = 3;

    private readonly Deployment deployment;
    private readonly GroundStation station;
    private readonly int index;
    private readonly Drone drone;
    private readonly SetpointSender sender;
    private readonly Action<string> note;
    private (uint Mode, double UntilS)[] allowed = [];
    private Vec3? holdAt;
    private double groundedS = double.NegativeInfinity,
        readyAtS,
        armedS = double.PositiveInfinity;
    private int turn,
        scripts,
        reboots,
        failedLaunches;
    private bool needsBattery,
        isRecalled,
        isTakingOff;

    public Aircraft(Deployment deployment, GroundStation station, int index, Action<string> note)
    {
        (this.deployment, Vehicle, drone, sender) = (
            deployment,
            deployment.Vehicles[index],
            deployment.Scenario.Fleet.Drones[index],
            new SetpointSender(deployment, station, index)
        );
        (this.station, this.index) = (station, index);
        (this.note, reboots) = (text => note($"{drone.Id} {text}"), Vehicle.State.Reboots);
        Charger = deployment.Scenario.Charging is { } charging
            ? new Charger(Vehicle, charging.Switch, this.note)
            : null;
        sticks = new StickWatch(Vehicle, this.note);
        if (deployment.HasRoutes)
            (routes, cause) = (new RouteStore(deployment, Vehicle, this.note), new ReturnCause(Vehicle));
        Status = Vehicle.State.IsArmed ? DroneStatus.Overridden : DroneStatus.Ready;
    }

    public Vehicle Vehicle { get; }

    /// <summary>Null when the scenario charges nothing.</summary>
    public Charger? Charger { get; }

    public DroneStatus Status { get; private set; }

    /// <summary>Whether it is in the middle of a launch, a hand-over or a change of mode.</summary>
    public bool IsBusy => scripts > 0;

    private double NowS => Vehicle.Clock.NowS;

    private bool IsOnPad => deployment.Locate(Vehicle)?.XY.DistanceTo(drone.Pad!.Value.XY) <= Deployment.OnPadM;

    private bool HasFreshBattery => State.Charge * drone.BatteryJ >= drone.SwapBelowJ;

    private VehicleState State => Vehicle.State;

    /// <summary>Called every tick.</summary>
    public void Follow(Setpoint setpoint)
    {
        Watch();
        YieldToSticks();
        Charger?.Follow(Status == DroneStatus.Flying && setpoint.Charges);
        if (Status == DroneStatus.Ready && setpoint.Mode == SetpointMode.Launch)
            Begin(DroneStatus.Launching, Launch);
        else if (Status == DroneStatus.Flying && setpoint.Mode == SetpointMode.Land)
            Begin(DroneStatus.Landing, ours => Land(setpoint.At, ours));

        if (FollowRoute(setpoint))
            return;
        if (holdAt is { } at)
            sender.Steer(at, default);
        else if (leadingTurn == turn && NowS - State.PositionS < 1)
            sender.Steer(deployment.Locate(Vehicle) ?? default, OwnClimb);
        else if (Status == DroneStatus.Flying && setpoint.Mode == SetpointMode.Fly)
            sender.Steer(setpoint.At, setpoint.Velocity);
        else if (Status == DroneStatus.Flying && sender.MustLead && NowS - State.PositionS < 1)
            sender.Steer(deployment.Locate(Vehicle) ?? default, default);
        else
            sender.Release();
    }

    private void Watch()
    {
        if (reboots != State.Reboots && !State.IsArmed && !Vehicle.IsDoubled && Readiness.Position(Vehicle) is null)
            PoweredUp();
        if (Status is DroneStatus.Ready or DroneStatus.Servicing)
        {
            if (
                State.IsArmed
                && (Status == DroneStatus.Ready || NowS - groundedS > StandClearS)
                && reboots == State.Reboots
            )
            {
                GiveUpControl("was armed by someone else");
            }
            else
            {
                Status = MayLaunch() ? DroneStatus.Ready : DroneStatus.Servicing;
            }
        }
        else if (Status != DroneStatus.Overridden)
        {
            WatchInFlight();
        }
        else
        {
            ResumeHandOver();
        }
    }

    private void WatchInFlight()
    {
        armedS = State.IsArmed ? Math.Min(armedS, NowS) : armedS;
        if (Vehicle.IsDoubled)
        {
            GiveUpControl(Readiness.Doubled);
            undelivered = (HomeMode, turn);
        }
        else if (!State.IsArmed && (Status != DroneStatus.Launching || reboots != State.Reboots))
        {
            // After a silence, where it has come down is not known until its next position.
            if (routes is null || NowS - State.PositionS < LateHeartbeatS)
                Landed();
        }
        else if ((IsReturning ? WatchRoute() : Takeover() ?? WatchOffRoute()) is { } why)
        {
            GiveUpControl(why);
        }
        else if (Status == DroneStatus.Flying && !IsReturning && ReasonToReturn() is { } distress)
        {
            GiveUpControl($"{distress}, so its autopilot is to bring it home");
            HandToAutopilot(HomeMode);
        }
    }

    private string? Takeover() =>
        !State.IsArmed && NowS - armedS > LateHeartbeatS ? "was disarmed during its launch"
        : allowed.Length > 0 && !allowed.Any(entry => entry.Mode == State.Mode && NowS < entry.UntilS)
            ? $"was switched to {Vehicle.ModeName} by a pilot or a failsafe"
        : Status != DroneStatus.Landing && Vehicle.Autopilot.IsInFailsafe(State.Heartbeat) ? "is in a failsafe"
        : null;

    /// <summary>
    /// A silent vehicle may still hear our heartbeats, and would then hover with no failsafe until its battery was
    /// flat.
    /// </summary>
    private bool HasStayedSilent => NowS - State.PositionS > deployment.Scenario.Run.LostAfterS + SilenceGraceS;

    private string? ReasonToReturn() =>
        routes is null && HasStayedSilent ? "has stayed silent"
        : State.Charge < drone.Reserve
        && deployment.Locate(Vehicle)?.XY.DistanceTo(drone.Pad!.Value.XY) > Deployment.OnPadM
            ? "has reached its reserve"
        : null;

    private void PoweredUp()
    {
        (reboots, needsBattery, failedLaunches) = (State.Reboots, false, 0);
        if (Status == DroneStatus.Overridden)
            return;
        note(
            Readiness.UsedBattery(Vehicle) is { } doubt ? $"has been powered up, and stays down: {doubt}"
            : IsOnPad ? $"has been powered up; it may launch in {StandClearS} s"
            : $"has been powered up away from its pad; it stays down until it is within {Deployment.OnPadM} m of it"
        );
        Ground(StandClearS);
    }

    private bool MayLaunch()
    {
        needsBattery &= !(HasFreshBattery && NowS - groundedS >= drone.SwapS);
        // Someone is carrying it, and must have time to put it down and leave.
        if (!IsOnPad)
            readyAtS = NowS + StandClearS;
        return NowS >= readyAtS
            && !(isRecalled || needsBattery || State.IsArmed)
            && reboots == State.Reboots
            && failedLaunches < MostFailedLaunches
            && Readiness.Any(Vehicle, drone) is null;
    }

    private void Landed()
    {
        needsBattery = !HasFreshBattery || Vehicle.RefillsAtLanding;
        var wasPlanned = Status == DroneStatus.Landing || HasLandedByRoute;
        if (!wasPlanned && reboots == State.Reboots)
        {
            GiveUpControl("has disarmed in flight");
            return;
        }
        if (wasPlanned)
            note(needsBattery ? $"has landed with {State.Charge * 100:0} %; swap its battery" : "has landed");
        Ground(TurnaroundS);
    }

    private void Ground(double forS)
    {
        ForgetRoute();
        (Status, holdAt, allowed, groundedS, readyAtS, turn) = (
            DroneStatus.Servicing,
            null,
            [],
            NowS,
            NowS + forS,
            turn + 1
        );
    }

    private void GiveUpControl(string why)
    {
        note($"{why}, and is no longer ours; type \"take {drone.Id}\" to have it back");
        ForgetRoute();
        (Status, holdAt, allowed, turn) = (DroneStatus.Overridden, null, [], turn + 1);
    }
}
