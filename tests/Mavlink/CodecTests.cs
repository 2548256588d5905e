using System.Reflection;
using System.Text.Json.Nodes;
using SwarmControl.Engine;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Tests.Mavlink;

public class CodecTests
{
    /// <summary>The reference has no frame of this message, so this one was made with pymavlink.</summary>
    private const string OverrideVector = """
        {"msgid": 70, "version": 2, "seq": 0, "sysid": 255, "compid": 190,
         "fields": {"target_system": 3, "chan1_raw": 1500, "chan2_raw": 65535, "chan8_raw": 1100},
         "hex": "fd12000000ffbe460000dc05ffffffffffffffffffffffff4c040301eaa4"}
        """;

    private const string SticksVector = """
        {"msgid": 65, "version": 2, "seq": 0, "sysid": 2, "compid": 1,
         "fields": {"time_boot_ms": 70000, "chancount": 8, "rssi": 255}, "hex":
         "fd2a0000000201410000701101006c07dc05e803d2054c044c044c044c044c044c044c044c044c044c044c044c044c04b00408ff1e2f"}
        """;

    /// <summary>As <see cref="OverrideVector"/>. The fields after the target are those of its payload.</summary>
    private const string FileVector = """
        {"msgid": 110, "version": 2, "seq": 0, "sysid": 255, "compid": 190,
         "fields": {"target_system": 3, "sequence": 258, "session": 9, "operation": 7, "size": 3, "offset": 1000},
         "hex": "fd12000000ffbe6e00000003010201090703000000e803000061626328ee"}
        """;

    private static readonly DateTimeOffset Noon = new(2026, 5, 17, 12, 0, 0, TimeSpan.Zero);
    private static readonly byte[] Key = [.. Enumerable.Range(1, 32).Select(i => (byte)i)];

    internal static byte[] Encode<T>(
        T message,
        byte system = 7,
        byte component = 1,
        Signing? signing = null,
        bool v1 = false
    )
        where T : unmanaged
    {
        var frame = new byte[Packet.LongestBytes];
        var length = Packet.Write(frame, message, new Sender(system, component), 0, signing is not null, v1);
        return frame[..(signing?.Sign(frame, length, 0) ?? length)];
    }

    [Fact]
    public void The_checksum_has_its_standard_check_value() => Assert.Equal(0x6F91, Crc.Of("12345678"u8, (byte)'9'));

    [SkippableFact]
    public void Every_reference_frame_of_our_messages_has_its_fields_and_round_trips()
    {
        var vectors = File.ReadLines(Repository.Reference("mavlink/vectors.jsonl"))
            .Concat([OverrideVector, SticksVector, FileVector])
            .Select(line => JsonNode.Parse(line)!)
            .ToLookup(vector => (int)vector["msgid"]!);
        var check = typeof(CodecTests).GetMethod(nameof(RoundTrip), BindingFlags.NonPublic | BindingFlags.Static)!;

        Assert.All(Catalogue.All, spec =>
        {
            Assert.NotEmpty(vectors[spec.Id]);
            foreach (var vector in vectors[spec.Id])
                check.MakeGenericMethod(spec.Type).Invoke(null, BindingFlags.DoNotWrapExceptions, null, [vector], null);
        });
    }

    [SkippableFact]
    public void Every_real_log_is_read_to_its_end_and_scans_the_same_as_a_stream() =>
        Assert.All(
            Directory
                .GetFiles(Repository.Reference("mavlink/captures"))
                .Concat(Directory.GetFiles(Repository.Reference("real/tlog"))),
            file =>
            {
                var frames = Tlog.Read(File.ReadAllBytes(file)).Select(record => record.Frame.ToArray()).ToList();

                Assert.InRange(
                    new FileInfo(file).Length - frames.Sum(frame => 8 + frame.Length),
                    0,
                    file.Contains("short") ? Packet.LongestBytes : 0
                );
                Assert.Equal(frames, Scan([.. frames.SelectMany(frame => frame)]));
            }
        );

    [Fact]
    public void A_log_reads_back_and_goes_on_after_damage()
    {
        using var stream = new MemoryStream();
        using (var log = new Tlog(stream, () => Noon))
        {
            for (var i = 0u; i < 3; i++)
                log.Append(Encode(new Heartbeat(i, 2, 3, 0, 0)));
        }
        var bytes = stream.ToArray();

        Assert.Equal([Noon, Noon, Noon], Tlog.Read(bytes).Select(record => record.Time));
        Assert.Equal(2, Tlog.Read((byte[])[.. bytes[..40], .. bytes[45..]]).Count());
    }

