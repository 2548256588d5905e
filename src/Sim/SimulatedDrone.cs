using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live.Contracts;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Fleet;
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

    /// <summary>
    /// How long a route takes to upload on a link that loses nothing: a handshake, and each waypoint.
    /// </summary>
    private const double UploadS = 1,
        UploadWaypointS = 0.05;

    private readonly Site site;
    private readonly int index;
    private readonly Drone spec;
    private readonly Vec3 pad;
    private readonly double directReturnM;
    private readonly SeededRandom losses;

    /// <summary>Null for a drone that does exactly as it is told.</summary>
    private readonly FirmwareProfile? firmware;

    /// <summary>Its own position estimate.</summary>
    private Vec3 at;

    private Vec3 velocity;
    private DroneFaults faults = DroneFaults.None;
    private Setpoint lastHeard;
    private ReturnRoute? route,
        uploading;
    private ReturnFlight? returning;
    private double heardS,
        uploadedS;
    private bool hearsOrders = true;
    private double batteryJ,
        readyAtS;

    /// <summary>When it was told to launch, and when it touched down. Each is null outside that step.</summary>
    private double? launchedS,
        downS;
    private bool swapping,
        charging;

    public SimulatedDrone(Scenario scenario, Site site, int index)
    {
        (this.index, firmware) = (index, FirmwareProfile.Of(scenario.Run.As, index));
        (this.site, spec, pad) = (site, scenario.Fleet.Drones[index], site.Terrain.ToLocal(site.Pads[index]));
        (at, batteryJ, directReturnM) = (pad, spec.BatteryJ, ReturnHeights.Of(site, index));
        losses = new SeededRandom(scenario.Run.Seed, $"uplink of {spec.Id}");
    }

    public ReturnState Return => new(route, returning is not null);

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
                | (hearsOrders || State != DroneState.Flying ? 0 : DroneFlags.LinkLost)
                | (faults.ErrorM == default ? 0 : DroneFlags.PositionError)
        );

    public Telemetry Report() =>
        new(index, Status, at, velocity, firmware?.GaugeJ(spec, batteryJ) ?? batteryJ, charging, faults.ErrorM.Length);

    public void Fail() => State = DroneState.Failed;

    public void SetFaults(DroneFaults faults) => this.faults = faults;

    /// <param name="onFrame">
    /// Whether the tick ends on a frame. Only then does it lift off or stop, so frames miss no flight.
    /// </param>
    public void Step(double timeS, Setpoint setpoint, bool onFrame)
    {
        var hears = IsHeard && (faults.UplinkLoss == 0 || losses.Next() >= faults.UplinkLoss);
        if (hears && returning is null)
            Store(setpoint.Route);
        if (State == DroneState.Flying && Status == DroneStatus.Launching)
            Fly(timeS, TakeOff(timeS), onFrame);
        else if (State == DroneState.Flying)
            Fly(timeS, ActiveSetpoint(timeS, hears ? setpoint : default), onFrame);
        else if (State == DroneState.Ground && timeS >= readyAtS)
            StepOnGround(timeS, setpoint.Mode == SetpointMode.Launch && hears, onFrame);
    }

    /// <summary>A route replaces the last only when all of it has arrived.</summary>
    private void Store(ReturnRoute? sent)
    {
        (uploading, uploadedS) = (sent, sent == uploading ? uploadedS + Timing.TickS : 0);
        if (sent is not null && uploadedS >= (firmware?.UploadS ?? UploadS + (UploadWaypointS * sent.Waypoints.Count)))
            route = sent;
    }

    /// <summary>
    /// The setpoint that it receives. While it receives none it coasts, stops, hovers, and then returns by itself.
    /// </summary>
    private Setpoint ActiveSetpoint(double timeS, Setpoint sent)
    {
        if (sent.Mode != SetpointMode.None)
            (lastHeard, heardS) = (sent, timeS);
        var silentS = timeS - heardS;
        hearsOrders = silentS <= site.Margins.CoastS;
        if (
            sent.Mode == SetpointMode.Return
            || (
                lastHeard.Mode != SetpointMode.Land
                && silentS > Math.Min(site.Scenario.Fleet.FailsafeS, firmware?.FailsafeS ?? double.MaxValue)
            )
        )
        {
            returning ??= WayHome();
        }
        else if (sent.Mode != SetpointMode.None)
        {
            returning = null;
        }

        if (returning is not null)
            return returning.Next(at, velocity, faults.WindMps);
        return lastHeard.Mode != SetpointMode.Fly || silentS == 0 ? lastHeard
            : hearsOrders ? lastHeard with { At = lastHeard.At + (lastHeard.Velocity * silentS) }
            : default;
    }

    private ReturnFlight WayHome()
    {
        var way = route is null
            ? ReturnFlight.Direct(spec, directReturnM, at, pad)
            : ReturnFlight.Along(spec, route, at, pad);
        return firmware is null ? way : way.As(firmware, at);
    }

    /// <summary>A firmware's own climb from its pad, until it follows setpoints.</summary>
    private Setpoint TakeOff(double timeS)
    {
        var climb = new Vec3(
            0,
            0,
            timeS - launchedS < firmware!.SpoolS ? 0 : site.Scenario.Fleet.Drones[index].MaxClimbMps
        );
        (lastHeard, heardS) = (new Setpoint(SetpointMode.Fly, at + (climb * Timing.TickS), climb), timeS);
        if (at.Z - pad.Z > Aircraft.ClearOfGroundM)
            (Status, launchedS) = (DroneStatus.Flying, null);
        return lastHeard;
    }

    private void StepOnGround(double timeS, bool isOrdered, bool onFrame)
    {
        heardS = timeS;
        if (swapping)
            (batteryJ, swapping) = (spec.BatteryJ, false);
        if (firmware is not null && isOrdered)
            launchedS ??= timeS;
        (State, Status) =
            launchedS is not null ? (onFrame ? DroneState.Flying : DroneState.Ground, DroneStatus.Launching)
            : isOrdered && onFrame ? (DroneState.Flying, DroneStatus.Flying)
            : (DroneState.Ground, DroneStatus.Ready);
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
            * (
                firmware?.Watts(spec, velocity, faults.WindMps)
                ?? spec.Watts(velocity, faults.WindMps, velocity.XY.DistanceTo(before.XY) / Timing.TickS)
            )
            * Timing.TickS;

        downS = setpoint.Mode == SetpointMode.Land && velocity == default && at.Z == groundM ? downS ?? timeS : null;
        if (batteryJ <= 0)
            (batteryJ, State) = (0, DroneState.Failed);
        else if (timeS - downS >= (firmware?.DisarmS ?? 0) && onFrame)
            TouchDown(timeS);
    }

    private void TouchDown(double timeS)
    {
        (State, Status, swapping) = (
            DroneState.Ground,
            DroneStatus.Servicing,
            batteryJ < spec.SwapBelowJ || firmware is { IsAlwaysSwapped: true }
        );
        (returning, route, uploading, lastHeard) = (null, null, null, default);
        readyAtS = timeS + Math.Max(firmware is null ? TurnaroundS : Aircraft.TurnaroundS, swapping ? spec.SwapS : 0);
    }
}
