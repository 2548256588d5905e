using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Sim.Calibration;

/// <summary>What a drone drew, and how it was moving over the ground.</summary>
internal readonly record struct PowerSample(double TimeS, Vec3 VelocityMps, double Watts);

/// <summary>One vehicle's battery readings in steady flight, from a telemetry log.</summary>
internal sealed class FlightLog(int systemId)
{
    /// <summary>Readings below this height are left out, since ground effect changes the power.</summary>
    private const double AirborneM = 3;

    /// <summary>Readings at a greater acceleration are left out, since the fit is of steady flight.</summary>
    private const double SteadyMps2 = 1;

    /// <summary>
    /// The oldest position that a battery reading is paired with. It allows for positions sent once a second.
    /// </summary>
    private const double StaleS = 1.5;

    private const byte NoAutopilot = 8,
        GroundStation = 6,
        ArmedFlag = 128;
    private const int SimulatorState = 164;

    private (double TimeS, GlobalPositionInt Report)? motion;
    private (double TimeS, Vec3 VelocityMps, double AccelMps2) trend = (
        double.NegativeInfinity,
        default,
        double.PositiveInfinity
    );
    private Heartbeat? heartbeat;
    private int airborne,
        metered;

    public int SystemId => systemId;

    public bool IsSimulated { get; private set; }

    public List<PowerSample> Samples { get; } = [];

    /// <summary>Why no power model can come from this vehicle, or null.</summary>
    public string? UnusableReason =>
        !Mavlink.Services.GroundStation.Multirotors.Contains(heartbeat!.Value.Type)
            ? $"it is not a rotorcraft (its MAV_TYPE is {heartbeat.Value.Type}), and the model is of one"
        : airborne == 0 ? $"it never reports its battery while armed, with a position, and {AirborneM} m up"
        : metered < airborne / 2 ? "it reports no battery current; that needs a current sensor"
        : null;

    /// <summary>The log of each autopilot that has a heartbeat in a file.</summary>
    public static List<FlightLog> Of(byte[] log, string path)
    {
        SortedDictionary<int, FlightLog> systems = [];
        DateTimeOffset? start = null;
        foreach (var (time, frame) in Tlog.Read(log))
        {
            var packet = new Packet(frame.Span);
            if (!systems.TryGetValue(packet.From.System, out var flight))
                systems[packet.From.System] = flight = new FlightLog(packet.From.System);
            flight.Add((time - (start ??= time)).TotalSeconds, packet);
        }
        return systems.Values.Where(flight => flight.heartbeat is not null).ToList() is [_, ..] vehicles
            ? vehicles
            : throw new InputException(
                path,
                systems.Count == 0 ? "is not a telemetry log (.tlog)" : "holds no autopilot's heartbeat"
            );
    }

    private void Add(double timeS, Packet packet)
    {
        IsSimulated |= packet.Id == SimulatorState;
        if (packet.Is(out Heartbeat beat) && beat.Autopilot != NoAutopilot && beat.Type != GroundStation)
            heartbeat = beat;
        if (packet.Is(out GlobalPositionInt report) && report.Place() is not null)
        {
            motion = (timeS, report);
            if (timeS - trend.TimeS >= 0.9)
            {
                trend = (
                    timeS,
                    report.Velocity(),
                    report.Velocity().DistanceTo(trend.VelocityMps) / Math.Min(timeS - trend.TimeS, StaleS)
                );
            }
        }
        if (!packet.Is(out SysStatus status) || (heartbeat?.BaseMode & ArmedFlag) is null or 0)
            return;
        if (motion is not var (sinceS, moving) || timeS - sinceS > StaleS || moving.RelativeAlt < AirborneM * 1000)
            return;
        airborne++;
        if (status.CurrentBattery <= 0 || status.VoltageBattery is 0 or ushort.MaxValue)
            return;
        metered++;
        if (trend.AccelMps2 <= SteadyMps2)
        {
            Samples.Add(
                new PowerSample(timeS, moving.Velocity(), status.VoltageBattery / 1000.0 * status.CurrentBattery / 100)
            );
        }
    }
}
