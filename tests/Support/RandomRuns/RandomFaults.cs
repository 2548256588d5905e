using System.Text.Json;
using SwarmControl.Engine;
using SwarmControl.Engine.Scenarios;

namespace SwarmControl.Tests.Support.RandomRuns;

/// <summary>Faults at a rate for a random site, and the options that go with them.</summary>
internal static class RandomFaults
{
    public const int Kinds = 15;

    /// <summary>A weak battery or a wind may begin when a drone is already far out.</summary>
    private const double Contingency = 0.25;

    /// <summary>The settings that add some number of kinds of fault, chosen by the site's seed.</summary>
    public static string[] Changes(Scenario site, int count)
    {
        var random = new SeededRandom(site.Run.Seed, "faults");
        var (linkM, speedMps) = (site.TrueLinks().Backbone.RangeM(0), site.Fleet.Standard.MaxSpeedMps);
        string Chance(int oneIn) => random.Below(oneIn) == 0 ? "true" : "false";
        (string Type, object Keys)[] kinds =
        [
            ("drone-failure", new { drone = "random" }),
            ("drone-failure", new { radius_m = linkM / 4 }),
            ("weak-battery", new { drone = "random", drain = random.Between(1.1, 1.5) }),
            ("radio-down", new { drone = random.Below(2) == 0 ? "random" : "busiest", for_s = random.Between(1, 90) }),
            (
                "gps-drift",
                new
                {
                    drone = "random",
                    for_s = random.Between(10, 60),
                    speed_mps = random.Between(0.1, 1),
                }
            ),
            ("drone-added", new { }),
            ("wind", new { for_s = random.Between(30, 200), speed_mps = speedMps * random.Between(0.05, 0.35) }),
            (
                "interference",
                new
                {
                    radius_m = linkM / 2,
                    range_share = random.Between(0.4, 0.9),
                    for_s = random.Between(30, 300),
                }
            ),
            ("late-fixes", new { delay_s = random.Between(1, 20), for_s = 60 }),
            (
                "missing-fixes",
                new
                {
                    sensor = "random",
                    share = random.Between(0.5, 1),
                    for_s = 90,
                }
            ),
            ("sensor-detour", new { sensor = "random", for_s = 30 }),
            ("sensor-leaves", new { sensor = "random", for_s = 100 }),
            ("sensor-joins", new { sensor = "random" }),
            ("new-zone", new { radius_m = Math.Min(linkM / 4, 8 * speedMps), notice_s = 60 }),
            ("base-loss", new { for_s = random.Between(20, 200) }),
        ];
        var events = kinds
            .OrderBy(_ => random.Next())
            .Take(count)
            .Select(kind =>
            {
                var keys = JsonSerializer.SerializeToNode(kind.Keys)!;
                (keys["type"], keys["per_hour"]) = (kind.Type, 5);
                return keys;
            });
        return
        [
            $"events={JsonSerializer.Serialize(events)}",
            $"other_bases=[[{linkM * random.Between(-1, 1)}, {linkM * random.Between(-1, 1)}, 0]]",
            $"fleet.contingency={Contingency}",
            $"relay.redundancy={(random.Below(4) == 0 ? 2 : 1)}",
            $"relay.loiter={Chance(3)}",
            $"relay.carries_fixes={Chance(3)}",
            $"relay.carries_commands={Chance(3)}",
        ];
    }
}
