using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Live.State;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Sim.Faults;

namespace SwarmControl.Sim;

/// <summary>
/// Simulates one aircraft and its battery swaps. It follows setpoints within its limits, and draws power by its model.
/// </summary>
internal sealed class SimulatedDrone : IFaultTarget
{
    /// <summary>
    /// The proportional gain of the position controller, per second. It is low enough to be stable at one tick.
    /// </summary>
    private const double Gain = 1;

    /// <summary>The least time on the ground: motors stop and start again.</summary>
    private const double TurnaroundS = 2;

    private readonly Site site;
    private readonly EnergyEstimator energy;
    private readonly Drone spec;
    private readonly AglVec3 pad;

    /// <summary>Its own position estimate.</summary>
    private Vec3 at;

    private Vec3 velocity;
    private DroneFaults faults = DroneFaults.None;
    private Setpoint lastHeard;
    private LostLinkModel? lostLink;
    private double batteryJ,
        readyAtS;
    private bool swapping,
        charging;

    public SimulatedDrone(Site site, EnergyEstimator energy, Drone spec, AglVec3 pad) =>
        (this.site, this.energy, this.spec, this.pad, at, batteryJ) = (
            site,
            energy,
            spec,
            pad,
            site.Terrain.ToLocal(pad),
            spec.BatteryJ
        );

    public DroneState State { get; private set; }

    public DroneStatus Status { get; private set; }

    /// <summary>Whether the relay network reaches it, where it depends on that.</summary>
    public bool IsInReach { get; set; } = true;

    /// <summary>Whether it is in contact with the ground station. On the ground it needs no relay.</summary>
    public bool IsHeard =>
        State != DroneState.Failed
        && faults is { IsAbsent: false, IsRadioDown: false }
        && (IsInReach || State == DroneState.Ground);

    public DroneSample Sample =>
        new(
            State,
            at + faults.ErrorM.AtHeight(0),
            batteryJ,
            charging && State == DroneState.Flying,
            (faults.IsRadioDown ? DroneFlags.RadioDown : 0)
                | (lostLink is null ? 0 : DroneFlags.LinkLost)
                | (faults.ErrorM == default ? 0 : DroneFlags.PositionError)
        );

    public Telemetry Report(int index) => new(index, Status, at, velocity, batteryJ, charging, faults.ErrorM.Length);

    public void Fail() => State = DroneState.Failed;

    public void SetFaults(DroneFaults faults) => this.faults = faults;

    /// <param name="onFrame">
    /// Whether the tick ends on a frame. Only then does it lift off or stop, so frames miss no flight.
    /// </param>
    public void Step(double timeS, Setpoint setpoint, bool onFrame)
    {
        if (State == DroneState.Flying)
            Fly(timeS, ActiveSetpoint(timeS, setpoint), onFrame);
        else if (State == DroneState.Ground && timeS >= readyAtS)
            StepOnGround(setpoint.Mode == SetpointMode.Launch && onFrame && IsHeard);
    }

    /// <summary>The setpoint that it receives, or that of its lost-link failsafe while it receives none.</summary>
    private Setpoint ActiveSetpoint(double timeS, Setpoint sent)
    {
        if (IsHeard && (sent.Mode != SetpointMode.None || lostLink is null))
        {
            lostLink = null;
            return lastHeard = sent;
        }
        if (lastHeard.Mode == SetpointMode.Land)
            return lastHeard;
        lostLink ??= new LostLinkModel(
            site,
            energy,
            new DroneView(
                spec,
                Status,
                site.Terrain.ToAgl(at),
                site.Terrain.ToAgl(velocity, at.XY),
                batteryJ,
                pad,
                faults.Drain,
                timeS - Timing.TickS
            )
            {
                WindMps = faults.WindMps,
            },
            default
        );
        lostLink.Tick(faults.WindMps);
        return Setpoint.Over(site.Terrain, lostLink.Mode, lostLink.At, lostLink.Velocity);
    }

    private void StepOnGround(bool liftOff)
    {
        if (swapping)
            (batteryJ, swapping) = (spec.BatteryJ, false);
        (State, Status) = liftOff ? (DroneState.Flying, DroneStatus.Flying) : (DroneState.Ground, DroneStatus.Ready);
    }

    private void Fly(double timeS, Setpoint setpoint, bool onFrame)
    {
        var wanted = setpoint.Mode switch
        {
            SetpointMode.Fly => setpoint.Velocity + ((setpoint.At - (setpoint.Velocity * Timing.TickS) - at) * Gain),
            SetpointMode.Land => new Vec3(0, 0, -0.5),
            _ => default,
        };
        charging = setpoint.Charges;
        var before = velocity;
        velocity = spec.Towards(
            before,
            wanted.XY.Capped(spec.TopSpeedMps(wanted.XY.Unit, faults.WindMps)).AtHeight(wanted.Z),
            Timing.TickS
        );
        at += velocity * Timing.TickS;
        var groundM = site.Terrain.HeightM(at.XY);
        if (at.Z <= groundM)
            (at, velocity) = (at with { Z = groundM }, velocity with { Z = 0 });
        batteryJ -=
            faults.Drain
            * spec.Watts(velocity, faults.WindMps, velocity.XY.DistanceTo(before.XY) / Timing.TickS)
            * Timing.TickS;

        if (batteryJ <= 0)
            (batteryJ, State) = (0, DroneState.Failed);
        else if (setpoint.Mode == SetpointMode.Land && velocity == default && at.Z == groundM && onFrame)
            TouchDown(timeS);
    }

    private void TouchDown(double timeS)
    {
        (State, Status, swapping) = (DroneState.Ground, DroneStatus.Servicing, batteryJ < spec.SwapBelowJ);
        (lostLink, lastHeard) = (null, default);
        readyAtS = timeS + Math.Max(TurnaroundS, swapping ? spec.SwapS : 0);
    }
}
