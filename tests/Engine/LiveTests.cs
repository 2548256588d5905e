using System.Reactive;
using System.Reactive.Subjects;
using SwarmControl.Engine;
using SwarmControl.Engine.Events;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Live;
using SwarmControl.Engine.Live.Estimation;
using SwarmControl.Engine.Live.Setup;

namespace SwarmControl.Tests.Engine;

public class LiveTests
{
    [Fact]
    public void A_burst_of_requests_during_a_plan_makes_one_more_plan()
    {
        using var requests = new Subject<Unit>();
        List<Subject<int>> jobs = [];
        using var running = requests
            .OneAtATime(() =>
            {
                jobs.Add(new Subject<int>());
                return jobs[^1];
            })
            .Subscribe();

        for (var i = 0; i < 5; i++)
            requests.OnNext(default);
        Assert.Single(jobs).OnCompleted();
        jobs[1].OnCompleted();

        Assert.Equal(2, jobs.Count);
    }

    [Fact]
    public void The_filter_finds_a_walkers_place_and_pace_in_noise()
    {
        var view = Walked(60).View(60)!.Value;

        Assert.InRange(view.At.DistanceTo(new Vec2(90, 0)), 0, view.ErrorM);
        Assert.InRange(view.ErrorM, 1, 9);
        Assert.Equal(1.5, view.Drift.X, 0.4);
    }

    [Fact]
    public void One_wild_fix_is_dropped_and_three_are_believed()
    {
        var filter = Walked(60);

        filter.Add(61, new Vec2(900, 0));
        Assert.Equal(91, filter.View(61)!.Value.At.X, 8.0);
        filter.Add(62, new Vec2(900, 0));
        filter.Add(63, new Vec2(900, 0));
        Assert.Equal(900, filter.View(63)!.Value.At.X);
    }

    [Fact]
    public void The_margin_grows_while_fixes_are_missing() =>
        Assert.True(Walked(60).View(80)!.Value.ErrorM > 3 * Walked(60).View(60)!.Value.ErrorM);

    [Fact]
    public void A_flying_drone_is_lost_only_after_its_silence()
    {
        var world = new StateEstimator(new Site(Sites.With(), new FlightMargins(0, 0, 0, 0)));
        world.Apply(
            new TelemetryReceived(10, [new Telemetry(0, DroneStatus.Flying, new Vec3(0, 0, 50), default, 1000)])
        );

        Assert.False(world.DetectFailures(12.9));
        Assert.True(world.DetectFailures(13));
        Assert.Equal(DroneStatus.Lost, world.Drones[0].Status);
    }

    private static SensorFilter Walked(int seconds)
    {
        var (filter, noise) = (new SensorFilter(3, null), new SeededRandom(1, "fixes"));
        for (var t = 0; t <= seconds; t++)
        {
            var (east, north) = noise.NormalPair();
            filter.Add(t, new Vec2((1.5 * t) + (3 * east), 3 * north));
        }
        return filter;
    }
}
