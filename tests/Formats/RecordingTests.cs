using MessagePack;
using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;
using SwarmControl.Formats.Recordings;

namespace SwarmControl.Tests.Formats;

public sealed class RecordingTests : IDisposable
{
    private static readonly Flown Run = Flown.Valley(
        "run.duration_s=120",
        """events=[{"at_s": 60, "type": "drone-failure"}]"""
    );

    private readonly Scratch scratch = new();
    private readonly byte[] whole;

    public RecordingTests()
    {
        using var stream = new MemoryStream();
        using (var recorder = new Recorder(stream, Run.Scenario, "Simulation"))
            Run.Events.ForEach(recorder.Append);
        whole = stream.ToArray();
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Every_event_comes_back_and_frames_are_exact()
    {
        var recording = Open(whole);
        var events = recording.Events().ToList();

        Assert.Equal(
            Run.Events.Select(news => (news.GetType(), Math.Round(news.TimeS, 3))),
            events.Select(news => (news.GetType(), news.TimeS))
        );
        Assert.Equal(
            Run.Frames.SelectMany(frame => frame.Drones),
            events.OfType<Frame>().SelectMany(frame => frame.Drones)
        );
        Assert.Equal(
            Run.Events.OfType<Plan>().SelectMany(plan => plan.CutOff),
            events.OfType<Plan>().SelectMany(plan => plan.CutOff)
        );
        Assert.Null(recording.CutAtS);
    }

    [Fact]
    public void A_recording_cut_short_opens_up_to_the_cut()
    {
        var recording = Open(whole[..(whole.Length / 2)]);

        Assert.InRange(recording.Events().OfType<Frame>().Count(), 50, Run.Frames.Count - 50);
        Assert.InRange(recording.CutAtS!.Value, 50, 150);
    }

    [Fact]
    public void An_event_of_a_later_kind_is_passed_over() =>
        Assert.Equal(
            Run.Events.Count,
            Open([.. whole, .. MessagePackSerializer.ConvertFromJson("[99, 0, \"new\"]")]).Events().Count()
        );

    [Fact]
    public void A_later_version_is_refused_by_name() =>
        Assert.Contains(
            "upgrade it",
            Assert
                .Throws<InputException>(() =>
                    Open(MessagePackSerializer.ConvertFromJson($"[\"{Recording.Magic}\", 2, 0, 0]"))
                )
                .Message
        );

    [Fact]
    public void Damage_anywhere_gives_a_shorter_run_or_our_own_error()
    {
        var random = new SeededRandom(1, "damage");
        for (var trial = 0; trial < 200; trial++)
        {
            var bytes = whole[..6000];
            bytes[random.Below(bytes.Length)] = (byte)random.Below(256);
            Assert.True(Record.Exception(() => Open(bytes).Events().ToList()) is null or InputException);
        }
    }

    [Fact]
    public void A_full_disk_does_not_stop_the_run()
    {
        using var recorder = new Recorder(new FullDisk(), Run.Scenario, "Simulation");
        Run.Events.ForEach(recorder.Append);

        Assert.Equal("No space left", recorder.Fault?.Message);
    }

    private Recording Open(byte[] bytes)
    {
        File.WriteAllBytes(scratch["recording.msgpack"], bytes);
        return new Recording(scratch["recording.msgpack"]);
    }

    private sealed class FullDisk : MemoryStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) => throw new IOException("No space left");
    }
}
