using MathNet.Numerics.LinearAlgebra;
using SwarmControl.Engine.Links;

namespace SwarmControl.Sim.Calibration;

/// <summary>A signal that falls with the logarithm of distance, and is normal about that line.</summary>
/// <param name="AtOneMetreDbm">Where the line starts.</param>
/// <param name="ScatterDb">The standard deviation of the readings about it.</param>
internal sealed record PathLossLine(double AtOneMetreDbm, double Exponent, double ScatterDb)
{
    /// <summary>It keeps the arithmetic finite for readings that lie exactly on a line.</summary>
    private const double LeastScatterDb = 0.01;

    /// <summary>Likewise, for a reading that is sure to be saturated.</summary>
    private const double LeastVariance = 1e-9;

    /// <summary>A fit that settles does so in a few dozen steps.</summary>
    private const int MostSteps = 200;

    public double Dbm(double distanceM) => AtOneMetreDbm - (Exponent * Decibels(distanceM));

    public static double Decibels(double distanceM) => 10 * Math.Log10(distanceM);

    /// <summary>Least squares, with the same weight for each group of samples.</summary>
    public static PathLossLine Through(IReadOnlyList<SignalSample[]> places)
    {
        double Mean(Func<SignalSample, double> value) => places.Average(place => place.Average(value));
        var (x, y) = (Mean(sample => Decibels(sample.DistanceM)), Mean(sample => sample.OpenDbm));
        var exponent =
            -Mean(sample => (Decibels(sample.DistanceM) - x) * (sample.OpenDbm - y))
            / Mean(sample => Math.Pow(Decibels(sample.DistanceM) - x, 2));
        var line = new PathLossLine(y + (exponent * x), exponent, 0);
        var scatterDb = Math.Sqrt(Mean(sample => Math.Pow(sample.OpenDbm - line.Dbm(sample.DistanceM), 2)));
        return line with { ScatterDb = Math.Max(LeastScatterDb, scatterDb) };
    }

    /// <summary>
    /// The likeliest line for a receiver's window, by Fisher scoring. Least squares would see only the lucky readings
    /// from far away, and none of the strength from nearby, and so find too small an exponent.
    /// </summary>
    /// <returns>Null when the readings lie so close to the window's edges that no line is likeliest.</returns>
    public static PathLossLine? Within(ReceiverWindow window, IReadOnlyList<SignalSample[]> places)
    {
        var line = Through(places);
        for (var i = 0; i < MostSteps && line.ScatterDb > LeastScatterDb; i++)
        {
            var terms = places.Select(place => line.Terms(place, window)).ToList();
            var step = Information(terms).Solve(terms.Select(term => term.Score).Aggregate((a, b) => a + b));
            var size = Math.Max(
                Math.Abs(step[0]) / line.ScatterDb / 10,
                Math.Max(Math.Abs(step[1]), Math.Abs(step[2]))
            );
            if (!double.IsFinite(size))
                return null;
            if (size < 1e-4)
                return line;
            step *= Math.Min(0.7, 0.3 / size);
            line = new(line.AtOneMetreDbm + step[0], line.Exponent + step[1], line.ScatterDb * Math.Exp(step[2]));
        }
        return line.ScatterDb <= LeastScatterDb ? line : null;
    }

    public static Matrix<double> Information(IEnumerable<PlaceTerms> terms) =>
        terms.Select(term => term.Information).Aggregate((a, b) => a + b);

    /// <summary>The means over a place's samples.</summary>
    public PlaceTerms Terms(SignalSample[] place, ReceiverWindow window)
    {
        var (score, linear, information) = (new double[3], new double[3], new double[3, 3]);
        var (residual, square, quadratic) = (0.0, 0.0, 0.0);
        foreach (var sample in place)
        {
            var z = (sample.OpenDbm - Dbm(sample.DistanceM)) / ScatterDb;
            var logged = NormalTail.Above(z + ((window.FloorDbm - sample.Dbm) / ScatterDb));
            var clipped = NormalTail.Above(z + ((window.CeilingDbm - sample.Dbm) / ScatterDb));
            var (first, second) = sample.Dbm > window.CeilingDbm ? (clipped.M1, clipped.M2) : (z, z * z);
            (first, second) = (first - logged.M1, second - logged.M2);

            // The Cholesky factor of the covariance of those two. What varies above the ceiling is not seen.
            var (all, unseen, share) = (logged.Covariance, clipped.Covariance, clipped.Share / logged.Share);
            var deviation = Math.Sqrt(Math.Max(LeastVariance, all.Linear - (share * unseen.Linear)));
            var shared = (all.Mixed - (share * unseen.Mixed)) / deviation;
            var own = Math.Max(0, all.Square - (share * unseen.Square) - (shared * shared));

            var (byLevel, byExponent) = (1 / ScatterDb, -Decibels(sample.DistanceM) / ScatterDb);
            ReadOnlySpan<double> slopes = [byLevel * first, byExponent * first, second];
            ReadOnlySpan<double> gains = [byLevel * deviation, byExponent * deviation, shared];
            for (var i = 0; i < 3; i++)
            {
                (score[i], linear[i]) = (score[i] + slopes[i], linear[i] + gains[i]);
                for (var j = 0; j < 3; j++)
                    information[i, j] += gains[i] * gains[j];
            }
            information[2, 2] += own;
            residual += first / deviation;
            square += Math.Pow(first / deviation, 2);
            quadratic += Math.Sqrt(own);
        }
        return new PlaceTerms(
            Vector<double>.Build.Dense(score) / place.Length,
            Matrix<double>.Build.DenseOfArray(information) / place.Length,
            Vector<double>.Build.Dense(linear) / place.Length,
            quadratic / place.Length,
            residual / place.Length,
            square / place.Length
        );
    }
}

/// <summary>What one place adds to a fit of the level, the exponent and the logarithm of the scatter.</summary>
/// <param name="Score">The slope of its log-likelihood.</param>
/// <param name="Linear">How the score moves with the residual.</param>
/// <param name="Quadratic">How the score's last part moves with the residual's square, beyond that.</param>
/// <param name="Residual">The mean of its samples' residuals, in standard deviations.</param>
/// <param name="Square">The mean of their squares.</param>
internal sealed record PlaceTerms(
    Vector<double> Score,
    Matrix<double> Information,
    Vector<double> Linear,
    double Quadratic,
    double Residual,
    double Square
);
