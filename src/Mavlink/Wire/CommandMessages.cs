using System.Runtime.InteropServices;
using SwarmControl.Engine.Missions;

namespace SwarmControl.Mavlink.Wire;

[Message(20, 214), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct ParamRequestRead(
    short ParamIndex,
    byte TargetSystem,
    byte TargetComponent,
    Text16 ParamId
);

/// <summary>The value's bits are kept raw: some of PX4's integers look like NaN.</summary>
[Message(22, 220), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct ParamValue(
    uint Bits,
    ushort ParamCount,
    ushort ParamIndex,
    Text16 ParamId,
    ParamType ParamType
);

[Message(23, 168), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct ParamSet(
    uint Bits,
    byte TargetSystem,
    byte TargetComponent,
    Text16 ParamId,
    ParamType ParamType
);

/// <summary>Sticks, from a ground station. A channel at its default is left to the pilot's transmitter.</summary>
[Message(70, 124), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct RcChannelsOverride(
    ushort Chan1Raw = ushort.MaxValue,
    ushort Chan2Raw = ushort.MaxValue,
    ushort Chan3Raw = ushort.MaxValue,
    ushort Chan4Raw = ushort.MaxValue,
    ushort Chan5Raw = ushort.MaxValue,
    ushort Chan6Raw = ushort.MaxValue,
    ushort Chan7Raw = ushort.MaxValue,
    ushort Chan8Raw = ushort.MaxValue,
    byte TargetSystem = 0,
    byte TargetComponent = 0
);

[Message(75, 158), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct CommandInt(
    float Param1,
    float Param2,
    float Param3,
    float Param4,
    int X,
    int Y,
    float Z,
    Command Command,
    byte TargetSystem = 0,
    byte TargetComponent = 0,
    MavFrame Frame = MavFrame.Global,
    byte Current = 0,
    byte Autocontinue = 0
);

[Message(76, 152), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct CommandLong(
    float Param1 = 0,
    float Param2 = 0,
    float Param3 = 0,
    float Param4 = 0,
    float Param5 = 0,
    float Param6 = 0,
    float Param7 = 0,
    Command Command = 0,
    byte TargetSystem = 0,
    byte TargetComponent = 0,
    byte Confirmation = 0
);

[Message(77, 143, ExtensionBytes = 7), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct CommandAck(
    Command Command,
    CommandResult Result,
    byte Progress = 0,
    int ResultParam2 = 0,
    byte TargetSystem = 0,
    byte TargetComponent = 0
);

/// <summary>Degrees × 1e7; metres up; m/s north, east and down. A set bit of the mask means "ignore".</summary>
[Message(86, 5), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct SetPositionTargetGlobalInt(
    uint TimeBootMs,
    int LatInt,
    int LonInt,
    float Alt,
    float Vx,
    float Vy,
    float Vz,
    float Afx,
    float Afy,
    float Afz,
    float Yaw,
    float YawRate,
    ushort TypeMask,
    byte TargetSystem,
    byte TargetComponent,
    MavFrame CoordinateFrame
);

internal enum ParamType : byte
{
    Int32 = 6,
    Float = 9,
}

internal enum CommandResult : byte
{
    Accepted = 0,
    TemporarilyRejected = 1,
    Denied = 2,
    Unsupported = 3,
    Failed = 4,
    InProgress = 5,
}
