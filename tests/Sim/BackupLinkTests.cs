using SwarmControl.Engine;
using SwarmControl.Engine.Live.Stations;

namespace SwarmControl.Tests.Sim;

public class BackupLinkTests
{
    /// <summary>Thirty fixed sensors, too far apart to share a drone, on one side of the base.</summary>
    public static readonly string[] District =
    [
        "fleet.count=56",
        "run.duration_s=420",
        "run.warmup_s=300",
        $"sensors=[{string.Join(',', Enumerable.Range(0, 30).Select(Sensor))}]",
        """events=[{"at_s": 360, "type": "drone-failure"}]""",
    ];

    [Fact]
    public void In_a_large_fleet_backup_links_keep_the_worst_loss_from_cutting_off_a_district()
    {
        var (backedUp, plain) = (Flown.Valley(District), Flown.Valley([.. District, "relay.braces=false"]));

        static int CutOff(Flown flown, int timeS) =>
            flown.Frames[timeS].Connected(flown.Scenario).Count(isUp => isUp == false);
        Assert.Equal((0, 0), (CutOff(backedUp, 359), CutOff(plain, 359)));
        Assert.InRange(CutOff(backedUp, 361), 0, 3);
        Assert.InRange(CutOff(plain, 361), 8, 30);
    }

    [Fact]
    public void A_small_fleet_flies_no_backup_links() =>
        Assert.Equal(
            Flown.Valley("fleet.count=20", "relay.braces=false").Summary.EnergyJ,
            Flown.Valley("fleet.count=20").Summary.EnergyJ
        );

    [Fact]
    public void Risk_is_the_squared_load_that_each_node_would_cut_off_and_gain_is_what_a_link_saves_of_it()
    {
        var random = new SeededRandom(1, "articulation points");
        for (var trial = 0; trial < 500; trial++)
        {
            var count = 2 + random.Below(14);
            double[] loads = [0, .. Enumerable.Range(1, count - 1).Select(_ => (double)random.Below(4))];
            List<(int, int)> links =
            [
                .. Enumerable.Range(1, count - 1).Select(node => (node, Math.Max(0, node - 1 - random.Below(4)))),
            ];
            links.AddRange(
                Enumerable.Range(0, random.Below(3)).Select(_ => (random.Below(count), random.Below(count)))
            );
            var (articulations, a, b) = (
                new ArticulationPoints(loads, links, toleratedLoad: 2),
                random.Below(count),
                random.Below(count)
            );

            Assert.Equal(Risk(loads, links), articulations.TotalRisk);
            Assert.Equal(Risk(loads, links) - Risk(loads, [.. links, (a, b)]), articulations.Gain(a, b));
        }
    }

    private static string Sensor(int i) => $$"""{"at": [{{400 + (390 * (i / 5))}}, {{(390 * (i % 5)) - 780}}]}""";

    private static double Risk(double[] loads, List<(int A, int B)> links) =>
        Enumerable
            .Range(1, loads.Length - 1)
            .Sum(lost =>
            {
                HashSet<int> reached = [0];
                foreach (var _ in loads)
                {
                    foreach (
                        var (a, b) in links.Where(link =>
                            link.A != lost && link.B != lost && reached.Overlaps([link.A, link.B])
                        )
                    )
                    {
                        reached.UnionWith([a, b]);
                    }
                }
                var cut = loads.Where((_, node) => node != lost && !reached.Contains(node)).Sum();
                return cut > 2 ? cut * cut : 0;
            });
}
