using System.Buffers;
using MessagePack;
using SwarmControl.Engine.Events;
using SwarmControl.Formats.Recordings;

namespace SwarmControl.Tests.Sim;

public class RepeatabilityTests
{
    private const string Failure = """events=[{"at_s": 250, "type": "drone-failure"}]""";
    private const string SharpTurn = "sensors.0.track=[[0, 400, 0], [200, 675, 50], [300, 1400, 500]]";
    private const string Straight = "sensors.0.track=[[0, 400, 0], [200, 675, 50], [400, 950, 100]]";

    [Fact]
    public void A_seed_repeats_every_event_exactly() =>
        Assert.Equal(Bytes(Flown.Valley(Failure)), Bytes(Flown.Valley(Failure)));

    [Fact]
    public void Another_seed_flies_differently() =>
        Assert.NotEqual(Bytes(Flown.Valley()), Bytes(Flown.Valley("run.seed=2")));

    [Theory]
    [InlineData(SharpTurn, 200)]
    [InlineData(Failure, 250)]
    public void Without_foresight_a_later_change_alters_nothing_before_it(string change, double atS)
    {
        var (plain, changed) = (Flown.Valley(Straight), Flown.Valley(Straight, change));

        Assert.Equal(Bytes(plain, atS), Bytes(changed, atS));
        Assert.NotEqual(Bytes(plain, atS + 20), Bytes(changed, atS + 20));
    }

    [Fact]
    public void With_foresight_a_later_turn_is_prepared_for() =>
        Assert.NotEqual(
            Bytes(Flown.Valley(Straight, "run.foresight=route"), 200),
            Bytes(Flown.Valley(SharpTurn, "run.foresight=route"), 200)
        );

    private static byte[] Bytes(Flown flown, double beforeS = double.MaxValue)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(buffer);
        foreach (var news in flown.Events.TakeWhile(news => news.TimeS < beforeS))
            EventCodec.Write(ref writer, news is Plan plan ? plan with { ReplanMs = 0 } : news);
        writer.Flush();
        return buffer.WrittenSpan.ToArray();
    }
}
