using SwarmControl.Engine.Geometry;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Mavlink.Services;

/// <summary>What one autopilot has said of itself.</summary>
internal sealed class VehicleState
{
    private const double ReorderS = 2,
        ClashS = 10;

    /// <summary>
    /// What each contradiction counts towards two vehicles on one id. An estimator's reset is a jump in a newer frame,
    /// and comes seconds apart. Two vehicles that take turns jump at least twice a second, or disagree on the time.
    /// </summary>
    private const int JumpWeight = 1,
        OlderJumpWeight = 2,
        EarlierClockWeight = 4,
        DoubledWeight = 10;

    /// <summary>More kinds of message than any dialect has. Noise on a link can invent ids.</summary>
    private const int MostKinds = 1024;

    private readonly Dictionary<int, double> heardS = [];
    private readonly Queue<(double AtS, int Weight)> contradictions = new();
    private readonly Queue<(double AtS, double Seconds)> delays = new();
    private string chunks = "";

    public event Action<Statustext, string>? Said;

    public Heartbeat Heartbeat { get; private set; }

    public uint Mode => Heartbeat.CustomMode;

    public bool IsArmed => (Heartbeat.BaseMode & 128) != 0;

    public GlobalPositionInt Position { get; private set; }

    /// <summary>
    /// When <see cref="Position"/> was true, on our clock: by its own stamp, so that jitter on the link does not move
    /// it.
    /// </summary>
    public double PositionS { get; private set; } = double.NegativeInfinity;

    /// <summary>Our time at its power-up, where that is known exactly: for a simulator that is kept in step.</summary>
    public double? BootS { get; set; }

    public GeoPoint? Home { get; private set; }

    /// <summary>The share of its battery that is left, if it knows.</summary>
    public double? Charge { get; private set; }

    public BatteryVoltage Battery { get; } = new();

    public bool PassesOwnChecks { get; private set; }

    public bool HasGpsFix { get; private set; }

    /// <summary>Its receiver's horizontal accuracy, or zero if it gives none.</summary>
    public double GpsErrorM { get; private set; }

    public bool EstimatorHasPosition { get; private set; }

    public LandedState Landed { get; private set; }

    public string? Version { get; private set; }

    public int Reboots { get; private set; }

    /// <summary>Until when two vehicles seem to share this id.</summary>
    public double DoubledUntilS { get; set; } = double.NegativeInfinity;

    /// <summary>Its latest warning, which is where an autopilot gives the reason for a refusal.</summary>
    public (double AtS, string Text) LatestWarning { get; private set; } = (double.NegativeInfinity, "");

    /// <summary>When a kind of message last came.</summary>
    public double HeardS(int id) => heardS.GetValueOrDefault(id, double.NegativeInfinity);

    /// <summary>The kinds of message that have come after a time.</summary>
    public List<int> HeardSince(double timeS) => [.. heardS.Where(kind => kind.Value > timeS).Select(kind => kind.Key)];

    public void Apply(Packet packet, double nowS)
    {
        if (packet.Is(out Heartbeat beat))
        {
            Heartbeat = beat;
        }
        else if (packet.Is(out GlobalPositionInt position))
        {
            Move(position, nowS);
        }
        else if (packet.Is(out SysStatus status))
        {
            (Charge, PassesOwnChecks) = (
                status.BatteryRemaining is >= 0 and <= 100 ? status.BatteryRemaining / 100.0 : null,
                (status.OnboardControlSensorsHealth & 0x1000_0000) != 0
            );
            Battery.See(status.VoltageBattery, Charge, IsArmed);
        }
        else if (packet.Is(out GpsRawInt gps))
        {
            (HasGpsFix, GpsErrorM) = (gps.FixType >= 3, gps.HAcc == uint.MaxValue ? 0 : gps.HAcc / 1000.0);
        }
        else if (packet.Is(out EkfStatusReport estimator))
        {
            EstimatorHasPosition = (estimator.Flags & (16 | 128)) == 16;
        }
        else if (packet.Is(out HomePosition home))
        {
            Home = home.Place();
        }
        else if (packet.Is(out ExtendedSysState extended))
        {
            Landed = extended.LandedState;
        }
        else if (packet.Is(out AutopilotVersion version))
        {
            Version = InWords(version.FlightSwVersion, version.FlightCustomVersion);
        }
        else if (packet.Is(out Statustext text))
        {
            Hear(text, nowS);
        }

        if (heardS.Count < MostKinds || packet.Id <= byte.MaxValue)
            heardS[packet.Id] = nowS;
    }

    private static string InWords(uint version, Bytes8 build) =>
        version == 0 ? WireText.Read(build) : $"{version >> 24}.{(byte)(version >> 16)}.{(byte)(version >> 8)}";

    private void Move(GlobalPositionInt next, double nowS)
    {
        var (last, stepS) = (Position, (next.TimeBootMs / 1000.0) - (Position.TimeBootMs / 1000.0));
        var reachM = 2.5 + (2 * Math.Abs(stepS) * (1 + last.Velocity().Length + next.Velocity().Length));
        if (stepS < -ReorderS)
            Contradict(nowS, EarlierClockWeight);
        else if (last.Place() is { } from && next.Place() is { } to && new LocalFrame(from).DistanceM(to) > reachM)
            Contradict(nowS, stepS > 0 ? JumpWeight : OlderJumpWeight);
        // After a reboot it cannot have been up for longer than it was silent. A frame that is merely late has.
        if (stepS < -ReorderS && nowS - PositionS > Math.Min(next.TimeBootMs / 1000.0, 2 * ReorderS))
            Reboot();
        else if (stepS <= 0 && last.TimeBootMs > 0)
            return;

        // The least delay of late is the link's own. Older ones are forgotten, for a vehicle whose clock runs slow.
        delays.Enqueue((nowS, nowS - (next.TimeBootMs / 1000.0)));
        while (delays.Peek().AtS < nowS - ReorderS)
            delays.Dequeue();
        (Position, PositionS) = (next, (BootS ?? delays.Min(delay => delay.Seconds)) + (next.TimeBootMs / 1000.0));
    }

    private void Reboot()
    {
        Reboots++;
        Battery.Reboot();
        delays.Clear();
        (Home, Charge, PassesOwnChecks, HasGpsFix, EstimatorHasPosition) = (null, null, false, false, false);
    }

    /// <summary>
    /// One jump back in time is a reboot, and a few in space are an estimator's resets. More are two vehicles.
    /// </summary>
    private void Contradict(double nowS, int weight)
    {
        contradictions.Enqueue((nowS, weight));
        while (nowS - contradictions.Peek().AtS >= ClashS)
            contradictions.Dequeue();
        if (contradictions.Sum(each => each.Weight) >= DoubledWeight)
            DoubledUntilS = nowS + ClashS;
    }

    private void Hear(Statustext part, double nowS)
    {
        var piece = part.Text.ToString();
        chunks = (part.ChunkSeq == 0 ? "" : chunks) + piece;
        if (part.Id != 0 && piece.Length == Text50.Length && chunks.Length < 1000)
            return;
        if (part.Severity <= 4)
            LatestWarning = (nowS, chunks.Trim());
        Said?.Invoke(part, chunks.Trim());
    }
}