    [Fact]
    public void A_payload_cut_inside_a_field_is_filled_with_zeros()
    {
        var frame = Encode(new MissionRequestInt(2, 0, 0, ListKind.Mission));

        Assert.Equal(1, new Packet(frame).Payload.Length);
        Assert.True(new Packet(frame).Is(out MissionRequestInt request) && request.Seq == 2);
    }

    [Fact]
    public void Version_1_keeps_its_zeros_and_drops_extensions()
    {
        var packet = new Packet(Assert.Single(Scan(Encode(new MissionCount(2, 0, 0, ListKind.Fence), v1: true))));

        Assert.Equal(4, packet.Payload.Length);
        Assert.True(packet.Is(out MissionCount count) && count == new MissionCount(2, 0, 0, ListKind.Mission));
    }

    [Fact]
    public void No_good_frame_is_lost_in_noise_and_fuzzing_never_throws()
    {
        var random = new SeededRandom(1, "noise");
        byte Noise(int _) =>
            random.Below(4) == 0 ? (byte)(Packet.V2 + random.Below(2))
            : random.Below(3) == 0 ? (byte)0
            : (byte)random.Below(256);
        for (var trial = 0u; trial < 3000; trial++)
        {
            var good = Encode(new GlobalPositionInt(trial, 1, 2, 3, 4, 5, 6, 7, 8), v1: trial % 2 == 0);
            byte[] bytes =
            [
                .. Enumerable.Range(0, random.Below(200)).Select(Noise),
                .. good[..random.Below(good.Length)],
                .. good,
            ];

            Assert.Contains(good, Scan(bytes));
            Assert.All(Tlog.Read(bytes), record => Assert.NotEqual(0, record.Frame.Length));
        }
    }

    [Fact]
    public void A_signed_frame_is_taken_once_and_only_under_its_key()
    {
        var (ours, theirs) = (new Signing(Key, () => Noon), new Signing(Key, () => Noon));
        var (first, second) = (
            Encode(new MissionCurrent(1), signing: theirs),
            Encode(new MissionCurrent(2), signing: theirs)
        );
        var forged = Encode(new MissionCurrent(3), signing: new Signing(new byte[32], () => Noon.AddYears(1)));

        Assert.Equal(
            [false, false, true, false, true, false],
            new[] { forged, Encode(new MissionCurrent(1)), first, first, second, first }.Select(frame =>
                ours.Accepts(new Packet(frame))
            )
        );
    }

    [Fact]
    public void Signatures_follow_the_wall_clock_and_a_minute_old_stream_is_refused()
    {
        var now = Noon;
        var theirs = new Signing(Key, () => now);
        var old = Encode(new MissionCurrent(1), signing: theirs);
        now += TimeSpan.FromMinutes(10);
        var ours = new Signing(Key, () => now);

        Assert.False(ours.Accepts(new Packet(old)));
        Assert.True(ours.Accepts(new Packet(Encode(new MissionCurrent(1), signing: theirs))));
    }

    private static List<byte[]> Scan(byte[] bytes)
    {
        List<byte[]> frames = [];
        ReadOnlySpan<byte> rest = bytes;
        while (Scanner.TryTake(ref rest, out var packet))
            frames.Add(packet.Bytes.ToArray());
        return frames;
    }

    private static void RoundTrip<T>(JsonNode vector)
        where T : unmanaged
    {
        var bytes = Convert.FromHexString((string)vector["hex"]!);
        var packet = new Packet(Assert.Single(Scan(bytes)));
        Assert.True(packet.Is(out T message));
        foreach (
            var (name, expected) in vector["fields"]!
                .AsObject()
                .Where(field => field.Value is JsonValue && field.Key != "param_value")
        )
        {
            var value = typeof(T)
                .GetProperty(
                    name.Replace("_", ""),
                    BindingFlags.IgnoreCase | BindingFlags.Public | BindingFlags.Instance
                )!
                .GetValue(message);
            Assert.Equal(
                value is float ? $"{float.Parse($"{expected}", provider: null)}" : $"{expected}",
                value is Enum number ? $"{number:D}" : $"{value}"
            );
        }

        var epoch = new DateTimeOffset(2015, 1, 1, 0, 0, 0, TimeSpan.Zero);
        Signing? Signer() =>
            vector["key_hex"] is { } key
                ? new(Convert.FromHexString((string)key!), () => epoch.AddTicks(100 * (long)vector["timestamp"]!))
                : null;
        var again = new byte[Packet.LongestBytes];
        var length = Packet.Write(again, message, packet.From, packet.Sequence, packet.IsSigned, v1: !packet.IsV2);
        Assert.Equal(bytes, again[..(Signer()?.Sign(again, length, (byte)vector["link_id"]!) ?? length)]);
        Assert.True(Signer()?.Accepts(packet) != false);
    }
}
