using SwarmControl.Engine.Events;
using SwarmControl.Engine.Results;

namespace SwarmControl.Tests.Sim;

public class DroneFaultTests
{
    [Fact]
    public void A_rate_gives_about_that_many_failures_at_times_that_do_not_depend_on_the_fleet()
    {
        string[] changes =
        [
            "run.duration_s=360100",
            """events=[{"type": "drone-failure", "drone": "random", "per_hour": 4}]""",
        ];

        Assert.InRange(Sites.With(changes).Faults.Count, 340, 460);
        Assert.Equal(Sites.With(changes).Faults, Sites.With([.. changes, "fleet.count=9"]).Faults);
        Assert.NotEqual(Sites.With(changes).Faults, Sites.With([.. changes, "run.seed=2"]).Faults);
    }

    [Fact]
    public void A_random_failure_strikes_a_flying_drone_and_its_recovery_is_timed()
    {
        var flown = Flown.Valley("""events=[{"at_s": 320, "type": "drone-failure", "drone": "random"}]""");

        Assert.True(Assert.Single(flown.Frames[320].Drones, drone => drone.State == DroneState.Failed).At.Z > 100);
        Assert.InRange(flown.Summary.LongestOutageS!.Value, 3, 70);
        Assert.Equal(flown.Summary.LongestOutageS, flown.Summary.RecoveryS);
    }

    [Fact]
    public void An_area_takes_every_drone_over_it_and_spares_replace_them()
    {
        var flown = Flown.Valley(
            """
            events=[{"at_s": 300, "type": "drone-failure",
              "area": [[100, -300], [1000, -300], [1000, 300], [100, 300]]}]
            """
        );

        Assert.Equal(2, flown.Summary.DronesLost);
        Assert.True(flown.Frames[400].Connected(flown.Scenario)[0]);
    }

    [Fact]
    public void A_weak_battery_is_found_out_and_its_drone_is_relieved_early_with_no_outage()
    {
        string[] near = ["run.duration_s=900", "sensors.0.track=[[0, 300, 0]]"];
        var flown = Flown.Valley([.. near, """events=[{"at_s": 120, "type": "weak-battery", "drain": 3}]"""]);

        var weak = Array.FindIndex(flown.Frames[120].Drones, drone => drone.State == DroneState.Flying);
        Assert.Equal(
            3 * 168.5,
            flown.Frames[200].Drones[weak].BatteryJ - flown.Frames[201].Drones[weak].BatteryJ,
            tolerance: 5
        );
        Assert.Equal((DroneState.Ground, 1), (flown.Frames[800].Drones[weak].State, flown.Summary.Connected));
        Assert.DoesNotContain(Flown.Valley(near).Log, line => line.Contains("took over"));
    }

    [Fact]
    public void A_drone_with_no_radio_is_missed_by_its_silence_flies_home_alone_and_serves_again()
    {
        var flown = Flown.Valley(
            "fleet.count=1",
            "run.duration_s=600",
            "sensors.0.track=[[0, 300, 0]]",
            """events=[{"at_s": 150, "type": "radio-down", "for_s": 200}]"""
        );

        Assert.InRange(
            flown
                .Events.OfType<Plan>()
                .Single(plan => plan.Notes.Contains("d1 has fallen silent and counts as lost"))
                .TimeS,
            152,
            153.5
        );
        Assert.InRange(flown.Frames[175].Drones[0].At.DistanceTo(flown.Frames[149].Drones[0].At), 0, 15);
        Assert.Equal(DroneState.Ground, flown.Frames[300].Drones[0].State);
        Assert.Equal([true, false, true], flown.ConnectedAt(149, 150, 420));
    }

    [Fact]
    public void A_drone_that_drifts_is_replaced_before_its_sensor_is_lost()
    {
        var flown = Flown.Valley(
            "sensors.0.track=[[0, 300, 0]]",
            """events=[{"at_s": 150, "type": "gps-drift", "speed_mps": 0.3, "toward_deg": 0, "for_s": 200}]"""
        );

        var astray = Array.FindIndex(flown.Frames[160].Drones, drone => drone.Flags == DroneFlags.PositionError);
        var reported = flown
            .Events.OfType<TelemetryReceived>()
            .First(batch => batch.TimeS == 160)
            .Reports.Single(report => report.Drone == astray);
        Assert.Equal(3, flown.Frames[160].Drones[astray].At.Y - reported.At.Y, tolerance: 0.1);
        Assert.Equal((DroneState.Ground, 1), (flown.Frames[330].Drones[astray].State, flown.Summary.Connected));
    }

    [Fact]
    public void A_headwind_slows_the_way_out_and_is_allowed_for_on_the_way_home()
    {
        string[] Blowing(int fromDeg) =>
            [
                "fleet.battery_wh=20",
                "run.duration_s=900",
                $$"""events=[{"at_s": 0, "type": "wind", "speed_mps": 9, "from_deg": {{fromDeg}}}]""",
            ];
        double FastestEast(Flown flown, int sign) =>
            flown
                .Frames.Skip(60)
                .Zip(flown.Frames.Skip(61))
                .Max(pair => pair.First.Drones.Zip(pair.Second.Drones).Max(d => sign * (d.Second.At.X - d.First.At.X)));
        var (east, west) = (Flown.Valley(Blowing(90)), Flown.Valley(Blowing(270)));

        Assert.InRange(FastestEast(east, 1), 5, 6);
        Assert.InRange(FastestEast(west, -1), 5, 6);
        Assert.InRange(west.Summary.Swaps, 2, 20);
    }

    [Fact]
    public void A_drone_that_is_added_serves_the_sensor_that_the_fleet_was_too_small_for()
    {
        var flown = Flown.Valley(
            "fleet.count=1",
            "sensors.0.track=[[0, 900, 0]]",
            """events=[{"at_s": 200, "type": "drone-added"}]"""
        );

        Assert.Equal([false, true], flown.ConnectedAt(199, 320));
        Assert.DoesNotContain(flown.Events.OfType<TelemetryReceived>(), batch =>
            batch.TimeS < 200 && batch.Reports.Any(report => report.Drone == 1)
        );
    }
}
