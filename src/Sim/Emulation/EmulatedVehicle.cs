using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Missions;
using SwarmControl.Engine.Results;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Faults;

namespace SwarmControl.Sim.Emulation;

/// <summary>An emulated vehicle's identity, airframe, pad and surroundings.</summary>
internal sealed record EmulatorContext(
    byte Id,
    Drone Spec,
    Vec3 Pad,
    LocalFrame Frame,
    Link Link,
    Clock Clock,
    Terrain Ground,
    long Seed
);

/// <summary>What the two emulated firmwares have in common. Each adds its own modes, commands and quirks.</summary>
internal abstract class EmulatedVehicle : IFaultTarget
{
    /// <summary>The simulation step, which matches the ten setpoints a second that a vehicle is sent.</summary>
    public const double TickS = 0.1;

    protected const double FullVolts = 16.8,
        EmptyVolts = 14;

    /// <summary>The bottom of the throttle's dead zone. Below it, a vehicle in a pilot's mode sinks.</summary>
    protected const int LeastHoldingUs = 1400;

    /// <summary>From power-up until it has a position. Real ArduCopter takes 42 s.</summary>
    protected const double BootS = 6;

    /// <summary>
    /// An armed vehicle that does not take off disarms after this long, as both firmwares do by default.
    /// </summary>
    private const double IdleDisarmS = 10;

    /// <summary>A vehicle disarms this long after landing, as PX4 does by default.</summary>
    private const double LandedDisarmS = 2;

    /// <summary>A setpoint with these bits has no position. The only such one that is emulated is a stop.</summary>
    private const int IgnorePosition = 1 | 2 | 4;

    private readonly SeededRandom losses;
    private double poweredS,
        groundedS;
    private bool hasFlown;

    protected EmulatedVehicle(
        EmulatorContext setup,
        Autopilot dialect,
        Dictionary<string, double> parameters,
        UploadBehaviour uploads
    )
    {
        (Setup, Dialect, Body, Parameters) = (
            setup,
            dialect,
            new VehicleDynamics(setup.Spec, setup.Pad, setup.Ground),
            parameters
        );
        losses = new SeededRandom(setup.Seed, $"uplink {setup.Id}");
        (SerialNumber, Fence) = (setup.Id, new EmulatedFence(this));
        (Streams, Lists, Navigator) = (new Streams(this), new ListStore(this, uploads), new Navigator(this));
    }

    public EmulatorContext Setup { get; }

    public Autopilot Dialect { get; }

    public VehicleDynamics Body { get; }

    public Dictionary<string, double> Parameters { get; }

    public Streams Streams { get; }

    public ListStore Lists { get; }

    public Navigator Navigator { get; }

    public EmulatedFence Fence { get; }

    public Altimeter Altimeter { get; } = new();

    public uint Mode { get; private set; }

    public bool IsArmed { get; private set; }

    public bool IsInFailsafe { get; protected set; }

    /// <summary>Whether its heartbeat says that a failsafe has been triggered.</summary>
    public virtual bool IsCritical => IsInFailsafe;

    /// <summary>Its pilot's sticks, in microseconds. Null when no transmitter is on.</summary>
    public (ushort Roll, ushort Pitch, ushort Throttle)? Sticks { get; set; }

    /// <summary>Whether it has power.</summary>
    public bool IsOn { get; private set; }

    /// <summary>Whether it has power but its radio is down, both ways.</summary>
    public bool IsMute { get; set; }

    public DroneFaults Faults => Body.Faults;

    public bool HasFailed { get; private set; }

    public DroneState State =>
        HasFailed ? DroneState.Failed
        : IsArmed ? DroneState.Flying
        : DroneState.Ground;

    public Vec3 Home { get; private set; }

    public double NowS => Setup.Clock.NowS;

    public double UptimeS => NowS - poweredS;

    public bool HasPosition => UptimeS >= BootS;

    public virtual bool PassesChecks => HasPosition;

    /// <summary>How it may move in its present mode.</summary>
    public abstract Drone Limits { get; }

