using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Fleet;

/// <summary>Whose a vehicle is and what it is doing, from pad to pad. Any mode that we did not ask for means that it is no longer ours.</summary>
internal sealed class Aircraft
{
    /// <summary>For a heartbeat that was overtaken on the link.</summary>
    private const double StragglerS = 1.5;

    /// <summary>Time for the crew to stand clear of a vehicle that has been powered up, or that would not launch.</summary>
    private const double StandClearS = 15;

    private const int MostFailedLaunches = 3;

    private readonly Deployment deployment;
    private readonly Drone drone;
    private readonly Helm helm;
    private readonly Action<string> note;
    private (uint Mode, double UntilS)[] allowed = [];
    private Vec3? holdAt;
    private double groundedS = double.NegativeInfinity, readyAtS;
    private int turn, scripts, reboots, failedLaunches;
    private bool needsBattery;

    public Aircraft(Deployment deployment, GroundStation station, int index, Action<string> note)
    {
        (this.deployment, Vehicle, drone, helm) = (deployment, deployment.Vehicles[index], deployment.Scenario.Fleet.Drones[index], new Helm(deployment, station, index));
        (this.note, reboots) = (text => note($"{drone.Id} {text}"), Vehicle.State.Reboots);
        Status = Vehicle.State.IsArmed ? DroneStatus.Overridden : DroneStatus.Ready;
    }

    public Vehicle Vehicle { get; }

    public DroneStatus Status { get; private set; }

    /// <summary>Whether it is in the middle of a launch, a hand-over or a change of mode.</summary>
    public bool IsBusy => scripts > 0;

    private double NowS => Vehicle.Clock.NowS;

    private VehicleState State => Vehicle.State;

    /// <summary>Called every tick.</summary>
    public void Follow(Setpoint setpoint)
    {
        Watch();
        if (Status == DroneStatus.Ready && setpoint.Mode == SetpointMode.Launch) Begin(DroneStatus.Launching, Launch);
        else if (Status == DroneStatus.Flying && setpoint.Mode == SetpointMode.Land) Begin(DroneStatus.Landing, ours => Land(setpoint.At, ours));

        if (holdAt is { } at) helm.Steer(at, default);
        else if (Status == DroneStatus.Flying && setpoint.Mode == SetpointMode.Fly) helm.Steer(setpoint.At, setpoint.Velocity);
        else if (Status == DroneStatus.Flying && helm.MustLead && NowS - State.PositionS < 1) helm.Steer(deployment.Locate(Vehicle) ?? default, default);
        else helm.Release();
    }

    /// <summary>Takes a vehicle that is not ours. Only the operator may ask for this.</summary>
    public void Take()
    {
        if (Status != DroneStatus.Overridden) note("is already ours");
        else if (Vehicle.IsDoubled || !Vehicle.IsHeard) note("cannot be taken: it is silent, or shares its id");
        else if (Readiness.IsAirborne(Vehicle)) Begin(DroneStatus.Overridden, TakeHelm);
        else Ground(0);
    }

    private void Watch()
    {
        if (reboots != State.Reboots && !State.IsArmed && !Vehicle.IsDoubled && Readiness.Position(Vehicle) is null)
        {
            (reboots, needsBattery, failedLaunches) = (State.Reboots, false, 0);
            note($"has been powered up; it may launch in {StandClearS} s");
            Ground(StandClearS);
        }

        if (Status is DroneStatus.Ready or DroneStatus.Servicing)
        {
            if (State.IsArmed && NowS - groundedS > StandClearS && reboots == State.Reboots) Yield("was armed by someone else");
            else Status = MayLaunch() ? DroneStatus.Ready : DroneStatus.Servicing;
        }
        else if (Status != DroneStatus.Overridden)
        {
            if (Vehicle.IsDoubled) Yield(Readiness.Doubled);
            else if (!State.IsArmed && (Status != DroneStatus.Launching || reboots != State.Reboots)) Landed();
            else if (allowed.Length > 0 && !allowed.Any(entry => entry.Mode == State.Mode && NowS < entry.UntilS)) Yield($"was switched to {Vehicle.ModeName} by a pilot or a failsafe");
            else if (Vehicle.Autopilot.IsInFailsafe(State.Heartbeat) && Status == DroneStatus.Flying && deployment.Control == Control.Mission) Yield("is in a failsafe");
        }
    }

    private bool MayLaunch()
    {
        needsBattery &= !(State.Charge * drone.BatteryJ >= drone.SwapBelowJ && NowS - groundedS >= drone.SwapS);
        return NowS >= readyAtS && !needsBattery && !State.IsArmed && reboots == State.Reboots && failedLaunches < MostFailedLaunches && Readiness.Any(Vehicle, drone) is null;
    }

