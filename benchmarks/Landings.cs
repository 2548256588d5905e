using SwarmControl.Engine.Live.Flight;
using SwarmControl.Engine.Live.Setup;
using SwarmControl.Engine.Results;
using SwarmControl.Mavlink.Fleet;
using SwarmControl.Sim;
using SwarmControl.Tests.Support;
using SwarmControl.Tests.Support.RandomRuns;

namespace SwarmControl.Benchmarks;

/// <summary>Brings whole fleets home at once, without return routes, and measures their queue over the pads.</summary>
internal static class Landings
{
    private const int RecallS = 240;

    /// <summary>Small enough to send every drone home, and large enough for the furthest to get out first.</summary>
    private static readonly string[] UntilEmpty = ["fleet.battery_wh=50", "fleet.swap_s=3600", "run.duration_s=900"];

    public static void Measure(IEnumerable<int> counts)
    {
        Markdown.Header(["Drones", "Margins of", "Longest delay", "Most of the allowance used", "Lowest battery"]);
        foreach (var count in counts)
        {
            CrowdedSite[] sites =
            [
                new(count, IsAside: false),
                new(count, IsAside: true, MaxAltM: 30),
                new(count, IsAside: false, SeparationM: 2.5),
            ];
            foreach (var isFlight in (bool[])[false, true])
            {
                var runs = sites.AsParallel().Select(site => Measure(site, isFlight)).ToList();
                Markdown.Row([
                    $"{count}",
                    isFlight ? "`fly`" : "`run`",
                    $"{runs.Max(run => run.DelayS):0} s",
                    $"{100 * runs.Max(run => run.DelayS / run.AllowedS):0} %",
                    $"{100 * runs.Min(run => run.LowestBattery):0.0} %",
                ]);
            }
        }
    }

    /// <summary>Flies a site twice: once to a recall, and once until every battery has sent its drone home.</summary>
    private static Outcome Measure(CrowdedSite crowded, bool isFlight)
    {
        var (recalled, site) = Fly(crowded, isFlight, $"run.duration_s={RecallS}");
        return new Outcome(
            LongestDelayS(recalled),
            EnergyEstimator.DirectDelayS(site, site.Scenario.Fleet.Standard),
            Fly(crowded, isFlight, UntilEmpty).Run.Summary.LowestBattery
        );
    }

    private static (Flown Run, Site Site) Fly(CrowdedSite crowded, bool isFlight, params string[] changes)
    {
        var scenario = crowded.Scenario(["fleet.lost_link=direct", .. changes]);
        var site = isFlight ? Deployment.SiteFor(scenario, Control.Stream) : new Site(scenario, SimulatedWorld.Margins);
        return (new Flown(scenario with { Fleet = site.Scenario.Fleet }, margins: site.Margins), site);
    }

    /// <summary>Beyond a straight flight to the pad and a descent, both at the drone's limits.</summary>
    private static double LongestDelayS(Flown run) =>
        run
            .Scenario.Fleet.Drones.Select(
                (spec, i) =>
                {
                    var (from, pad) = (run.Frames[RecallS].Drones[i].At, run.Frames[0].Drones[i].At);
                    var straightS = (from.XY.DistanceTo(pad.XY) / spec.HomingSpeedMps) + (from.Z / spec.MaxClimbMps);
                    return run.Frames.FindLastIndex(frame => frame.Drones[i].State == DroneState.Flying)
                        - RecallS
                        - straightS;
                }
            )
            .Max();

    private sealed record Outcome(double DelayS, double AllowedS, double? LowestBattery);
}
