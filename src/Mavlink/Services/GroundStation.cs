using System.Reactive.Disposables;
using SwarmControl.Engine.Live;
using SwarmControl.Mavlink.Autopilots;
using SwarmControl.Mavlink.Links;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Services;

/// <summary>Our end of every link: it beats, finds vehicles, and hands each its own frames.</summary>
internal sealed class GroundStation : IDisposable
{
    private const byte StationType = 6,
        NoAutopilot = 8,
        Active = 4;
    private const double BeatS = 0.5,
        RivalS = 5;

    /// <summary>
    /// MAV_TYPE: quadrotor, coaxial, helicopter, hexarotor, octorotor, tricopter, dodecarotor, decarotor, any
    /// multirotor.
    /// </summary>
    public static readonly byte[] Multirotors = [2, 3, 4, 13, 14, 15, 29, 35, 43];

    private readonly SortedDictionary<byte, Vehicle> vehicles = [];
    private readonly Dictionary<Link, int> load = [];
    private readonly Dictionary<byte, double> rivals = [];
    private readonly CompositeDisposable timers;

    /// <summary>
    /// Heartbeats come from the clock's thread, so they stop if the loop does, and the failsafes then act.
    /// </summary>
    public GroundStation(IReadOnlyList<Link> links, Clock clock)
    {
        (Links, Clock) = (links, clock);
        timers = [clock.Every(Clock.QuantumS, Poll), clock.Every(BeatS, Beat)];
    }

    /// <summary>ArduPilot's link-loss failsafe listens for system 255 by default.</summary>
    public static Sender Address { get; } = new(255, 190);

    /// <summary>Every frame that comes in, from anyone.</summary>
    public event Hear? Heard;

    public IReadOnlyList<Link> Links { get; }

    public Clock Clock { get; }

    /// <summary>Multirotors with an autopilot that we fly, by rising id.</summary>
    public IReadOnlyCollection<Vehicle> Vehicles => vehicles.Values;

    /// <summary>Other ground stations. Their heartbeats can hide our death from a failsafe.</summary>
    public IEnumerable<byte> Rivals =>
        rivals.Where(rival => Clock.NowS - rival.Value < RivalS).Select(rival => rival.Key);

    public LinkShare ShareOf(Vehicle vehicle) =>
        new(vehicle.Peer.Link, Math.Max(1, load.GetValueOrDefault(vehicle.Peer.Link)));

    /// <summary>
    /// Lets another ground station watch. What it sends is dropped, so it can neither command a vehicle nor hide our
    /// death.
    /// </summary>
    public void Forward(ITransport watcher)
    {
        Heard += (_, packet) => watcher.Send(null, packet.Bytes);
        timers.Add(Clock.Every(Clock.QuantumS, () => watcher.Poll((_, _) => { })));
    }

    public void Dispose() => timers.Dispose();

    private void Poll()
    {
        foreach (var link in Links)
            link.Poll(Route);
    }

    private void Beat()
    {
        foreach (var link in Links)
        {
            var own = vehicles.Values.Where(vehicle => vehicle.Peer.Link == link).ToList();
            if (own.Count == 0 || own.Exists(vehicle => !vehicle.IsCutOff))
                link.SendFirst(null, Address, new Heartbeat(0, StationType, NoAutopilot, 0, Active));
            link.Log?.Flush();
            load[link] = own.Count;
        }
    }

    private void Route(Peer peer, Packet packet)
    {
        Heard?.Invoke(peer, packet);
        var from = packet.From;
        if (packet.Is(out Heartbeat beat))
        {
            if (beat.Type == StationType && from != Address)
                rivals[from.System] = Clock.NowS;
            if (
                !vehicles.ContainsKey(from.System)
                && Multirotors.Contains(beat.Type)
                && Autopilot.Of(beat) is { } autopilot
            )
            {
                Discover(new Vehicle(from, autopilot, peer, Clock));
            }
        }
        // A gimbal or a companion may share a vehicle's system id, and an answer may be for another station.
        if (
            vehicles.TryGetValue(from.System, out var vehicle)
            && vehicle.Address == from
            && (packet.Target == 0 || packet.Target == Address.System)
        )
        {
            vehicle.Receive(peer, packet);
        }
    }

    private void Discover(Vehicle vehicle)
    {
        vehicles[vehicle.Id] = vehicle;
        Clock.RunDetached(new TelemetryRates(vehicle, () => ShareOf(vehicle)).Keep());
    }
}