    private void Landed()
    {
        needsBattery = !(State.Charge * drone.BatteryJ >= drone.SwapBelowJ);
        var wasPlanned = Status == DroneStatus.Landing;
        if (!wasPlanned && reboots == State.Reboots)
        {
            Yield("has disarmed in flight");
            return;
        }
        if (wasPlanned) note(needsBattery ? $"has landed with {State.Charge * 100:0} %; swap its battery" : "has landed");
        Ground(2 * StragglerS);
    }

    private void Ground(double forS) => (Status, holdAt, allowed, groundedS, readyAtS, turn) = (DroneStatus.Servicing, null, [], NowS, NowS + forS, turn + 1);

    private void Yield(string why)
    {
        note($"{why}, and is no longer ours; type \"take {drone.Id}\" to have it back");
        (Status, holdAt, allowed, turn) = (DroneStatus.Overridden, null, [], turn + 1);
    }

    /// <param name="script">Is given a way to tell whether it is still the one in charge.</param>
    private void Begin(DroneStatus status, Func<Func<bool>, Task> script)
    {
        var mine = ++turn;
        Status = status;
        Clock.Leave(Run());

        async Task Run()
        {
            scripts++;
            try
            {
                await script(() => turn == mine);
            }
            catch (RefusedException refusal)
            {
                if (turn == mine) await Abandon(refusal.Message);
            }
            scripts--;
        }
    }

    /// <summary>A vehicle in the air that will not follow us is sent home by its own autopilot.</summary>
    private async Task Abandon(string why)
    {
        if (Status == DroneStatus.Launching && !Readiness.IsAirborne(Vehicle))
        {
            note($"did not launch: {why}{(++failedLaunches < MostFailedLaunches ? "" : "; it stays down until it is powered up again")}");
            Ground(StandClearS);
            return;
        }
        var (wasOurs, modes) = (Status != DroneStatus.Overridden, Vehicle.Autopilot.Modes);
        var mode = Status == DroneStatus.Launching ? modes.Land : modes.Return;
        Yield($"is not following us ({why})");
        var (from, mine) = (State.Mode, turn);
        if (wasOurs) await Vehicle.Commands.Send(Vehicle.Autopilot.SetMode(mode), () => State.Mode == from && turn == mine);
    }

    private async Task Enter(uint mode, Func<bool> ours)
    {
        var from = State.Mode;
        allowed = [.. allowed.Where(entry => NowS < entry.UntilS), (from, double.MaxValue), (mode, double.MaxValue)];
        await Vehicle.Commands.SetMode(mode, ours);
        if (ours()) allowed = [.. allowed.Select(entry => (entry.Mode, entry.Mode == mode ? double.MaxValue : Math.Min(entry.UntilS, NowS + StragglerS)))];
    }

    private async Task Launch(Func<bool> ours)
    {
        var (autopilot, heightM) = (Vehicle.Autopilot, deployment.Site.Margins.HandOverM);
        await Enter(autopilot.Modes.Hold, ours);
        await Vehicle.Commands.Arm(ours);
        var groundM = State.Position.Alt / 1000.0;
        double ClimbedM() => (State.Position.Alt / 1000.0) - groundM;

        if (ours()) allowed = [.. allowed, (autopilot.Modes.TakeOff, double.MaxValue)];
        // A setpoint would replace the climb, so none is sent until it is over.
        await Vehicle.Commands.Achieve(
            "take off", autopilot.TakeOff(groundM, heightM), () => ClimbedM() > 0.5 || State.Landed is LandedState.TakingOff or LandedState.InAir, () => ours() && State.IsArmed);
        if (!await Vehicle.Clock.Until(() => !ours() || (ClimbedM() > 0.7 * heightM && State.Mode == autopilot.Modes.Hold), 30))
            throw new RefusedException($"{Vehicle} climbed only {ClimbedM():0.#} m of {heightM} m");
        await TakeHelm(ours);
        failedLaunches = 0;
    }

    private async Task TakeHelm(Func<bool> ours)
    {
        var (velocity, accelMps2) = (Degrees.Velocity(State.Position), deployment.Site.Scenario.Fleet.Drones[0].MaxAccelMps2);
        if (!ours()) return;
        holdAt = deployment.Locate(Vehicle) + (velocity * (velocity.Length / (2 * accelMps2)));
        if (helm.MustLead) await Vehicle.Clock.Delay(1);
        await Enter(helm.Mode, ours);
        await Vehicle.Clock.Until(() => !ours() || Degrees.Velocity(State.Position).Length < 1, 15);
        if (!ours()) return;
        if (Status == DroneStatus.Overridden) note("is ours");
        (Status, holdAt) = (DroneStatus.Flying, null);
    }

    private async Task Land(Vec3 at, Func<bool> ours)
    {
        holdAt = at;
        await Enter(Vehicle.Autopilot.Modes.Land, ours);
        if (ours()) holdAt = null;
    }
}
