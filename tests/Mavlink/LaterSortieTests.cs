using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Missions;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Sim.Emulation;

namespace SwarmControl.Tests.Mavlink;

/// <summary>One vehicle with two stored missions, of which the second is planned for 200 s.</summary>
public sealed class LaterSortieTests : IDisposable
{
    private readonly Bench bench = new(
        Firmware.Ardupilot,
        ["fleet.count=1", "fleet.battery_wh=300"],
        returnsStraight: true
    );
    private readonly List<(double TimeS, string Text)> notes = [];
    private double startS;

    private double NowS => bench.Clock.NowS - startS;

    [Fact]
    public void The_second_is_stored_after_the_landing_and_started_at_its_time()
    {
        Assert.True(Fly(() => Task.CompletedTask));

        Assert.InRange(notes.Single(note => note.Text == "d1-2 has started").TimeS, 180, 203);
    }

    [Fact]
    public void A_vehicle_that_is_powered_up_late_leaves_its_crew_time_to_stand_clear()
    {
        Assert.True(
            Fly(async () =>
            {
                await bench.Clock.Until(() => NowS > 175);
                bench[0].PowerOff();
                await bench.Clock.Delay(10);
                bench[0].PowerOn();
            })
        );

        Assert.InRange(notes.Single(note => note.Text == "d1-2 has started").TimeS, 185 + Aircraft.StandClearS, 230);
    }

    [Fact]
    public void A_vehicle_that_is_not_ready_in_time_stays_down()
    {
        Assert.False(
            Fly(async () =>
            {
                await bench.Clock.Until(() => NowS > 170);
                bench[0].PowerOff();
                await bench.Clock.Delay(70);
                bench[0].PowerOn();
            })
        );

        Assert.StartsWith("d1-2: not started", notes[^1].Text);
    }

    [Fact]
    public void A_vehicle_that_a_pilot_disarms_in_the_air_is_not_armed_again()
    {
        Assert.False(
            Fly(async () =>
            {
                await bench.Clock.Until(() => bench[0].Body.At.Z > 10);
                await bench.Clock.Until(() => bench[0].Body.At.Z < 4);
                bench[0].Disarm();
            })
        );

        Assert.StartsWith("d1 was disarmed in the air", notes[^1].Text);
    }

    public void Dispose() => bench.Dispose();

    private bool Fly(Func<Task> meanwhile)
    {
        var (pad, isFlown) = (bench[0].Body.At, false);
        Sortie Sortie(int number, double launchS) =>
            new(
                0,
                number,
                [
                    .. new (double TimeS, double EastM, double UpM)[]
                    {
                        (0, 0, 0),
                        (12, 0, 15),
                        (30, 60, 15),
                        (50, 0, 15),
                        (62, 0, 0),
                    }.Select(point => new Waypoint(launchS + point.TimeS, pad + new Vec3(point.EastM, 0, point.UpM))),
                ]
            );
        var missions = new[] { Sortie(1, 0), Sortie(2, 200) }.Select(new MissionBuilder(bench.Scenario).Build).ToList();
        bench.Run(async () =>
        {
            var uploads = await MissionUpload.Pair(bench.Station, missions, 30);
            await uploads[0].Store(toFly: true, backup: null);
            startS = bench.Clock.NowS;
            var other = meanwhile();
            isFlown = await new MissionRun(() => NowS, text => notes.Add((NowS, text)), default).Fly(uploads);
            await other;
        });
        return isFlown;
    }
}
