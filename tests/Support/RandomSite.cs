using System.Text.Json;
using SwarmControl.Engine;

namespace SwarmControl.Tests.Support;

/// <summary>
/// Seeded scenarios, from roomy to hopeless: short batteries, narrow bands, crowded pads, zones over sensors.
/// </summary>
internal static class RandomSite
{
    public static string Json(int seed)
    {
        var random = new SeededRandom(seed, "site");
        var (linkM, count, separationM) = (Pick(150, 600), 1 + random.Below(16), Pick(2, 12));
        var lowM = Pick(10, Math.Min(60, linkM / 4));
        var (sizeM, durationS) = (linkM * random.Between(0.5, 3), Pick(200, 700));
        var padsM = (separationM * ((2 * Math.Sqrt(count)) + 2)) + 10;
        return JsonSerializer.Serialize(
            new
            {
                @base = new[] { 0, 0, Pick(0, 8) },
                radio = new { link_range_m = linkM, beam_deg = Pick(80, 140) },
                fleet = new
                {
                    count,
                    max_speed_mps = Pick(5, 25),
                    max_accel_mps2 = Pick(1, 6),
                    max_climb_mps = Pick(1.5, 6),
                    battery_wh = Pick(8, 40),
                    reserve = Pick(0, 0.3),
                    swap_s = Pick(0, 90),
                },
                airspace = new
                {
                    min_alt_m = lowM,
                    max_alt_m = lowM + (random.Below(5) == 0 ? Pick(0, 10) : Pick(20, 90)),
                    separation_m = separationM,
                    no_fly = Some(random.Below(2) * random.Below(6), _ => Zone()),
                },
                relay = new { alpha = Pick(0, 1) },
                run = new
                {
                    duration_s = durationS,
                    warmup_s = 100,
                    seed,
                    fix_noise_m = Pick(0, 6),
                    foresight = random.Below(3) == 0 ? "route" : "none",
                },
                events = Some(random.Below(4), _ => new
                {
                    at_s = Pick(60, durationS),
                    type = "drone-failure",
                    drone = "busiest",
                }),
                sensors = Some(1 + random.Below(10), _ => new
                {
                    priority = 1 + random.Below(3),
                    track = new
                    {
                        generate = random.Below(2) == 0 ? "random-walk" : "random-waypoint",
                        area = new[] { new[] { -sizeM / 2, -sizeM }, [sizeM, sizeM] },
                        speed_mps = random.Below(6) == 0 ? Pick(3, 10) : Pick(0.5, 2),
                    },
                }),
            }
        );

        double Pick(double low, double high) => Math.Round(random.Between(low, high), 2);
        double[][] Zone()
        {
            var (radiusM, bearing, corners) = (Pick(20, linkM / 2), Pick(0, Math.Tau), 3 + random.Below(6));
            var awayM = padsM + radiusM + Pick(0, sizeM);
            return Some(corners, i =>
            {
                var (reachM, angle) = (radiusM * Pick(0.3, 1), Math.Tau * i / corners);
                return new[]
                {
                    (awayM * Math.Cos(bearing)) + (reachM * Math.Cos(angle)),
                    (awayM * Math.Sin(bearing)) + (reachM * Math.Sin(angle)),
                };
            });
        }
    }

    private static T[] Some<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];
}
