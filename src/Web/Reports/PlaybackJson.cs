using SwarmControl.Web.Views;

namespace SwarmControl.Web.Reports;

/// <summary>A whole run as the front end plays it. The API calls this the reel.</summary>
internal static class PlaybackJson
{
    /// <summary>What a report may spend on maps of covered ground: under a second of processor time.</summary>
    private const long MostLinkTests = 8_000_000;

    /// <summary>The measured links that a report's scene lists. They add at most 300 kB to a report.</summary>
    private const int MostMeasured = 12;

    public static object Of(RunHistory run, bool withHistory)
    {
        var outages = run.Outages.Listed();
        var starts = outages
            .OrderByDescending(outage => outage.LengthS)
            .Select(outage => outage.First)
            .DistinctBy(scene => scene.Frame.TimeS)
            .Take(run.MostScenes / 4)
            .ToList();
        var scenes = run
            .Scenes.Concat(starts)
            .Concat(run.Last is null ? [] : [run.Last])
            .DistinctBy(scene => scene.Frame.TimeS)
            .OrderBy(scene => scene.Frame.TimeS);
        var maps = CoverageMaps(run, starts);
        return new
        {
            site = ViewJson.Site(run.Scenario),
            pads = ViewJson.Line(run.Last?.Pads.Select(pad => pad.XY) ?? []),
            scenes = scenes.Select(scene =>
                ViewJson.Scene(
                    run.Scenario,
                    scene,
                    _ => maps.GetValueOrDefault(scene.Frame.TimeS),
                    run.Detail * MostMeasured
                )
            ),
            outages = outages
                .Index()
                .Where(each => each.Item.Place.IsKnown)
                .Select(each =>
                    new[]
                    {
                        each.Index + 1,
                        each.Item.Sensor,
                        each.Item.StartS,
                        each.Item.LengthS,
                        Math.Round(each.Item.Place.X),
                        Math.Round(each.Item.Place.Y),
                    }
                ),
            history = withHistory ? run.Moments.Select(ViewJson.Row) : [],
            log = withHistory ? run.Log.Select(ViewJson.Row) : [],
        };
    }

    /// <summary>
    /// Maps, by time, for as many scenes as the budget allows. Up to half of it goes to the starts of outages, longest
    /// first. The rest is spent evenly over the run.
    /// </summary>
    private static Dictionary<double, CoverageMap> CoverageMaps(RunHistory run, List<Scene> outageStarts)
    {
        var maps = new Dictionary<double, CoverageMap>();
        if (TrueNetwork.CoversCircles(run.Scenario))
            return maps;
        var (budget, spent) = (run.Detail * MostLinkTests, 0L);
        void Map(Scene scene)
        {
            if (!maps.ContainsKey(scene.Frame.TimeS))
                spent += (maps[scene.Frame.TimeS] = new TrueNetwork(run.Scenario, scene.Frame).Coverage()).LinkTests;
        }

        foreach (var scene in outageStarts.TakeWhile(_ => spent < budget / 2))
            Map(scene);
        var onOutages = spent;
        foreach (var (i, scene) in run.Scenes.Index())
        {
            if (spent <= onOutages + ((budget - onOutages) * i / run.Scenes.Count))
                Map(scene);
        }
        return maps;
    }
}
