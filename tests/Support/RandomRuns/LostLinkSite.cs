using System.Text.Json;
using SwarmControl.Engine;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Tests.Support.RandomRuns;

/// <summary>
/// A numbered site on which the relay is the only link, and links fail in every way. Margins and the drones' limits are
/// the defaults. Batteries are small, so that a short run has returns for the battery and reliefs.
/// </summary>
internal sealed record LostLinkSite(int Number, bool HasTerrain)
{
    /// <summary>
    /// The strongest wind that is drawn. It is what the battery always allows for, at the default speed.
    /// </summary>
    public const double WindMps = 4.5;

    private const int GridPoints = 41,
        GridStepM = 60;

    public Scenario Scenario(params string[] changes) =>
        ScenarioReader.Parse(Json(), "lost-link.json", changes).Scenario;

    public string Json()
    {
        var random = new SeededRandom(Number, HasTerrain ? "lost links in hills" : "lost links");
        var (drones, durationS) = (4 + random.Below(HasTerrain ? 9 : 13), 60 * (5 + random.Below(3)));
        var (separationM, reachM) = (HasTerrain && random.Below(2) == 0 ? 10 : 5, Pick(500, 1000));
        var padsM = (separationM * ((2 * Math.Sqrt(drones)) + 2)) + 20;
        var site = new Dictionary<string, object>
        {
            ["base"] = new[] { 0, 0, 2 },
            ["radio"] = HasTerrain
                ? new { link_range_m = Pick(600, 1200), sensor_range_m = Pick(300, 600) }
                : new { link_range_m = Pick(300, 500), beam_deg = 120 },
            ["fleet"] = new
            {
                count = drones,
                battery_wh = Pick(20, 55),
                swap_s = 30,
            },
            ["airspace"] = new
            {
                min_alt_m = HasTerrain ? 50 : 40,
                max_alt_m = 120,
                separation_m = separationM,
                no_fly = Some(HasTerrain ? random.Below(3) : 1 + random.Below(5), Zone),
            },
            ["relay"] = new { carries_fixes = true, carries_commands = true },
            ["run"] = new
            {
                duration_s = durationS,
                warmup_s = 20,
                seed = Number,
            },
            ["events"] = Some(3 + random.Below(6), Event),
            ["sensors"] = Some(2 + random.Below(5), Sensor),
        };
        if (HasTerrain)
            site["terrain"] = Hills(random);
        return JsonSerializer.Serialize(site);

        double Pick(double low, double high) => Math.Round(random.Between(low, high), 2);
        object Sensor()
        {
            double[][] area =
            [
                [-reachM / 2, -reachM],
                [reachM, reachM],
            ];
            return new
            {
                track = new
                {
                    generate = "random-waypoint",
                    area,
                    speed_mps = Pick(0.5, 3),
                },
            };
        }
        double[][] Zone()
        {
            var (radiusM, bearing, corners) = (Pick(30, 160), Pick(0, Math.Tau), 3 + random.Below(6));
            var awayM = padsM + radiusM + Pick(0, reachM / 2);
            return
            [
                .. Enumerable
                    .Range(0, corners)
                    .Select(i =>
                    {
                        var (outM, angle) = (radiusM * Pick(0.4, 1), Math.Tau * i / corners);
                        return new[]
                        {
                            (awayM * Math.Cos(bearing)) + (outM * Math.Cos(angle)),
                            (awayM * Math.Sin(bearing)) + (outM * Math.Sin(angle)),
                        };
                    }),
            ];
        }
        object Event()
        {
            var (atS, forS, drone) = (Pick(20, durationS), Pick(2, 120), random.Below(2) == 0 ? "random" : "busiest");
            return random.Below(8) switch
            {
                0 => new
                {
                    type = "drone-failure",
                    at_s = atS,
                    drone,
                },
                1 => new
                {
                    type = "radio-down",
                    at_s = atS,
                    for_s = forS,
                    drone,
                },
                2 => new
                {
                    type = "radio-down",
                    at_s = atS,
                    for_s = forS,
                    radius_m = Pick(100, 600),
                },
                3 => new
                {
                    type = "base-loss",
                    at_s = atS,
                    for_s = forS,
                },
                4 => new
                {
                    type = "interference",
                    at_s = atS,
                    for_s = 2 * forS,
                    radius_m = Pick(100, 400),
                    range_share = Pick(0.2, 0.9),
                },
                5 => new
                {
                    type = "wind",
                    at_s = atS,
                    speed_mps = Pick(1, WindMps),
                },
                6 => new
                {
                    type = "lossy-uplink",
                    at_s = atS,
                    for_s = forS,
                    drone,
                    share = Math.Min(1, Pick(0.5, 1.2)),
                },
                _ => new
                {
                    type = "lossy-uplink",
                    at_s = atS,
                    for_s = 2 * forS,
                    radius_m = 2000,
                    share = Pick(0.1, 0.95),
                },
            };
        }
    }

    private static T[] Some<T>(int count, Func<T> make) => [.. Enumerable.Range(0, count).Select(_ => make())];

    /// <summary>A sum of waves from 2 km to 250 m long, with slopes of up to about 35 degrees.</summary>
    private static object Hills(SeededRandom random)
    {
        const double CornerM = -(GridPoints / 2) * GridStepM;
        var steepness = random.Between(0.01, 0.03);
        var waves = Enumerable
            .Range(0, 8)
            .Select(i =>
                (
                    LengthM: 2000 / Math.Pow(1.35, i),
                    Angle: random.Between(0, Math.Tau),
                    Phase: random.Between(0, Math.Tau)
                )
            )
            .ToList();
        double RawM(double x, double y) =>
            waves.Sum(wave =>
                steepness
                * wave.LengthM
                * Math.Sin(
                    (Math.Tau * ((x * Math.Cos(wave.Angle)) + (y * Math.Sin(wave.Angle))) / wave.LengthM) + wave.Phase
                )
            );
        var along = Enumerable.Range(0, GridPoints).Select(i => CornerM + (i * GridStepM)).ToList();
        return new
        {
            south_west = new[] { CornerM, CornerM },
            step_m = GridStepM,
            heights_m = along.Select(y => along.Select(x => Math.Round(RawM(x, y) - RawM(0, 0), 1))),
        };
    }
}
