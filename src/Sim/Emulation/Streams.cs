using System.Runtime.InteropServices;
using System.Text;
using SwarmControl.Mavlink.Services;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Sim.Emulation;

/// <summary>
/// A message that the ground station does not read. It represents the other traffic of a real autopilot.
/// </summary>
[Message(Streams.AttitudeId, 39), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Attitude(uint TimeBootMs, Floats3 Angles = default, Floats3 Rates = default);

/// <summary>An emulated vehicle's telemetry, each message at the interval that was asked for.</summary>
internal sealed class Streams(EmulatedVehicle vehicle)
{
    public const int HeartbeatId = 0,
        StatusId = 1,
        GpsId = 24,
        AttitudeId = 30,
        PositionId = 33,
        CurrentId = 42,
        VersionId = 148,
        EstimatorId = 193,
        HomeId = 242,
        LandedId = 245;

    /// <summary>What it gives as its firmware's version.</summary>
    public const string Build = Vehicle.EmulatorBuild;

    private readonly Dictionary<int, (double IntervalS, double DueS)> streams = [];
    private ushort texts;

    public void Reset()
    {
        streams.Clear();
        SetInterval(HeartbeatId, 1);
    }

    /// <summary>A negative interval stops a message.</summary>
    public CommandResult SetInterval(int id, double seconds)
    {
        if (seconds > 0)
            streams[id] = (seconds, vehicle.NowS);
        else
            streams.Remove(id);
        return CommandResult.Accepted;
    }

    public void Tick()
    {
        foreach (var id in streams.Keys)
        {
            ref var stream = ref CollectionsMarshal.GetValueRefOrNullRef(streams, id);
            if (vehicle.NowS < stream.DueS)
                continue;
            stream.DueS = Math.Max(stream.DueS + stream.IntervalS, vehicle.NowS);
            Emit(id);
        }
    }

    /// <summary>
    /// Sends one message. As on real firmware, a request for one that is not yet available is accepted and never
    /// answered.
    /// </summary>
    public CommandResult Emit(int id)
    {
        var (body, bootMs) = (vehicle.Body, (uint)Math.Round(vehicle.UptimeS * 1000));
        switch (id)
        {
            case HeartbeatId:
                vehicle.Send(
                    new Heartbeat(
                        vehicle.Mode,
                        2,
                        vehicle.Dialect.Id,
                        (byte)(vehicle.IsArmed ? 129 : 1),
                        (byte)(
                            vehicle.IsCritical ? 5
                            : vehicle.IsArmed ? 4
                            : 3
                        )
                    )
                );
                break;
            case StatusId:
                vehicle.Send(
                    new SysStatus(
                        OnboardControlSensorsPresent: SysStatus.Transmitter | SysStatus.Battery,
                        OnboardControlSensorsHealth: (vehicle.PassesChecks ? 0x1000_0000u : 0)
                            | (vehicle.HasLostTransmitter ? 0 : SysStatus.Transmitter)
                            | (vehicle.IsBatteryLow ? 0 : SysStatus.Battery),
                        VoltageBattery: (ushort)(1000 * vehicle.Volts),
                        BatteryRemaining: (sbyte)(100 * vehicle.Gauge)
                    )
                );
                break;
            case GpsId:
                vehicle.Send(
                    new GpsRawInt(
                        FixType: (byte)(vehicle.UptimeS > 2 ? 3 : 1),
                        SatellitesVisible: 12,
                        HAcc: (uint)(1000 * (0.5 + vehicle.Faults.ErrorM.Length))
                    )
                );
                break;
            case AttitudeId:
                vehicle.Send(new Attitude(bootMs));
                break;
            case PositionId:
                var (at, cmps) = (vehicle.HasPosition ? vehicle.Reported(body.At) : default, body.Velocity * 100);
                vehicle.Send(
                    new GlobalPositionInt(
                        bootMs,
                        Degrees.ToWire(at.LatDeg),
                        Degrees.ToWire(at.LonDeg),
                        (int)Math.Round(at.AmslM * 1000),
                        (int)((body.At.Z - vehicle.Home.Z) * 1000),
                        (short)cmps.Y,
                        (short)cmps.X,
                        (short)-cmps.Z,
                        0
                    )
                );
                break;
            case CurrentId:
                vehicle.Send(new MissionCurrent((ushort)vehicle.Navigator.Item));
                break;
            case RcChannels.Id:
                var pulses = default(Pulses);
                (pulses[0], pulses[1], pulses[2]) = vehicle.Sticks ?? default;
                vehicle.Send(new RcChannels(bootMs, pulses, (byte)(vehicle.Sticks is null ? 0 : 8)));
                break;
            case VersionId:
                vehicle.Send(
                    new AutopilotVersion(
                        Uid: vehicle.SerialNumber,
                        FlightCustomVersion: MemoryMarshal.Read<Bytes8>(Encoding.ASCII.GetBytes(Build))
                    )
                );
                break;
            case EstimatorId:
                vehicle.Send(new EkfStatusReport(Flags: (ushort)(vehicle.HasPosition ? 831 : 167)));
                break;
            case HomeId when vehicle.HasPosition:
                var home = vehicle.Reported(vehicle.Home);
                vehicle.Send(
                    new HomePosition(
                        Degrees.ToWire(home.LatDeg),
                        Degrees.ToWire(home.LonDeg),
                        (int)Math.Round(home.AmslM * 1000)
                    )
                );
                break;
            case LandedId:
                vehicle.Send(new ExtendedSysState(0, body.IsLanded ? LandedState.OnGround : LandedState.InAir));
                break;
        }
        return CommandResult.Accepted;
    }

    /// <summary>A long text goes in chunks, and the last is the first that is not full.</summary>
    public void Say(string text, byte severity = 2)
    {
        var id = text.Length < Text50.Length ? (ushort)0 : ++texts;
        for (var start = 0; start <= text.Length; start += Text50.Length)
        {
            vehicle.Send(
                new Statustext(
                    severity,
                    new Text50(text[start..Math.Min(text.Length, start + Text50.Length)]),
                    id,
                    (byte)(start / Text50.Length)
                )
            );
        }
    }
}
