using BenchmarkDotNet.Attributes;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Benchmarks;

/// <summary>
/// Encodes, and finds, checks and decodes, the frames that a flight is made of: positions, setpoints and heartbeats.
/// Times are for one frame.
/// </summary>
public class Codec
{
    private const int Frames = 3000;

    private readonly byte[] buffer = new byte[Frames * Packet.LongestBytes];
    private readonly int length;

    public Codec() => length = Encode();

    [Benchmark(OperationsPerInvoke = Frames)]
    public int Encode()
    {
        var (end, from) = (0, new Sender(7, 1));
        for (var i = 0; i < Frames / 3; i++)
        {
            end += Packet.Write(
                buffer.AsSpan(end),
                new GlobalPositionInt((uint)i, 473_977_420 + i, 85_455_940, 520_000, 32_000, 120, -340, 5, 27_000),
                from,
                (byte)i
            );
            end += Packet.Write(
                buffer.AsSpan(end),
                new SetPositionTargetGlobalInt(
                    (uint)i,
                    473_977_420 + i,
                    85_455_940,
                    520,
                    1.2f,
                    -3.4f,
                    0.1f,
                    0.2f,
                    0,
                    0,
                    0,
                    0,
                    3072,
                    7,
                    1,
                    MavFrame.GlobalInt
                ),
                from,
                (byte)i
            );
            end += Packet.Write(buffer.AsSpan(end), new Heartbeat(393_216, 2, 12, 157, 4), from, (byte)i);
        }
        return end;
    }

    [Benchmark(OperationsPerInvoke = Frames)]
    public int Decode()
    {
        ReadOnlySpan<byte> bytes = buffer.AsSpan(0, length);
        var good = 0;
        while (Scanner.TryTake(ref bytes, out var packet))
        {
            if (
                (packet.Is(out GlobalPositionInt position) && position.Alt > 0)
                || (packet.Is(out SetPositionTargetGlobalInt target) && target.Alt > 0)
                || (packet.Is(out Heartbeat beat) && beat.Type == 2)
            )
            {
                good++;
            }
        }
        return good == Frames ? good : throw new InvalidOperationException($"Only {good} frames were decoded.");
    }
}
