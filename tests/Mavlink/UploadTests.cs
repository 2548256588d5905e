using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink;
using SwarmControl.Mavlink.Wire;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

public class UploadTests
{
    public static TheoryData<int> Seeds =>
        [
            .. Enumerable.Range(
                1,
                int.TryParse(Environment.GetEnvironmentVariable("SWARMCONTROL_SEEDS"), out var n) ? n : 20
            ),
        ];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void An_upload_succeeds_with_a_fifth_of_frames_lost_and_others_late_or_repeated(int seed)
    {
        var isArduPilot = seed % 2 == 0;
        using var bench = new Bench(
            isArduPilot ? Firmware.Ardupilot : Firmware.Px4,
            impairment: new Impairment(0.2, 0.05, 0.05, 0.05),
            seed: seed
        );

        bench.With(vehicle => vehicle.Lists.Replace(ListKind.Mission, Items(100)));

        Assert.Equal(
            Items(100).Select(item => (float)item.AltM),
            bench[0].Lists[ListKind.Mission].Skip(isArduPilot ? 1 : 0).Select(item => item.Z)
        );
    }

    [Fact]
    public void Ardupilot_gets_a_placeholder_for_home_in_missions_only_and_no_nan()
    {
        using var bench = new Bench(Firmware.Ardupilot);

        bench.With(async vehicle =>
        {
            await vehicle.Lists.Replace(ListKind.Mission, Items(3));
            await vehicle.Lists.Replace(
                ListKind.Rally,
                [new MissionItem(Command.RallyPoint, MavFrame.AboveHome, 47, 8, 30, Param4: float.NaN)]
            );
        });

        Assert.Equal(
            (Command.TakeOff, Command.RallyPoint),
            (bench[0].Lists[ListKind.Mission][1].Command, bench[0].Lists[ListKind.Rally][0].Command)
        );
        Assert.DoesNotContain(bench.Sent<MissionItemInt>(), item => float.IsNaN(item.Param4) || item.Current != 0);
    }

    [Fact]
    public void A_refused_item_is_named_with_its_parameter()
    {
        using var bench = new Bench(Firmware.Ardupilot);

        bench.With(async vehicle =>
            Assert.Contains(
                "InvalidParam1 for item 2 (Waypoint)",
                (
                    await Assert.ThrowsAsync<RefusedException>(() =>
                        vehicle.Lists.Replace(ListKind.Mission, [Items(2)[0], Items(2)[1] with { Param1 = float.NaN }])
                    )
                ).Message
            )
        );
    }

    [Fact]
    public void A_complaint_about_sequence_does_not_end_an_upload()
    {
        using var bench = new Bench(Firmware.Ardupilot, impairment: new Impairment(Repeat: 0.3));

        bench.With(vehicle => vehicle.Lists.Replace(ListKind.Mission, Items(30)));

        Assert.Contains(bench.Air.Sent, frame =>
            new Packet(frame).Is(out MissionAck ack) && ack.Type == MissionResult.InvalidSequence
        );
        Assert.Single(bench.Sent<MissionCount>());
    }

    [Fact]
    public void Each_request_is_answered_once_and_stale_items_cause_no_more_requests()
    {
        using var bench = new Bench(Firmware.Px4);
        bench.Air.Loses = frame =>
        {
            bench.Wire.Inbox.Enqueue((bench.Air, frame));
            return false;
        };

        bench.With(vehicle => vehicle.Lists.Replace(ListKind.Mission, Items(20)));

        Assert.Equal((40, 20), (bench.Sent<MissionItemInt>().Count, bench.Sent<MissionRequestInt>().Count));
    }

    [Fact]
    public void An_upload_that_leaves_half_a_mission_is_done_again_or_reported()
    {
        using var bench = new Bench(Firmware.Ardupilot);

        bench.With(async vehicle =>
        {
            bench.Wire.Loses = frame => new Packet(frame).Is(out MissionItemInt item) && item.Seq == 6;
            Assert.Contains(
                "do not fly it",
                (
                    await Assert.ThrowsAsync<RefusedException>(() => vehicle.Lists.Replace(ListKind.Mission, Items(10)))
                ).Message
            );
            Assert.Equal(6, bench[0].Lists[ListKind.Mission].Count);

            var mendedS = bench.Clock.NowS + 12;
            bench.Wire.Loses = frame =>
                bench.Clock.NowS < mendedS && new Packet(frame).Is(out MissionItemInt item) && item.Seq == 6;
            await vehicle.Lists.Replace(ListKind.Mission, Items(10));
        });

        Assert.Equal(11, bench[0].Lists[ListKind.Mission].Count);
    }

    [Fact]
    public void A_mission_that_reads_back_in_another_frame_is_refused()
    {
        using var bench = new Bench(Firmware.Px4);
        bench.Air.Loses = frame =>
        {
            if (!new Packet(frame).Is(out MissionItemInt item))
                return false;
            bench.Wire.Inbox.Enqueue(
                (bench.Air, CodecTests.Encode(item with { Frame = MavFrame.GlobalInt }, system: 1))
            );
            return true;
        };

        bench.With(async vehicle =>
            Assert.Contains(
                "item 0 reads back as",
                (
                    await Assert.ThrowsAsync<RefusedException>(() => vehicle.Lists.Replace(ListKind.Mission, Items(2)))
                ).Message
            )
        );
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 0)]
    public void A_new_mission_is_rewound_from_the_old_index_and_can_be_cleared(bool isArduPilot, int first)
    {
        using var bench = new Bench(isArduPilot ? Firmware.Ardupilot : Firmware.Px4);
        bench[0].Navigator.Item = 7;

        bench.With(async vehicle =>
        {
            await vehicle.Lists.Replace(ListKind.Mission, Items(10));
            Assert.Equal(7, bench[0].Navigator.Item);
            await vehicle.Lists.Rewind();
            await vehicle.Lists.Replace(ListKind.Mission, []);
        });

        Assert.Equal((first, 0), (bench[0].Navigator.Item, bench[0].Lists[ListKind.Mission].Count));
    }

    private static List<MissionItem> Items(int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => new MissionItem(
                    i == 0 ? Command.TakeOff : Command.Waypoint,
                    MavFrame.AboveHome,
                    47.4,
                    8.5,
                    20 + i,
                    Param4: float.NaN
                )),
        ];
}
