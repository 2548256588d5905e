using System.Runtime.InteropServices;
using SwarmControl.Engine.Missions;

namespace SwarmControl.Mavlink.Wire;

[Message(40, 230, ExtensionBytes = 1), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct MissionRequest(
    ushort Seq,
    byte TargetSystem,
    byte TargetComponent,
    ListKind MissionType
);

[Message(41, 28), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct MissionSetCurrent(ushort Seq, byte TargetSystem, byte TargetComponent);

[Message(42, 28, ExtensionBytes = 16), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct MissionCurrent(
    ushort Seq,
    ushort Total = 0,
    byte MissionState = 0,
    byte MissionMode = 0,
    uint MissionId = 0,
    uint FenceId = 0,
    uint RallyPointsId = 0
);

[Message(43, 132, ExtensionBytes = 1), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct MissionRequestList(byte TargetSystem, byte TargetComponent, ListKind MissionType);

[Message(44, 221, ExtensionBytes = 5), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct MissionCount(
    ushort Count,
    byte TargetSystem,
    byte TargetComponent,
    ListKind MissionType,
    uint OpaqueId = 0
);

[Message(47, 153, ExtensionBytes = 5), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct MissionAck(
    byte TargetSystem,
    byte TargetComponent,
    MissionResult Type,
    ListKind MissionType,
    uint OpaqueId = 0
);

[Message(51, 196, ExtensionBytes = 1), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct MissionRequestInt(
    ushort Seq,
    byte TargetSystem,
    byte TargetComponent,
    ListKind MissionType
);

[Message(73, 38, ExtensionBytes = 1), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct MissionItemInt(
    float Param1,
    float Param2,
    float Param3,
    float Param4,
    int X,
    int Y,
    float Z,
    ushort Seq,
    Command Command,
    byte TargetSystem,
    byte TargetComponent,
    MavFrame Frame,
    byte Current,
    byte Autocontinue,
    ListKind MissionType
);

internal enum ListKind : byte
{
    Mission = 0,
    Fence = 1,
    Rally = 2,
}

internal enum MissionResult : byte
{
    Accepted = 0,
    Error = 1,
    UnsupportedFrame = 2,
    Unsupported = 3,
    NoSpace = 4,
    Invalid = 5,
    InvalidParam1 = 6,
    InvalidParam2 = 7,
    InvalidParam3 = 8,
    InvalidParam4 = 9,
    InvalidLatitude = 10,
    InvalidLongitude = 11,
    InvalidAltitude = 12,
    InvalidSequence = 13,
    Denied = 14,
    Cancelled = 15,
}
