using SwarmControl.Engine.Results;

namespace SwarmControl.Tests.Sim;

public class FailureTests
{
    [Fact]
    public void A_rate_gives_about_that_many_failures_at_times_that_do_not_depend_on_the_fleet()
    {
        string[] changes = ["run.duration_s=360100", """events=[{"type": "drone-failure", "drone": "random", "per_hour": 4}]"""];

        Assert.InRange(Sites.With(changes).Faults.Count, 340, 460);
        Assert.Equal(Sites.With(changes).Faults, Sites.With([.. changes, "fleet.count=9"]).Faults);
        Assert.NotEqual(Sites.With(changes).Faults, Sites.With([.. changes, "run.seed=2"]).Faults);
    }

    [Fact]
    public void A_random_failure_strikes_a_flying_drone_and_its_recovery_is_timed()
    {
        var flown = Flown.Valley("""events=[{"at_s": 320, "type": "drone-failure", "drone": "random"}]""");

        Assert.True(Assert.Single(flown.Frames[320].Drones, drone => drone.State == DroneState.Failed).At.Z > 100);
        Assert.InRange(flown.Summary.LongestOutageS, 3, 70);
        Assert.Equal(flown.Summary.LongestOutageS, flown.Summary.RecoveryS);
    }

    [Fact]
    public void An_area_takes_every_drone_over_it_and_spares_replace_them()
    {
        var flown = new Flown(Sites.With("""events=[{"at_s": 300, "type": "drone-failure", "area": [[100, -300], [1000, -300], [1000, 300], [100, 300]]}]"""));

        Assert.Equal(2, flown.Summary.DronesLost);
        Assert.True(flown.Frames[400].Connected(flown.Scenario)[0]);
    }
}
