using System.Diagnostics;
using System.Text.Json.Nodes;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Mavlink.Wire;

namespace SwarmControl.Tests.Mavlink;

/// <summary>Our frames, judged by a decoder that we did not write.</summary>
public class InteropTests
{
    [SkippableFact]
    public void Node_mavlink_decodes_every_frame_of_a_check_a_flight_and_an_upload()
    {
        using var bench = new Bench(isFactoryFresh: true, changes: ["run.duration_s=40", "run.warmup_s=1"]);
        bench.Run(() => bench.Check(mayChange: true));
        bench.Fly();
        bench.Run(() => bench.Clock.Delay(2 * bench.Scenario.Fleet.Standard.SwapS));
        bench.Run(() => bench.Check(Control.Mission, mayChange: true));
        bench.Fly(control: Control.Mission);
        bench.With(async vehicle =>
        {
            await vehicle.Lists.Replace(
                ListKind.Mission,
                [new MissionItem(Command.Waypoint, MavFrame.AboveHome, -33.5, 151.25, 42.5)]
            );
            await vehicle.Lists.Rewind();
        });

        var decoded = Decode(bench.Wire.Sent);

        Assert.Equal(
            bench.Wire.Sent.Select(frame => new Packet(frame).Id),
            decoded.Select(packet => (int)packet["id"]!)
        );
        Assert.Equal(
            [0, 20, 23, 41, 43, 44, 47, 51, 73, 75, 76, 86, 110],
            decoded.Select(packet => (int)packet["id"]!).Distinct().Order()
        );
        Assert.Equal(
            bench.Sent<SetPositionTargetGlobalInt>().Select(sent => (sent.LatInt, sent.LonInt, sent.Alt, sent.Vz, 5)),
            Of(decoded, 86)
                .Select(got =>
                    (
                        (int)got["latInt"]!,
                        (int)got["lonInt"]!,
                        (float)got["alt"]!,
                        (float)got["vz"]!,
                        (int)got["coordinateFrame"]!
                    )
                )
        );
        Assert.Equal(
            (-335_000_000, 1_512_500_000, 42.5, 3),
            Of(decoded, 73)
                .Select(got => ((int)got["x"]!, (int)got["y"]!, (double)got["z"]!, (int)got["frame"]!))
                .Last()
        );
        Assert.Equal(
            bench.Sent<ParamSet>().Select(set => $"{set.ParamId}"),
            Of(decoded, 23).Select(got => (string)got["paramId"]!)
        );
    }

    [SkippableFact]
    public void Node_mavlink_verifies_our_signature()
    {
        var key = Enumerable.Repeat((byte)7, Signing.KeyBytes).ToArray();
        var frame = CodecTests.Encode(
            new Heartbeat(0, 6, 8, 0, 4),
            signing: new Signing(key, () => DateTimeOffset.UtcNow)
        );

        Assert.True((bool)Decode([frame], Convert.ToHexString(key))[0]["signed"]!);
    }

    private static IEnumerable<JsonNode> Of(List<JsonNode> decoded, int id) =>
        decoded.Where(packet => (int)packet["id"]! == id).Select(packet => packet["fields"]!);

    private static List<JsonNode> Decode(List<byte[]> frames, params string[] key)
    {
        Skip.IfNot(Directory.Exists(Repository.File("node_modules/node-mavlink")), "run npm ci first");
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["frames"], [.. frames.SelectMany(frame => frame)]);
        using var node = Process.Start(
            new ProcessStartInfo("node", [Repository.File("tests/Mavlink/decode.js"), scratch["frames"], .. key])
            {
                RedirectStandardOutput = true,
            }
        )!;
        return
        [
            .. node
                .StandardOutput.ReadToEnd()
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => JsonNode.Parse(line)!),
        ];
    }
}
