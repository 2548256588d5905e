using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Benchmarks;

/// <summary>
/// Encodes, and finds, checks and decodes, the frames that a flight is made of: positions, setpoints and heartbeats.
/// </summary>
internal static class Codec
{
    private const int Frames = 3000;

    private static readonly byte[] Buffer = new byte[Frames * Packet.LongestBytes];

    public static void Measure()
    {
        var length = Encode();
        Console.WriteLine(
            $"{(double)length / Frames:0} bytes a frame\n| | Frames a second | Bytes allocated |\n|---|---|---|"
        );
        Report("Encode", Encode);
        Report("Decode", () => Decode(Buffer.AsSpan(0, length)));
    }

    private static void Report(string name, Func<int> pass)
    {
        var (seconds, bytes) = Passes.Time(1000, () => pass());
        Console.WriteLine($"| {name} | {Frames / seconds / 1e6:0.0} million | {bytes} |");
    }

    private static int Encode()
    {
        var (end, from) = (0, new Sender(7, 1));
        for (var i = 0; i < Frames / 3; i++)
        {
            end += Packet.Write(
                Buffer.AsSpan(end),
                new GlobalPositionInt((uint)i, 473_977_420 + i, 85_455_940, 520_000, 32_000, 120, -340, 5, 27_000),
                from,
                (byte)i
            );
            end += Packet.Write(
                Buffer.AsSpan(end),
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
            end += Packet.Write(Buffer.AsSpan(end), new Heartbeat(393_216, 2, 12, 157, 4), from, (byte)i);
        }
        return end;
    }

    private static int Decode(ReadOnlySpan<byte> bytes)
    {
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
