using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Tests.Support.RandomRuns;

namespace SwarmControl.Tests.Sim;

/// <summary>Fleets without routes, under a flight's margins, which leave no room to pass between two pads.</summary>
public class LandingQueueTests
{
    [Fact]
    public void A_crowd_over_the_pads_lands_within_the_time_that_is_allowed_for_it()
    {
        var (flown, site) = Fly(16);

        Assert.DoesNotContain(null, flown.Frames[180].Airborne());
        const double StraightHomeS = 35;
        Assert.InRange(
            flown.Summary.EndS - 180,
            0,
            StraightHomeS + EnergyEstimator.DirectDelayS(site, site.Scenario.Fleet.Standard)
        );
    }

    [Fact]
    public void A_fleet_whose_batteries_all_run_down_together_lands_above_its_reserve()
    {
        var (flown, _) = Fly(49, "fleet.battery_wh=28", "fleet.swap_s=3600", "run.duration_s=500");

        Assert.Equal(49, flown.Frames.Max(frame => frame.Airborne().Count(at => at is not null)));
        Assert.InRange(flown.Summary.LowestBattery!.Value, 0.15, 0.3);
    }

    private static (Flown Run, Site Site) Fly(int count, params string[] changes)
    {
        var scenario = new CrowdedSite(count, IsAside: false).Scenario(["fleet.lost_link=direct", .. changes]);
        var site = Deployment.SiteFor(scenario, Control.Stream);
        return (new Flown(scenario with { Fleet = site.Scenario.Fleet }, margins: site.Margins), site);
    }
}
