using System.Reactive.Disposables;
using System.Security.Cryptography;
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

    /// <summary>MANUAL_CONTROL, a joystick's message.</summary>
    private const int ManualControlId = 69;

    /// <summary>
    /// MAV_TYPE: quadrotor, coaxial, helicopter, hexarotor, octorotor, tricopter, dodecarotor, decarotor, any
    /// multirotor.
    /// </summary>
    public static readonly byte[] Multirotors = [2, 3, 4, 13, 14, 15, 29, 35, 43];

    /// <summary>PX4 takes a heartbeat from here for ours, as it does any station's. ArduCopter does not.</summary>
    private static readonly Sender SecondAddress = new(254, 190);

    /// <summary>Its mode is a random number, which tells an echo of it from another station on our address.</summary>
    private readonly Heartbeat heartbeat = new(
        (uint)RandomNumberGenerator.GetInt32(1, int.MaxValue),
        StationType,
        NoAutopilot,
        0,
        Active
    );

    private readonly Dictionary<Vehicle, Func<bool>> withheld = [];
    private readonly SortedDictionary<byte, Vehicle> vehicles = [];
    private readonly Dictionary<Link, int> load = [];
    private readonly Dictionary<Sender, double> rivals = [];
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

    /// <summary>Whether the operator lets a restart take vehicles out of their failsafes.</summary>
    public bool AdoptsFailsafes { get; set; }

    /// <summary>Multirotors with an autopilot that we fly, by rising id.</summary>
    public IReadOnlyCollection<Vehicle> Vehicles => vehicles.Values;

    /// <summary>Other ground stations. Their heartbeats can hide our death from a failsafe.</summary>
    public IEnumerable<Sender> Rivals =>
        rivals.Where(rival => Clock.NowS - rival.Value < RivalS).Select(rival => rival.Key);

    public LinkShare ShareOf(Vehicle vehicle) =>
        new(vehicle.Peer.Link, Math.Max(1, load.GetValueOrDefault(vehicle.Peer.Link)));

    /// <summary>Lets another ground station watch. Its heartbeats never reach a vehicle, to pass for ours.</summary>
    /// <param name="maySend">Whether its other frames do.</param>
    public void Forward(ITransport watcher, bool maySend = false)
    {
        var link = new Link("forward", watcher, Clock);
        Heard += (_, packet) => watcher.Send(null, packet.Bytes);
        timers.Add(Clock.Every(Clock.QuantumS, () => link.Poll(maySend ? Relay : (_, _) => { })));
    }

    /// <summary>
    /// Keeps our heartbeats from one ArduCopter, so that its link-loss failsafe acts. Unlike a command to return, that
    /// leaves a pilot in control.
    /// </summary>
    public void WithholdHeartbeats(Vehicle vehicle, Func<bool> lasts) => withheld[vehicle] = lasts;

    /// <summary>A vehicle that has not been heard yet. Its link is found when it is.</summary>
    public Vehicle Expect(Sender address, Autopilot autopilot)
    {
        Discover(new Vehicle(address, autopilot, new Peer(Links[0], null), Clock));
        return vehicles[address.System];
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
            if (own.Count == 0 || own.Exists(vehicle => vehicle.PassesFrame()))
                Beat(link, own);
            link.Log?.Flush();
            load[link] = own.Count;
        }
    }

    /// <summary>
    /// A heartbeat reaches every vehicle on a link. While one ArduCopter must miss it, each of the others is sent an
    /// override of no channel, which it counts as a heartbeat.
    /// </summary>
    private void Beat(Link link, List<Vehicle> own)
    {
        if (!own.Exists(IsWithheld))
        {
            link.SendFirst(null, Address, heartbeat);
            return;
        }
        link.SendFirst(null, SecondAddress, heartbeat);
        foreach (var kept in own.Where(v => v.Autopilot == Autopilot.ArduPilot && !IsWithheld(v) && !v.IsCutOff))
        {
            link.SendFirst(
                kept.Peer.End,
                Address,
                new RcChannelsOverride(TargetSystem: kept.Id, TargetComponent: kept.Address.Component)
            );
        }
    }

    private bool IsWithheld(Vehicle vehicle) => withheld.TryGetValue(vehicle, out var lasts) && lasts();

    private void Relay(Peer watcher, Packet packet)
    {
        // ArduCopter counts a joystick's messages as heartbeats too.
        if (packet.Is(out Heartbeat _) || packet.Is(out RcChannelsOverride _) || packet.Id == ManualControlId)
            return;
        if (!vehicles.TryGetValue(packet.Target, out var vehicle))
        {
            foreach (var link in Links)
                link.Relay(null, packet.Bytes.ToArray());
        }
        else if (!vehicle.IsDoubled && !vehicle.IsCutOff)
        {
            vehicle.Peer.Link.Relay(vehicle.Peer.End, packet.Bytes.ToArray());
        }
    }

    private void Route(Peer peer, Packet packet)
    {
        Heard?.Invoke(peer, packet);
        var from = packet.From;
        if (packet.Is(out Heartbeat beat))
        {
            if ((beat.Type == StationType || from.System == Address.System) && beat != heartbeat)
                rivals[from] = Clock.NowS;
            if (
                !vehicles.ContainsKey(from.System)
                && Multirotors.Contains(beat.Type)
                && Autopilot.Of(beat) is { } autopilot
            )
            {
                Discover(new Vehicle(from, autopilot, peer, Clock) { MayBeAdoptedInFailsafe = AdoptsFailsafes });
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
