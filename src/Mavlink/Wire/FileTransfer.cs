using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SwarmControl.Mavlink.Wire;

/// <summary>FILE_TRANSFER_PROTOCOL, with its payload split into the fields of MAVLink's FTP.</summary>
/// <param name="Sequence">An answer has the number after its request's.</param>
/// <param name="Size">How many bytes of <paramref name="Data"/> count.</param>
[Message(110, 84), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct FileTransfer(
    byte TargetNetwork = 0,
    byte TargetSystem = 0,
    byte TargetComponent = 0,
    ushort Sequence = 0,
    byte Session = 0,
    FileOperation Operation = 0,
    byte Size = 0,
    FileOperation Answers = 0,
    ushort Unused = 0,
    uint Offset = 0,
    FileData Data = default
);

internal enum FileOperation : byte
{
    None = 0,
    Close = 1,
    Create = 6,
    Write = 7,
    Ack = 128,
    Nak = 129,
}

[InlineArray(Length)]
internal struct FileData
{
    public const int Length = 239;

    private byte first;

    public FileData(ReadOnlySpan<byte> bytes) => bytes.CopyTo(this);
}

/// <summary>The start of ArduPilot's mission file. Each item follows as a <see cref="MissionItemInt"/>.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct MissionFileHeader(ushort Magic, ushort Kind, ushort Options, ushort First, ushort Count)
{
    public const ushort MissionMagic = 0x763d;

    public const string Path = "@MISSION/mission.dat";
}
