using System.Text.Json.Nodes;
using SwarmControl.Engine.Propagation;

namespace SwarmControl.Tests.Engine;

public class BullingtonTests
{
    private const double FlatEarthKm = double.PositiveInfinity;

    /// <summary>A wavelength of 1 m, so that an edge h metres over the middle of a 800 m path has v = h / 10.</summary>
    private const double OneMetreMhz = 299.8;

    [SkippableFact]
    public void The_loss_matches_all_of_the_ITU_validation_cases()
    {
        var errorsDb = new List<double>();
        foreach (var line in File.ReadLines(Repository.Reference("real/radio/bullington.jsonl")))
        {
            var path = JsonNode.Parse(line)!;
            (double, double)[] profile =
            [
                .. path["profile_km_m"]!.AsArray().Select(p => ((double)p![0]!, (double)p[1]!)),
            ];
            foreach (var known in path["cases"]!.AsArray())
            {
                double Of(string name) => (double)known![name]!;
                var radiusKm = (double)path["earth_radius_km"]!;
                var lossDb = Bullington.LossDb(profile, Of("first_m"), Of("last_m"), Of("frequency_mhz"), radiusKm);
                errorsDb.Add(lossDb - Of("loss_db"));
            }
        }

        Assert.Equal(63, errorsDb.Count);
        Assert.All(errorsDb, errorDb => Assert.InRange(errorDb, -0.01, 0.01));
    }

    [Theory]
    [InlineData(-8, 0)]
    [InlineData(-5, 1.959)]
    [InlineData(0, 6.033)]
    [InlineData(1, 6.9)]
    [InlineData(25, 20.879)]
    public void One_edge_costs_its_knife_edge_loss_and_the_correction(double overRayM, double knifeDb) =>
        Assert.Equal(
            knifeDb + ((1 - Math.Exp(-knifeDb / 6)) * 10.016),
            Bullington.LossDb([(0, 0), (0.4, 50 + overRayM), (0.8, 0)], 50, 50, OneMetreMhz, FlatEarthKm),
            0.002
        );

    [Fact]
    public void Two_ridges_cost_as_much_as_one_edge_where_the_rays_over_them_meet() =>
        Assert.Equal(
            Bullington.LossDb([(0, 0), (0.4, 40), (0.8, 0)], 0, 0, 900, FlatEarthKm),
            Bullington.LossDb([(0, 0), (0.1, 10), (0.4, 0), (0.6, 20), (0.8, 0)], 0, 0, 900, FlatEarthKm),
            1e-9
        );

    [Fact]
    public void The_Earths_bulge_acts_as_a_hill() =>
        Assert.Equal(
            Bullington.LossDb([(0, 0), (17, 17), (34, 0)], 10, 10, 900, FlatEarthKm),
            Bullington.LossDb([(0, 0), (17, 0), (34, 0)], 10, 10, 900),
            1e-9
        );
}
