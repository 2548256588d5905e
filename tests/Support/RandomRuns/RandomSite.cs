using System.Text.Json;
using CsCheck;
using SwarmControl.Engine;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Scenarios;

namespace SwarmControl.Tests.Support.RandomRuns;

/// <summary>
/// A generated scenario. CsCheck shrinks its counts, and its seed draws every distance, speed and battery.
/// </summary>
internal sealed record RandomSite(int Drones, int Sensors, int Zones, int Failures, int Minutes, int Seed = 0)
{
    /// <summary>From easy to hopeless: short batteries, narrow bands, crowded pads, zones over sensors.</summary>
    public static Gen<RandomSite> Any { get; } = Counts(faultKinds: 0).SelectMany(Seeded);

    /// <summary>The same, with up to every kind of fault.</summary>
    public static Gen<RandomSite> WithFaults { get; } = Counts(RandomFaults.Kinds).SelectMany(Seeded);

    /// <summary>Walkers in the open, and enough drones for a chain to each and a relief for every link.</summary>
    public static Gen<RandomSite> WithAmpleFleet { get; } =
        Gen.Select(Gen.Int[1, 5], Gen.Int[4, 11])
            .Select((sensors, minutes) => new RandomSite(6 * sensors, sensors, 0, 0, minutes) { FleetSuffices = true })
            .SelectMany(Seeded);

    /// <summary>How many of the kinds in <see cref="RandomFaults"/> occur.</summary>
    public int FaultKinds { get; init; }

    /// <summary>Whether the site is one that a working planner keeps connected.</summary>
    public bool FleetSuffices { get; init; }

    public Scenario Scenario()
    {
        var plain = ScenarioReader.Parse(Json(), "random.json").Scenario;
        return FaultKinds == 0
            ? plain
            : ScenarioReader.Parse(Json(), "random.json", RandomFaults.Changes(plain, FaultKinds)).Scenario;
    }

    public string Json()
    {
        var random = new SeededRandom(Seed, "site");
        var (linkM, separationM) = (Pick(150, 600), Pick(2, 12));
        var lowM = Pick(10, Math.Min(60, linkM / 4));
        // Where the fleet suffices, no sensor is over two hops out, and the slowest drone is there within the warm-up.
        var sizeM = linkM * random.Between(0.5, FleetSuffices ? 1.2 : 3);
        var warmupS = FleetSuffices ? 200 : 100;
        var padsM = (separationM * ((2 * Math.Sqrt(Drones)) + 2)) + 10;
        return JsonSerializer.Serialize(
            new
            {
                @base = new[] { 0, 0, Pick(0, 8) },
                radio = new { link_range_m = linkM, beam_deg = Pick(80, 140) },
                fleet = new
                {
                    count = Drones,
                    max_speed_mps = Pick(FleetSuffices ? 10 : 5, 25),
                    max_accel_mps2 = Pick(1, 6),
                    max_climb_mps = Pick(1.5, 6),
                    battery_wh = Pick(FleetSuffices ? 30 : 8, 40),
                    reserve = Pick(0, 0.3),
                    swap_s = Pick(0, 90),
                },
                airspace = new
                {
                    min_alt_m = lowM,
                    max_alt_m = lowM
                        + (
                            FleetSuffices ? Pick(50, 90)
                            : random.Below(5) == 0 ? Pick(0, 10)
                            : Pick(20, 90)
                        ),
                    separation_m = separationM,
                    no_fly = Some(Zones, _ => Zone()),
                },
                relay = new { alpha = Pick(0, 1) },
                run = new
                {
                    duration_s = 60 * Minutes,
                    warmup_s = warmupS,
                    seed = Seed,
                    fix_noise_m = Pick(0, 6),
                    foresight = random.Below(3) == 0 ? "route" : "none",
                },
                events = Some(Failures, _ => new
                {
                    at_s = Pick(60, 60 * Minutes),
                    type = "drone-failure",
                    drone = "busiest",
                }),
                sensors = Some(Sensors, _ => new
                {
                    priority = 1 + random.Below(3),
                    track = new
                    {
                        generate = random.Below(2) == 0 ? "random-walk" : "random-waypoint",
                        area = new[] { new[] { -sizeM / 2, -sizeM }, [sizeM, sizeM] },
                        speed_mps = !FleetSuffices && random.Below(6) == 0 ? Pick(3, 10) : Pick(0.5, 2),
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

    /// <summary>Half of the sites have no zone. Most that have faults have every kind.</summary>
    private static Gen<RandomSite> Counts(int faultKinds) =>
        Gen.Select(
            Gen.Int[1, 16],
            Gen.Int[1, 10],
            Gen.Int[0, 10],
            Gen.Int[0, 3],
            Gen.Int[4, 11],
            Gen.Int[Math.Min(1, faultKinds), 3 * faultKinds],
            (drones, sensors, zones, failures, minutes, kinds) =>
                new RandomSite(drones, sensors, Math.Max(0, zones - 5), faultKinds == 0 ? failures : 0, minutes)
                {
                    FaultKinds = Math.Min(kinds, faultKinds),
                }
        );

    /// <summary>Drawn after the counts, so that it weighs in shrinking only between sites of one size.</summary>
    private static Gen<RandomSite> Seeded(RandomSite site) =>
        Gen.Int[1, 1_000_000].Select(seed => site with { Seed = seed });

    private static T[] Some<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];
}
