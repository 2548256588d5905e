using MathNet.Numerics.LinearAlgebra;
using SwarmControl.Engine;
using SwarmControl.Engine.Models;

namespace SwarmControl.Sim.Calibration;

/// <summary>
/// The power model fitted to a flight's readings by non-negative least squares. A log cannot tell the blades' profile
/// power from the payload's, so both are counted as payload.
/// </summary>
/// <param name="RmsW">The cross-validated error: each reading is compared with a fit that left it out.</param>
/// <param name="Explained">The share of the readings' variance that those fits explain.</param>
/// <param name="HasClimbs">Whether the weight comes from the log, as the power that a climb takes.</param>
internal sealed record PowerFit(
    Airframe Airframe,
    double Seconds,
    double SlowestMps,
    double FastestMps,
    double MeanW,
    double RmsW,
    double Explained,
    bool HasClimbs
)
{
    /// <summary>The least steady flight to fit: enough for each fold to hold at least two blocks.</summary>
    private const double LeastS = 60;

    /// <summary>The least range of speeds. Over a narrower one, the terms of the model cannot be told apart.</summary>
    private const double LeastSpanMps = 4;

    /// <summary>A speed up to this counts as a hover, which the fit needs as its anchor.</summary>
    private const double HoverMps = 2;

    /// <summary>A climb counts from this rate, which is well above the noise of a reported velocity.</summary>
    private const double ClimbMps = 1;

    /// <summary>With less climbing than this, the weight is taken as given and not fitted.</summary>
    private const double LeastClimbS = 10;

    /// <summary>
    /// A fit whose error is a greater share of the mean power is refused as unfit for planning batteries.
    /// </summary>
    private const double WorstError = 0.15;

    /// <summary>Readings are held out in blocks of this length, because consecutive ones are correlated.</summary>
    private const double BlockS = 5;

    /// <summary>The folds of the cross-validation. Each fit sees four fifths of the flight.</summary>
    private const int Folds = 5;

    /// <param name="weightN">Used when the flight has too little climbing to show it.</param>
    /// <exception cref="InputException">The log cannot support a fit.</exception>
    public static PowerFit Of(FlightLog flight, double weightN, string path)
    {
        InputException Refusal(string cause) =>
            new(path, $"no power model can be fitted to vehicle {flight.SystemId}: {cause}");
        if (flight.UnusableReason is { } reason)
            throw Refusal(reason);

        // Average over each second, so that a high message rate does not count as a long flight.
        var samples = flight
            .Samples.GroupBy(sample => Math.Floor(sample.TimeS))
            .Select(second => new PowerSample(
                second.Key,
                second.Select(s => s.VelocityMps).Aggregate((a, b) => a + b) * (1.0 / second.Count()),
                second.Average(s => s.Watts)
            ))
            .ToList();
        if (samples.Count < LeastS)
        {
            throw Refusal(
                $"it has {samples.Count} s of steady flight with battery readings, and {LeastS} s are needed"
            );
        }

        var speeds = samples.Select(sample => sample.VelocityMps.XY.Length).Order().ToList();
        var (slowest, fastest, meanW) = (speeds[5], speeds[^6], samples.Average(sample => sample.Watts));
        if (slowest > HoverMps || fastest - slowest < LeastSpanMps)
        {
            throw Refusal(
                $"its steady speeds are {slowest:0.#} to {fastest:0.#} m/s; "
                    + "it needs a hover, and legs at several speeds up to the fastest that you will use"
            );
        }

        var variance = samples.Average(sample => Math.Pow(sample.Watts - meanW, 2));
        if (variance < 1e-6)
            throw Refusal($"it draws exactly {meanW:0.#} W at every speed, which is no measurement");

        var hasClimbs = samples.Count(sample => sample.VelocityMps.Z >= ClimbMps) >= LeastClimbS;
        var given = hasClimbs ? (double?)null : weightN;
        var rmsW = Math.Sqrt(
            Enumerable
                .Range(0, Folds)
                .Sum(fold =>
                {
                    var held = samples
                        .Index()
                        .ToLookup(entry => (int)(entry.Index / BlockS) % Folds == fold, entry => entry.Item);
                    return SquaredError(Best([.. held[false]], given), held[true]);
                }) / samples.Count
        );
        return rmsW > WorstError * meanW
            ? throw Refusal(
                $"the best fit is off by {100 * rmsW / meanW:0} % of its mean power, "
                    + $"and the limit is {100 * WorstError} %; fly in calm air, with one payload"
            )
            : new PowerFit(
                Best(samples, given),
                samples.Count,
                slowest,
                fastest,
                meanW,
                rmsW,
                1 - (rmsW * rmsW / variance),
                hasClimbs
            );
    }

    private static double SquaredError(Airframe frame, IEnumerable<PowerSample> samples)
    {
        var model = new PowerModel(frame);
        return samples.Sum(sample =>
            Math.Pow(model.Watts(sample.VelocityMps.XY.Length, sample.VelocityMps.Z) - sample.Watts, 2)
        );
    }

    /// <summary>The model is linear in all but the induced speed, which is searched.</summary>
    private static Airframe Best(List<PowerSample> samples, double? weightN) =>
        Enumerable
            .Range(4, 37)
            .Select(quarters => WithInducedSpeed(samples, quarters / 4.0 * 1.5, weightN))
            .MinBy(frame => SquaredError(frame, samples))!;

    private static Airframe WithInducedSpeed(List<PowerSample> samples, double inducedMps, double? weightN)
    {
        var terms = Matrix<double>.Build.DenseOfRowArrays(
            samples.Select(sample =>
            {
                var (speed, climb) = (sample.VelocityMps.XY.Length, Math.Max(0, sample.VelocityMps.Z));
                var inflow = speed * speed / (2 * inducedMps * inducedMps);
                return new[]
                {
                    1,
                    Math.Sqrt(Math.Sqrt(1 + (inflow * inflow)) - inflow),
                    speed * speed * speed,
                    weightN is null ? climb : 0,
                };
            })
        );
        var watts = Vector<double>.Build.DenseOfEnumerable(
            samples.Select(sample => sample.Watts - (weightN * Math.Max(0, sample.VelocityMps.Z) ?? 0))
        );
        var x = NonNegative(terms, watts);

        var standard = new Airframe();
        var weight = Math.Clamp(weightN ?? x[3], 0.1, 1e5);
        var areaM2 = Math.Clamp(
            Math.Pow((1 + standard.InducedCorrection) * Math.Pow(weight, 1.5) / x[1], 2)
                / (2 * standard.AirDensityKgM3),
            0.001,
            1000
        );
        var drag = Math.Min(100, x[2] / (0.5 * standard.AirDensityKgM3 * areaM2 * standard.RotorSolidity));
        return standard with
        {
            WeightN = Round(weight),
            RotorAreaM2 = Round(areaM2),
            ProfileDrag = 0,
            FuselageDrag = Round(drag),
            InducedSpeedMps = inducedMps,
            PayloadW = Round(Math.Min(1e5, x[0])),
        };

        static double Round(double value) =>
            double.Parse($"{value:G4}", System.Globalization.CultureInfo.InvariantCulture);
    }

    /// <summary>Non-negative least squares by trying every active set, which is cheap with four terms.</summary>
    private static double[] NonNegative(Matrix<double> terms, Vector<double> watts)
    {
        var (gram, moments) = (terms.TransposeThisAndMultiply(terms), terms.TransposeThisAndMultiply(watts));
        return Enumerable
            .Range(0, 1 << terms.ColumnCount)
            .Select(free =>
            {
                bool IsFree(int term) => ((free >> term) & 1) == 1;
                return gram.MapIndexed(
                        (i, j, value) =>
                            IsFree(i) && IsFree(j) ? value
                            : i == j ? 1
                            : 0
                    )
                    .Solve(moments.MapIndexed((i, value) => IsFree(i) ? value : 0));
            })
            .Where(x => x.All(value => value >= 0 && double.IsFinite(value)))
            .MinBy(x => x.DotProduct((gram * x) - (2 * moments)))!
            .ToArray();
    }
}
