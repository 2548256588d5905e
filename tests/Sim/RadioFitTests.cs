using SwarmControl.Engine;
using SwarmControl.Engine.Geometry;
using SwarmControl.Engine.Links;
using SwarmControl.Sim.Calibration;
using Xunit.Abstractions;
using static SwarmControl.Tests.Support.SignalFlights;

namespace SwarmControl.Tests.Sim;

/// <summary>SWARMCONTROL_FLIGHTS sets how many flights of each kind the intervals are tried on.</summary>
public sealed class RadioFitTests(ITestOutputHelper output)
{
    private static readonly int Flights = int.TryParse(
        Environment.GetEnvironmentVariable("SWARMCONTROL_FLIGHTS"),
        out var flights
    )
        ? flights
        : 12;

    [Theory]
    [InlineData("four bearings")]
    [InlineData("one bearing")]
    [InlineData("lanes")]
    [InlineData("long shadows")]
    [InlineData("fast fading")]
    [InlineData("lost links")]
    [InlineData("saturated")]
    public void The_intervals_cover_the_truth(string kind)
    {
        var (route, noiseDb) = (
            kind switch
            {
                "one bearing" => Spokes(1, 1000),
                "lanes" => Lanes(400),
                "lost links" => Spokes(4, 1500),
                _ => Spokes(4, 600),
            },
            kind == "fast fading" ? 4 : 1
        );
        var (floorDbm, ceilingDbm) = (kind == "lost links" ? -95 : -200, kind == "saturated" ? -70 : 0);
        List<RadioFit> fits = [];
        for (var seed = 1; seed <= Flights; seed++)
        {
            var samples = Heard(route, seed, noiseDb: noiseDb, stretch: kind == "long shadows" ? 3 : 1)
                .Where(sample => sample.Dbm >= floorDbm)
                .Select(sample => sample with { Dbm = Math.Min(ceilingDbm, sample.Dbm) });
            var refusal = Record.Exception(() => fits.Add(Fit([.. samples])));
            Assert.True(refusal is null or InputException, $"{refusal}");
        }

        double[] covered =
        [
            Share(line => line.Exponent.Covers(Exponent)),
            Share(line => line.Dbm(1).Covers(AtOneMetreDbm)),
            Share(line => line.ShadowingDb.Covers(double.Hypot(ShadowingDb, noiseDb))),
        ];
        output.WriteLine(
            $"{kind}: {fits.Count} of {Flights} fitted; covered {string.Join(", ", covered.Select(c => $"{c:P0}"))}; "
                + $"exponent {fits.Average(fit => fit.Line.Exponent.Value):0.00} "
                + $"± {fits.Average(fit => fit.Line.Exponent.High - fit.Line.Exponent.Value):0.00}, "
                + $"plain {fits.Average(fit => fit.Plain.Exponent):0.00}; "
                + $"shadowing {fits.Average(fit => fit.Line.ShadowingDb.Value):0.0}"
        );
        Assert.InRange(fits.Count, Flights / 3, Flights);
        // Three standard errors of so many tries, below 95 %.
        Assert.All(covered, share => Assert.InRange(share, 0.95 - (3 * Math.Sqrt(0.95 * 0.05 / fits.Count)), 1));

        double Share(Func<LineUncertainty, bool> holds) => fits.Count(fit => holds(fit.Line)) / (double)fits.Count;
    }

    [Theory]
    [InlineData(-95, 0)]
    [InlineData(-200, -72)]
    public void Lost_links_and_saturation_flatter_a_plain_line_and_not_the_fit(double floorDbm, double ceilingDbm)
    {
        var fits = Enumerable
            .Range(1, 8)
            .Select(seed =>
                Fit([
                    .. Heard(Spokes(8, 1500), seed)
                        .Where(sample => sample.Dbm >= floorDbm)
                        .Select(sample => sample with { Dbm = Math.Min(ceilingDbm, sample.Dbm) }),
                ])
            )
            .ToList();

        Assert.InRange(fits.Average(fit => fit.Plain.Exponent), 0, Exponent - 0.2);
        Assert.InRange(fits.Average(fit => fit.Line.Exponent.Value), Exponent - 0.15, Exponent + 0.3);
    }

    [Fact]
    public void A_long_hover_neither_moves_the_fit_nor_narrows_its_interval()
    {
        var flight = Heard(Spokes(4, 600), 1);

        var (brief, lengthy) = (Fit(flight).Line, Fit([.. flight, .. Enumerable.Repeat(flight[30], 5000)]).Line);

        Assert.Equal(brief.Exponent.Low, lengthy.Exponent.Low, 0.05);
        Assert.Equal(brief.Exponent.High, lengthy.Exponent.High, 0.05);
    }

    [Fact]
    public void Readings_exactly_on_a_line_give_that_line()
    {
        var line = Fit(Heard(Spokes(2, 600), 1, shadowingDb: 0, noiseDb: 0)).Line;

        Assert.Equal(Exponent, line.Exponent.Value, 0.001);
        Assert.Equal(AtOneMetreDbm, line.Dbm(1).Value, 0.01);
        Assert.InRange(line.ShadowingDb.Value, 0, 0.05);
    }

    [Theory]
    [InlineData("few", "12 places are needed")]
    [InlineData("far only", "at least 3 times the nearest")]
    [InlineData("constant", "the receiver is saturated")]
    [InlineData("rising", "its exponent would be -2.")]
    [InlineData("short and noisy", "the exponent could be anything")]
    [InlineData("another frame", "over 200 km from the ground radio")]
    public void Readings_that_cannot_support_a_fit_say_why(string kind, string message)
    {
        var flight = Heard(Spokes(4, 600), 1, shadowingDb: 1);
        var samples = kind switch
        {
            "few" => flight[..8],
            "far only" => flight.FindAll(sample => sample.DistanceM > 300),
            "constant" => flight.ConvertAll(sample => sample with { Dbm = -40 }),
            "rising" => flight.ConvertAll(sample => sample with { Dbm = -150 - sample.Dbm }),
            "short and noisy" => Heard(Spokes(4, 100), 1, noiseDb: 12).FindAll(sample => sample.Offset.Z > 25),
            _ => flight.ConvertAll(sample => sample with { Offset = sample.Offset + new Vec3(5e5, 5e6, 0) }),
        };

        Assert.Contains(message, Assert.Throws<InputException>(() => Fit(samples)).Message);
    }

    [Fact]
    public void A_short_flight_through_one_deep_shadow_is_refused_for_crowding_against_its_extremes() =>
        Assert.Contains(
            Enumerable
                .Range(1, 60)
                .Select(seed => Record.Exception(() => Fit(Heard(Spokes(1, 150), seed, shadowingDb: 12)))),
            fault => fault?.Message.Contains("its readings crowd against", StringComparison.Ordinal) == true
        );

    private static RadioFit Fit(List<SignalSample> samples) =>
        RadioFit.Of(samples, sensitivityDbm: null, cause => new InputException("flight", cause));
}
