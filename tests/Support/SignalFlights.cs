using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;

namespace SwarmControl.Tests.Support;

/// <summary>
/// Flights through the simulator's shadowing, with a reading every 10 m and a ground radio at the origin.
/// </summary>
internal static class SignalFlights
{
    public const double Exponent = 2.6,
        AtOneMetreDbm = -20,
        ShadowingDb = 5;

    public static Vec3 Antenna { get; } = new(0, 0, 2);

    /// <summary>Out and back on each of some bearings, 30 m up, after a climb from beside the ground radio.</summary>
    public static IEnumerable<Vec3> Spokes(int bearings, double reachM) =>
        Along([
            default,
            .. Enumerable
                .Range(0, bearings)
                .Select(i => Math.SinCos(Math.Tau * i / bearings))
                .SelectMany(way => new Vec3[] { new(0, 0, 30), new(reachM * way.Cos, reachM * way.Sin, 30) }),
            new(0, 0, 30),
        ]);

    /// <summary>A survey of a square beside the ground radio, in six lanes.</summary>
    public static IEnumerable<Vec3> Lanes(double sideM) =>
        Along([
            default,
            new(0, 0, 30),
            .. Enumerable.Range(0, 12).Select(i => new Vec3((i + 1) / 2 % 2 * sideM, i / 2 * sideM / 5, 30)),
        ]);

    /// <param name="noiseDb">Of each reading by itself.</param>
    /// <param name="stretch">How many times further than the simulator's the shadows reach.</param>
    public static List<SignalSample> Heard(
        IEnumerable<Vec3> route,
        long seed,
        double shadowingDb = ShadowingDb,
        double noiseDb = 1,
        double stretch = 1
    )
    {
        var (field, noise) = (new ShadowField(shadowingDb, new(seed, "field")), new SeededRandom(seed, "noise"));
        return
        [
            .. route.Select(at => new SignalSample(
                at - Antenna,
                AtOneMetreDbm
                    - (10 * Exponent * Math.Log10(Math.Max(1, at.DistanceTo(Antenna))))
                    - field.LossDb(Antenna, at * (1 / stretch))
                    + (noiseDb * noise.NormalPair().First)
            )),
        ];
    }

    private static IEnumerable<Vec3> Along(Vec3[] corners) =>
        corners
            .Zip(corners.Skip(1), (from, to) =>
                (From: from, To: to, Steps: (int)Math.Ceiling(from.DistanceTo(to) / 10))
            )
            .SelectMany(leg =>
                Enumerable.Range(0, leg.Steps).Select(i => leg.From.Lerp(leg.To, (double)i / leg.Steps))
            );
}
