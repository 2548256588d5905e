using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using SwarmControl.Engine.Links;

namespace SwarmControl.Sim.Calibration;

/// <summary>A figure, and its 95 % interval.</summary>
internal readonly record struct Estimate(double Value, double Low, double High)
{
    public static Estimate operator +(Estimate a, double shift) => new(a.Value + shift, a.Low + shift, a.High + shift);

    public bool Covers(double truth) => Low <= truth && truth <= High;
}

/// <summary>
/// The intervals of a fitted line, by a sandwich estimate that counts the correlation between places. Readings in one
/// shadow are nearly one reading, so the usual formula would give intervals several times too narrow.
/// </summary>
internal sealed class LineUncertainty
{
    private const double Tail = 0.025;

    /// <summary>Student's t needs some freedom. With this little, the intervals refuse any fit.</summary>
    private const double LeastFreedom = 1;

    private readonly PathLossLine line;
    private readonly Matrix<double> covariance;
    private readonly double quantile;

    public LineUncertainty(PathLossLine line, ReceiverWindow window, IReadOnlyList<SignalSample[]> places)
    {
        this.line = line;
        var terms = places.Select(place => line.Terms(place, window)).ToList();
        var linear = Matrix<double>.Build.DenseOfRowVectors(terms.Select(term => term.Linear));
        var quadratic = Vector<double>.Build.DenseOfEnumerable(terms.Select(term => term.Quadratic));
        var residuals = Vector<double>.Build.DenseOfEnumerable(terms.Select(term => term.Residual));
        var design = linear.SubMatrix(0, places.Count, 0, 2);
        var centres = places.Select(at => at.Select(s => s.Offset).Aggregate((a, b) => a + b) * (1.0 / at.Length));

        // Scatter within a place averages out, so only the share between places is left to correlate.
        var between = (residuals.DotProduct(residuals) + 1e-9) / (terms.Sum(term => term.Square) + 1e-9);
        var correlation = ShadowCorrelation.Of([.. centres], design, residuals);
        correlation *= between * places.Count / correlation.Trace();
        var squared = correlation.PointwisePower(2).MapIndexed((i, j, value) => i == j ? Math.Max(1, value) : value);
        var spread = linear.TransposeThisAndMultiply(correlation * linear);
        spread[2, 2] += quadratic.DotProduct(squared * quadratic);
        var information = PathLossLine.Information(terms);

        // The line has taken up part of the shadowing, so the scatter about it understates that.
        var taken = information.SubMatrix(0, 2, 0, 2).Solve(spread.SubMatrix(0, 2, 0, 2)).Trace() / places.Count;
        var left = Math.Max(0.05, 1 - taken);
        var inverse = information.Inverse();
        covariance = inverse * spread * inverse / left;

        // Satterthwaite's degrees of freedom, less the line's two.
        var freedom = Math.Max(LeastFreedom, (1 / (2 * left * covariance[2, 2])) - 2);
        quantile = StudentT.InvCDF(0, 1, freedom, 1 - Tail);
        var shadowingDb = line.ScatterDb / Math.Sqrt(left);
        double Bound(double share) => shadowingDb * Math.Sqrt(freedom / ChiSquared.InvCDF(freedom, share));
        ShadowingDb = new Estimate(shadowingDb, Bound(1 - Tail), Bound(Tail));
    }

    public Estimate ShadowingDb { get; }

    public Estimate Exponent => About(line.Exponent, covariance[1, 1]);

    /// <summary>The mean signal at a distance, with nothing in the way.</summary>
    public Estimate Dbm(double distanceM)
    {
        var x = PathLossLine.Decibels(distanceM);
        return About(line.Dbm(distanceM), covariance[0, 0] - (2 * x * covariance[0, 1]) + (x * x * covariance[1, 1]));
    }

    private Estimate About(double value, double variance) =>
        new(value, value - (quantile * Math.Sqrt(variance)), value + (quantile * Math.Sqrt(variance)));
}
