using SwarmControl.Engine.Live;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Services;

/// <summary>One autopilot on a link: what it has said, and the means to ask it things.</summary>
internal sealed class Vehicle
{
    /// <summary>With a fifth of frames lost each way, this many attempts all fail once in 200,000 times.</summary>
    public const int Attempts = 12;

    /// <summary>What the emulator gives as its firmware's version.</summary>
    public const string EmulatorBuild = "emulator";

    private const double SilentS = 4;

    /// <summary>
    /// Heartbeats come once a second, so one that is older than this has been followed by a lost one.
    /// </summary>
    private const double FreshModeS = 1.25;

    /// <summary>
    /// The airframe id of PX4's built-in simulator. SIH_ and SIM_ parameters do not identify a simulator, since real
    /// flight controllers have them too.
    /// </summary>
    private const int Px4Quadrotor = 10040;

    /// <summary>Time for several requests for its version to be lost.</summary>
    private const double VersionS = 10;

    private readonly List<Hear> listeners = [];
    private (Peer Peer, double LeftS) former;

    public Vehicle(Sender address, Autopilot autopilot, Peer peer, Clock clock)
    {
        (Address, Autopilot, Peer, Clock) = (address, autopilot, peer, clock);
        (Commands, Parameters, Lists) = (new Commands(this), new Parameters(this), new StoredLists(this));
    }

    public Sender Address { get; }

    public byte Id => Address.System;

    public Autopilot Autopilot { get; }

    public Peer Peer { get; private set; }

    public Clock Clock { get; }

    public VehicleState State { get; } = new();

    public RoundTrip RoundTrip { get; } = new();

    public Commands Commands { get; }

    public Parameters Parameters { get; }

    public StoredLists Lists { get; }

    public bool IsHeard => Clock.NowS - State.HeardS(0) < SilentS;

    /// <summary>Whether its mode is recent enough to act on. A pilot may have changed an older one.</summary>
    public bool IsModeFresh => Clock.NowS - State.HeardS(0) < FreshModeS;

    /// <summary>Whether the operator lets a restart take it out of a failsafe.</summary>
    public bool MayBeAdoptedInFailsafe { get; init; }

    /// <summary>Whether two vehicles seem to have this id. Neither is then sent anything.</summary>
    public bool IsDoubled => Clock.NowS < State.DoubledUntilS;

    /// <summary>Whether frames to and from it are dropped here, to play a radio that is down.</summary>
    public bool IsCutOff => Injected?.IsCutOff == true;

    /// <summary>
    /// Whether its simulator fills its battery when it disarms. Each landing then takes a swap's time.
    /// </summary>
    public bool RefillsAtLanding { get; set; }

    /// <summary>Null unless it is simulated, and faults are injected.</summary>
    public InjectedFaults? Injected { get; set; }

    /// <summary>Its state as the flight is scored, which an injected fault of its link does not hide.</summary>
    public VehicleState TrueState => Injected?.Truth ?? State;

    /// <summary>Whether it is still sending, even if an injected fault drops that.</summary>
    public bool IsTransmitting => Clock.NowS - TrueState.HeardS(0) < SilentS;

    /// <summary>Whether the next frame to it is let through. Each call is a new draw of an injected loss.</summary>
    public bool PassesFrame() => !IsCutOff && Injected?.LosesFrame() != true;

    public string ModeName => Autopilot.ModeName(State.Mode);

    public override string ToString() => $"system {Id}";

    /// <summary>Whether it is known to be the emulator, ArduCopter's SITL or PX4's SIH quadrotor.</summary>
    public async Task<bool> IsSimulated()
    {
        await Clock.Until(() => State.Version is not null, VersionS);
        return State.Version == EmulatorBuild
            || (
                Autopilot == Autopilot.Px4
                    ? await Parameters.Read("SYS_AUTOSTART") == Px4Quadrotor
                    : await Parameters.Read("SIM_SPEEDUP") is not null
            );
    }

    public void Receive(Peer from, Packet packet)
    {
        if (Injected is { HasFailed: false })
            Injected.Truth.Apply(packet, Clock.NowS);
        if (IsCutOff)
            return;
        if (from != Peer)
        {
            // Moving to a new address is a reconnection. Moving straight back is a second vehicle.
            if (from == former.Peer && Clock.NowS - former.LeftS < SilentS)
                State.DoubledUntilS = Clock.NowS + SilentS;
            (former, Peer) = ((Peer, Clock.NowS), from);
        }
        State.Apply(packet, Clock.NowS);
        for (var i = listeners.Count - 1; i >= 0; i--)
            listeners[i](from, packet);
    }

    public void Send<T>(T message)
        where T : unmanaged
    {
        if (!IsDoubled && PassesFrame())
            Peer.Link.Send(Peer.End, GroundStation.Address, message);
    }

    public void SendFirst<T>(in T message)
        where T : unmanaged
    {
        if (!IsDoubled && PassesFrame())
            Peer.Link.SendFirst(Peer.End, GroundStation.Address, message);
    }

    public IDisposable On<T>(Action<T> handle)
        where T : unmanaged
    {
        Hear listener = (_, packet) =>
        {
            if (packet.Is(out T message))
                handle(message);
        };
        listeners.Add(listener);
        return System.Reactive.Disposables.Disposable.Create(() => listeners.Remove(listener));
    }

    /// <summary>Repeats a request until a matching answer comes. Null when none does.</summary>
    public Task<TAnswer?> Ask<TRequest, TAnswer>(TRequest request, Func<TAnswer, bool> matches)
        where TRequest : unmanaged
        where TAnswer : unmanaged => Ask(_ => Send(request), matches, () => true, Attempts);

    /// <param name="send">Is given the attempt, from 0.</param>
    /// <param name="wanted">Asked before each attempt, so that a stale request is not repeated.</param>
    public async Task<T?> Ask<T>(Action<int> send, Func<T, bool> matches, Func<bool> wanted, int attempts)
        where T : unmanaged
    {
        T? answer = null;
        using var listening = On<T>(message => answer = matches(message) ? message : answer);
        for (var attempt = 0; attempt < attempts && answer is null && wanted(); attempt++)
        {
            send(attempt);
            var sentS = Clock.NowS;
            if (!await Clock.Until(() => answer is not null, RoundTrip.TimeoutS))
                RoundTrip.Missed();
            else if (attempt == 0)
                RoundTrip.Answered(Clock.NowS - sentS);
        }
        return answer;
    }
}
