using System.Text.Json;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Tests.Support.RandomRuns;

/// <summary>
/// A site that needs its whole fleet in the air: sensors stand on a grid, too far apart to share a drone. All drones
/// launch together and have no relief, so all come home for their batteries at about the same time.
/// </summary>
/// <param name="IsAside">Whether the grid is to one side of the base. Otherwise the base is in its middle.</param>
internal sealed record CrowdedSite(
    int Count,
    bool IsAside,
    double MinAltM = 20,
    double MaxAltM = 60,
    double SeparationM = 5
)
{
    public Scenario Scenario(params string[] changes) => ScenarioReader.Parse(Json(), "crowded.json", changes).Scenario;

    public string Json()
    {
        const double SpacingM = 70;
        var side = (int)Math.Ceiling(Math.Sqrt(Count));
        var westM = IsAside ? 150 : -SpacingM * side / 2;
        return JsonSerializer.Serialize(
            new
            {
                origin = new
                {
                    lat = 47.4,
                    lon = 8.5,
                    alt_m = 500,
                },
                @base = new double[2],
                radio = new { link_range_m = 150 + MaxAltM + Math.Max(0, westM), beam_deg = 3000 / MaxAltM },
                fleet = new { count = Count },
                airspace = new
                {
                    min_alt_m = MinAltM,
                    max_alt_m = MaxAltM,
                    separation_m = SeparationM,
                },
                run = new
                {
                    duration_s = 180,
                    warmup_s = 150,
                    fix_noise_m = 1,
                },
                sensors = Enumerable
                    .Range(0, Count)
                    .Select(i => new
                    {
                        at = new[] { westM + (SpacingM * (i % side)), SpacingM * ((i / side) - (side / 2.0)) },
                    }),
            }
        );
    }
}