    /// <summary>Above home, as its parameter says.</summary>
    public abstract double ReturnHeightM { get; }

    /// <summary>The height above home at which a return that began now would be flown.</summary>
    public virtual double ReturnsAtM => Math.Max(Body.At.Z - Home.Z, ReturnHeightM);

    /// <summary>Whether its present mode, with its parameters, follows its mission as a return route.</summary>
    public abstract bool FliesRoute { get; }

    /// <summary>How fast it descends for the last 10 m of a route.</summary>
    public abstract double LandingMps { get; }

    /// <summary>Whether its battery is low enough for its failsafe.</summary>
    public abstract bool IsBatteryLow { get; }

    /// <summary>The flight controller's serial number.</summary>
    public ulong SerialNumber { get; set; }

    /// <summary>Whether its pilot's transmitter has gone out of range.</summary>
    public bool HasLostTransmitter { get; set; }

    /// <summary>The share of its battery that it reports as left.</summary>
    public virtual double Gauge => Body.BatteryJ / Body.Spec.BatteryJ;

    /// <summary>That of a four-cell lithium battery, taken to fall evenly with its charge.</summary>
    public double Volts => EmptyVolts + ((FullVolts - EmptyVolts) * Body.BatteryJ / Body.Spec.BatteryJ);

    protected double StationHeardS { get; set; } = double.PositiveInfinity;

    public void PowerOn()
    {
        (IsOn, poweredS, StationHeardS, Home) = (!HasFailed, NowS, double.PositiveInfinity, Body.At);
        Altimeter.Boot();
        Streams.Reset();
        Boot();
    }

    public void PowerOff() => (IsOn, IsArmed) = (false, false);

    public void Disarm() => IsArmed = false;

    public void Fail() => (HasFailed, IsOn) = (true, false);

    /// <summary>
    /// A drone that is added later stays on for the preflight, is then switched off, and is powered up when it is
    /// added.
    /// </summary>
    public void SetFaults(DroneFaults faults)
    {
        if (faults.IsAbsent)
            PowerOff();
        else if (Faults.IsAbsent)
            PowerOn();
        (Body.Faults, IsMute) = (faults, faults.IsRadioDown);
    }

    /// <summary>Changes the flight mode, as a pilot's switch or a failsafe does.</summary>
    public void Switch(uint mode, bool isFailsafe = false)
    {
        (Mode, IsInFailsafe) = (mode, isFailsafe);
        Navigator.Enter(mode);
    }

    /// <summary>A pilot moves the sticks, and leaves the mode switch alone.</summary>
    public virtual void MoveSticks() { }

    /// <summary>Sets what an owner sets for the airframe, and no preflight does.</summary>
    public virtual void FitAirframe() { }

    public void Send<T>(T message)
        where T : unmanaged
    {
        if (IsOn && !IsMute)
            Setup.Link.SendFirst(null, new Sender(Setup.Id, 1), message);
    }

    public void Tick()
    {
        if (!IsOn)
            return;
        Drift(Altimeter.DriftMps * TickS);
        Supervise();
        Fence.Watch();
        if (IsArmed)
            Navigator.Fly();
        (hasFlown, groundedS) = Body.IsLanded ? (hasFlown, groundedS) : (true, NowS);
        if (IsArmed && NowS - groundedS > (hasFlown ? LandedDisarmS : IdleDisarmS))
            (IsArmed, IsInFailsafe) = (false, false);
        if (Body.BatteryJ <= 0)
            Fail();
        Lists.Tick();
        Streams.Tick();
    }

