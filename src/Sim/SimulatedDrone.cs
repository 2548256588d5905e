using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Sim;

/// <summary>One aircraft and its ground crew. It follows setpoints within its limits, and pays for every move.</summary>
internal sealed class SimulatedDrone(Drone spec, Vec3 pad) : IFallible
{
    /// <summary>How much of its distance from the setpoint it closes in a second.</summary>
    private const double Gain = 1;

    /// <summary>The least time on the ground: motors stop and start again.</summary>
    private const double TurnaroundS = 2;

    private readonly double groundM = pad.Z;
    private Vec3 at = pad, velocity;
    private double batteryJ = spec.BatteryJ, readyAtS;
    private bool swapping, charging;

    public DroneState State { get; private set; }

    public DroneStatus Status { get; private set; }

    public DroneSample Sample => new(State, at, batteryJ, charging && State == DroneState.Flying);

    public Telemetry Report(int index) => new(index, Status, at, velocity, batteryJ, charging);

    public void Fail() => State = DroneState.Failed;

    /// <param name="onFrame">Whether the tick ends on a frame. Only then does it lift off or stop, so frames miss no flight.</param>
    public void Step(double timeS, Setpoint setpoint, bool onFrame)
    {
        if (State == DroneState.Flying) Fly(timeS, setpoint, onFrame);
        else if (State == DroneState.Ground && timeS >= readyAtS) Stand(setpoint.Mode == SetpointMode.Launch && onFrame);
    }

    private void Stand(bool liftOff)
    {
        if (swapping) (batteryJ, swapping) = (spec.BatteryJ, false);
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
        velocity = spec.Towards(before, wanted, Loop.TickS);
        at += velocity * Loop.TickS;
        if (at.Z <= groundM) (at, velocity) = (at with { Z = groundM }, velocity with { Z = 0 });
        batteryJ -= spec.Power.Watts(velocity.XY.Length, velocity.Z, velocity.XY.DistanceTo(before.XY) / Loop.TickS) * Loop.TickS;

        if (batteryJ <= 0) (batteryJ, State) = (0, DroneState.Failed);
        else if (setpoint.Mode == SetpointMode.Land && velocity == default && at.Z == groundM && onFrame) TouchDown(timeS);
    }

    private void TouchDown(double timeS)
    {
        (State, Status, swapping) = (DroneState.Ground, DroneStatus.Servicing, batteryJ < spec.SwapBelowJ);
        readyAtS = timeS + Math.Max(TurnaroundS, swapping ? spec.SwapS : 0);
    }
}
