using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SwarmControl.Mavlink.Wire;

/// <summary>What a vehicle receives from its pilot's transmitter.</summary>
/// <param name="Chancount">Zero when it has no receiver, or has not yet heard a transmitter.</param>
[Message(Id, 118), StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct RcChannels(uint TimeBootMs, Pulses Channels, byte Chancount, byte Rssi = byte.MaxValue)
{
    public const int Id = 65;
}

/// <summary>The pulse width of each channel, in microseconds.</summary>
[InlineArray(Length)]
internal struct Pulses
{
    public const int Length = 18;

    private ushort first;
}
