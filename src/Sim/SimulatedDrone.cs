using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Sim.Faults;

namespace SwarmControl.Sim;

/// <summary>One aircraft and its ground crew. It follows setpoints within its limits, and pays for every move.</summary>
internal sealed class SimulatedDrone : IFallible
{
    /// <summary>How much of its distance from the setpoint it closes in a second.</summary>
    private const double Gain = 1;

    /// <summary>The least time on the ground: motors stop and start again.</summary>
    private const double TurnaroundS = 2;

    private readonly Site site;
    private readonly Trips trips;
    private readonly Drone spec;
    private readonly Vec3 pad;

    /// <summary>Where it believes it is.</summary>
    private Vec3 at;

    private Vec3 velocity;
    private Ailments ailments = Ailments.None;
    private Setpoint lastHeard;
    private Unattended? unattended;
    private double batteryJ,
        readyAtS;
    private bool swapping,
        charging;

    public SimulatedDrone(Site site, Trips trips, Drone spec, Vec3 pad) =>
        (this.site, this.trips, this.spec, this.pad, at, batteryJ) = (
            site,
            trips,
            spec,
            pad,
            site.Terrain.Lift(pad),
            spec.BatteryJ
        );

    public DroneState State { get; private set; }

    public DroneStatus Status { get; private set; }

    /// <summary>Whether the relay network reaches it, where it depends on that.</summary>
    public bool IsInReach { get; set; } = true;

    /// <summary>On the ground it is with the crew, and needs no relay.</summary>
    public bool IsHeard =>
        State != DroneState.Failed
        && ailments is { IsAbsent: false, IsMute: false }
        && (IsInReach || State == DroneState.Ground);

    public DroneSample Sample =>
        new(
            State,
            at + ailments.ErrorM.AtHeight(0),
            batteryJ,
            charging && State == DroneState.Flying,
            (ailments.IsMute ? Trouble.Mute : 0)
                | (unattended is null ? 0 : Trouble.Unattended)
                | (ailments.ErrorM == default ? 0 : Trouble.Astray)
        );

    public Telemetry Report(int index) => new(index, Status, at, velocity, batteryJ, charging, ailments.ErrorM.Length);

    public void Fail() => State = DroneState.Failed;

    public void Suffer(Ailments ailments) => this.ailments = ailments;

    /// <param name="onFrame">Whether the tick ends on a frame. Only then does it lift off or stop, so frames miss no flight.</param>
    public void Step(double timeS, Setpoint setpoint, bool onFrame)
    {
        if (State == DroneState.Flying)
            Fly(timeS, Heed(timeS, setpoint), onFrame);
        else if (State == DroneState.Ground && timeS >= readyAtS)
            Stand(setpoint.Mode == SetpointMode.Launch && onFrame && IsHeard);
    }

    /// <summary>The setpoint that it is sent, or its own while none comes.</summary>
    private Setpoint Heed(double timeS, Setpoint sent)
    {
        if (IsHeard && (sent.Mode != SetpointMode.None || unattended is null))
        {
            unattended = null;
            return lastHeard = sent;
        }
        if (lastHeard.Mode == SetpointMode.Land)
            return lastHeard;
        unattended ??= new Unattended(
            site,
            trips,
            new DroneView(
                spec,
                Status,
                site.Terrain.Drop(at),
                velocity - site.Terrain.Swell(at.XY, velocity.XY),
                batteryJ,
                pad,
                ailments.Drain,
                timeS - Loop.TickS
            )
            {
                WindMps = ailments.WindMps,
            },
            lastHeard.Order
        );
        unattended.Tick(ailments.WindMps);
        return unattended.Setpoint.Over(site.Terrain);
    }

    private void Stand(bool liftOff)
    {
        if (swapping)
            (batteryJ, swapping) = (spec.BatteryJ, false);
        (State, Status) = liftOff ? (DroneState.Flying, DroneStatus.Flying) : (DroneState.Ground, DroneStatus.Ready);
    }

    private void Fly(double timeS, Setpoint setpoint, bool onFrame)
    {
        var wanted = setpoint.Mode switch
        {
            SetpointMode.Fly => setpoint.Velocity + ((setpoint.At - (setpoint.Velocity * Loop.TickS) - at) * Gain),
            SetpointMode.Land => new Vec3(0, 0, -0.5),
            _ => default,
        };
        charging = setpoint.Charges;
        var before = velocity;
        velocity = spec.Towards(
            before,
            wanted.XY.Capped(spec.TopSpeedMps(wanted.XY.Unit, ailments.WindMps)).AtHeight(wanted.Z),
            Loop.TickS
        );
        at += velocity * Loop.TickS;
        var groundM = site.Terrain.HeightM(at.XY);
        if (at.Z <= groundM)
            (at, velocity) = (at with { Z = groundM }, velocity with { Z = 0 });
        batteryJ -=
            ailments.Drain
            * spec.Watts(velocity, ailments.WindMps, velocity.XY.DistanceTo(before.XY) / Loop.TickS)
            * Loop.TickS;

        if (batteryJ <= 0)
            (batteryJ, State) = (0, DroneState.Failed);
        else if (setpoint.Mode == SetpointMode.Land && velocity == default && at.Z == groundM && onFrame)
            TouchDown(timeS);
    }

    private void TouchDown(double timeS)
    {
        (State, Status, swapping) = (DroneState.Ground, DroneStatus.Servicing, batteryJ < spec.SwapBelowJ);
        (unattended, lastHeard) = (null, default);
        readyAtS = timeS + Math.Max(TurnaroundS, swapping ? spec.SwapS : 0);
    }
}