    public void Receive(Packet packet)
    {
        if (!IsOn || IsMute || (Faults.UplinkLoss > 0 && losses.Next() < Faults.UplinkLoss))
            return;
        if (packet.Is(out SetPositionTargetGlobalInt target))
        {
            if ((target.TypeMask & IgnorePosition) == 0)
                Follow(target);
            else if (Mode == Dialect.Modes.Stream && !Body.IsLanded)
                Navigator.Enter(Mode);
        }
        else if (packet.Is(out RcChannelsOverride _))
        {
            // ArduCopter counts it as a heartbeat of its sender. PX4 needs one that says that it is a station's.
            StationHeardS = CountsAsStation(packet.From, default) ? NowS : StationHeardS;
        }
        else if (packet.Is(out Heartbeat beat))
        {
            StationHeardS = CountsAsStation(packet.From, beat) ? NowS : StationHeardS;
        }
        else if (packet.Is(out CommandLong order))
        {
            Send(
                new CommandAck(
                    order.Command,
                    order is { Command: Command.Arm, Param1: 0 } ? DisarmIfLanded() : Obey(order),
                    TargetSystem: packet.From.System
                )
            );
        }
        else if (packet.Is(out CommandInt place))
        {
            Send(
                new CommandAck(
                    place.Command,
                    place.Command == Command.Reposition ? Reposition(place) : CommandResult.Unsupported,
                    TargetSystem: packet.From.System
                )
            );
        }
        else if (packet.Is(out ParamRequestRead read))
        {
            SendParameter($"{read.ParamId}");
        }
        else if (packet.Is(out ParamSet set) && Parameters.ContainsKey($"{set.ParamId}"))
        {
            Parameters[$"{set.ParamId}"] = Dialect.Decode(set.Bits, TypeOf($"{set.ParamId}"));
            SendParameter($"{set.ParamId}");
        }
        else if (packet.Is(out FileTransfer request))
        {
            Transfer(packet.From, request);
        }
        else
        {
            Lists.Receive(packet);
        }
    }

    public Vec3 Local(int lat, int lon, double altM, bool isAboveHome)
    {
        var at = Setup.Frame.ToLocal(new GeoPoint(Degrees.FromWire(lat), Degrees.FromWire(lon), altM));
        return at with { Z = isAboveHome ? Home.Z + altM : at.Z - Altimeter.ErrorM };
    }

    /// <summary>A true place as this vehicle would report it.</summary>
    public GeoPoint Reported(Vec3 at) => Setup.Frame.ToGeo(at with { Z = at.Z + Altimeter.ErrorM });

    /// <summary>Is told of each new mission.</summary>
    public virtual void CheckMission() { }

    protected abstract void Boot();

    protected virtual void Transfer(Sender from, FileTransfer request) { }

    /// <summary>Runs the firmware's failsafes and automatic mode changes.</summary>
    protected abstract void Supervise();

    protected abstract bool CountsAsStation(Sender from, Heartbeat beat);

    protected abstract void Follow(SetPositionTargetGlobalInt target);

    protected abstract CommandResult Reposition(CommandInt command);

    protected abstract ParamType TypeOf(string parameter);

    protected virtual CommandResult Obey(CommandLong command) =>
        command.Command switch
        {
            Command.SetMessageInterval => Streams.SetInterval((int)command.Param1, command.Param2 / 1e6),
            Command.RequestMessage => Streams.Emit((int)command.Param1),
            Command.SetRelay or Command.SetActuator => CommandResult.Accepted,
            _ => CommandResult.Unsupported,
        };

    protected void Arm()
    {
        if (!IsArmed)
            (IsArmed, Home, hasFlown, groundedS) = (true, Body.At, false, NowS);
        Navigator.Enter(Mode);
    }

    /// <summary>The altitudes that it holds stay the same to it, so the true places move.</summary>
    private void Drift(double metres)
    {
        (Altimeter.ErrorM, Home) = (Altimeter.ErrorM + metres, Home with { Z = Home.Z - metres });
        if (!Body.IsLanded)
            Navigator.Raise(-metres);
    }

    private CommandResult DisarmIfLanded()
    {
        IsArmed &= !Body.IsLanded;
        return IsArmed ? CommandResult.Failed : CommandResult.Accepted;
    }

    private void SendParameter(string name)
    {
        if (Parameters.TryGetValue(name, out var value))
        {
            Send(
                new ParamValue(
                    Dialect.Encode(value, TypeOf(name)),
                    (ushort)Parameters.Count,
                    ushort.MaxValue,
                    new Text16(name),
                    TypeOf(name)
                )
            );
        }
    }
}
