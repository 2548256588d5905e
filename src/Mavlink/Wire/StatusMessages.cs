using System.Runtime.InteropServices;

namespace SwarmControl.Mavlink.Wire;

[Message(0, 50), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Heartbeat(
    uint CustomMode,
    byte Type,
    byte Autopilot,
    byte BaseMode,
    byte SystemStatus,
    byte MavlinkVersion = 3
);

/// <summary>The battery is in per cent, or -1 when unknown.</summary>
[Message(1, 124, ExtensionBytes = 12), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct SysStatus(
    uint OnboardControlSensorsPresent = 0,
    uint OnboardControlSensorsEnabled = 0,
    uint OnboardControlSensorsHealth = 0,
    ushort Load = 0,
    ushort VoltageBattery = 0,
    short CurrentBattery = 0,
    ushort DropRateComm = 0,
    ushort ErrorsComm = 0,
    ushort ErrorsCount1 = 0,
    ushort ErrorsCount2 = 0,
    ushort ErrorsCount3 = 0,
    ushort ErrorsCount4 = 0,
    sbyte BatteryRemaining = 0,
    uint OnboardControlSensorsPresentExtended = 0,
    uint OnboardControlSensorsEnabledExtended = 0,
    uint OnboardControlSensorsHealthExtended = 0
)
{
    /// <summary>Bits of the first three fields.</summary>
    public const uint Transmitter = 0x1_0000,
        Fence = 0x10_0000,
        Estimator = 0x20_0000,
        Battery = 0x200_0000;
}

[Message(24, 24, ExtensionBytes = 22), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct GpsRawInt(
    ulong TimeUsec = 0,
    int Lat = 0,
    int Lon = 0,
    int Alt = 0,
    ushort Eph = 0,
    ushort Epv = 0,
    ushort Vel = 0,
    ushort Cog = 0,
    byte FixType = 0,
    byte SatellitesVisible = 0,
    int AltEllipsoid = 0,
    uint HAcc = 0,
    uint VAcc = 0,
    uint VelAcc = 0,
    uint HdgAcc = 0,
    ushort Yaw = 0
);

/// <summary>Degrees × 1e7; millimetres above sea level and above home; cm/s north, east and down.</summary>
[Message(33, 104), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct GlobalPositionInt(
    uint TimeBootMs,
    int Lat,
    int Lon,
    int Alt,
    int RelativeAlt,
    short Vx,
    short Vy,
    short Vz,
    ushort Hdg
);

/// <summary>From a radio, about its link. Txbuf is the per cent of its buffer that is free.</summary>
[Message(109, 185), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct RadioStatus(
    ushort Rxerrors,
    ushort Fixed,
    byte Rssi,
    byte Remrssi,
    byte Txbuf,
    byte Noise,
    byte Remnoise
);

[Message(144, 127), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct FollowTarget(
    ulong Timestamp = 0,
    ulong CustomState = 0,
    int Lat = 0,
    int Lon = 0,
    float Alt = 0,
    Floats3 Vel = default,
    Floats3 Acc = default,
    Floats4 AttitudeQ = default,
    Floats3 Rates = default,
    Floats3 PositionCov = default,
    byte EstCapabilities = 0
);

[Message(148, 178, ExtensionBytes = 18), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct AutopilotVersion(
    ulong Capabilities = 0,
    ulong Uid = 0,
    uint FlightSwVersion = 0,
    uint MiddlewareSwVersion = 0,
    uint OsSwVersion = 0,
    uint BoardVersion = 0,
    ushort VendorId = 0,
    ushort ProductId = 0,
    Bytes8 FlightCustomVersion = default,
    Bytes8 MiddlewareCustomVersion = default,
    Bytes8 OsCustomVersion = default,
    Bytes18 Uid2 = default
);

[Message(193, 71, ExtensionBytes = 4), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct EkfStatusReport(
    float VelocityVariance = 0,
    float PosHorizVariance = 0,
    float PosVertVariance = 0,
    float CompassVariance = 0,
    float TerrainAltVariance = 0,
    ushort Flags = 0,
    float AirspeedVariance = 0
);

/// <summary>Degrees × 1e7, and millimetres above sea level.</summary>
[Message(242, 104, ExtensionBytes = 8), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct HomePosition(
    int Latitude,
    int Longitude,
    int Altitude,
    float X = 0,
    float Y = 0,
    float Z = 0,
    Floats4 Q = default,
    float ApproachX = 0,
    float ApproachY = 0,
    float ApproachZ = 0,
    ulong TimeUsec = 0
);

[Message(245, 130), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct ExtendedSysState(byte VtolState, LandedState LandedState);

[Message(253, 83, ExtensionBytes = 3), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Statustext(byte Severity, Text50 Text, ushort Id = 0, byte ChunkSeq = 0);

internal enum LandedState : byte
{
    Unknown = 0,
    OnGround = 1,
    InAir = 2,
    TakingOff = 3,
    Landing = 4,
}
