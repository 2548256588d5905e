using MathNet.Numerics.LinearAlgebra;
using SwarmControl.Engine.Geometry;

namespace SwarmControl.Sim.Calibration;

/// <summary>
/// How alike the shadowing is at each two places of a flight. One flight cannot fix that, so a range of models is
/// averaged, each weighted by its restricted likelihood (REML).
/// </summary>
internal static class ShadowCorrelation
{
    /// <summary>The distances that leave a correlation of 1/e: from a tree's shadow to a hill's.</summary>
    private static readonly double[] LengthsM = [6, 12, 20, 30, 45, 65, 100, 160, 300];

    /// <summary>
    /// The shares of the variance that no neighbour shares: fast fading, and the receiver's own error.
    /// </summary>
    private static readonly double[] Nuggets = [0.03, 0.15, 0.4, 0.75];

    /// <summary>A rough field, whose correlation falls exponentially, and a smooth one like the simulator's.</summary>
    private static readonly double[] Powers = [1, 2];

    /// <param name="places">From the ground radio.</param>
    /// <param name="design">The columns that the residuals were fitted by.</param>
    public static Matrix<double> Of(IReadOnlyList<Vec3> places, Matrix<double> design, Vector<double> residuals)
    {
        var models = (
            from power in Powers
            from lengthM in LengthsM
            let shape = Shape(places, distanceM => Falloff(distanceM / lengthM, power))
            from nugget in Nuggets
            let correlation = shape.MapIndexed((i, j, shared) => ((1 - nugget) * shared) + (i == j ? nugget : 0))
            select (Correlation: correlation, Likelihood: LogLikelihood(correlation, design, residuals))
        ).ToList();
        var best = models.Max(model => model.Likelihood);
        return models.Select(model => model.Correlation * Math.Exp(model.Likelihood - best)).Aggregate((a, b) => a + b)
            / models.Sum(model => Math.Exp(model.Likelihood - best));
    }

    /// <summary>
    /// A link is the same in both directions, so each end is also compared with the other link's far end. Near the
    /// ground radio both ends lie in one shadow, and the variance is up to twice as great.
    /// </summary>
    private static Matrix<double> Shape(IReadOnlyList<Vec3> places, Func<double, double> falloff)
    {
        var near = places.Select(place => falloff(place.Length)).ToList();
        return Matrix<double>.Build.Dense(places.Count, places.Count, (i, j) =>
            falloff(places[i].DistanceTo(places[j])) + (near[i] * near[j])
        );
    }

    /// <summary>It stops short of zero, since arithmetic on denormal numbers is slow.</summary>
    private static double Falloff(double lengths, double power) => Math.Exp(-Math.Min(30, Math.Pow(lengths, power)));

    private static double LogLikelihood(Matrix<double> correlation, Matrix<double> design, Vector<double> residuals)
    {
        var factor = correlation.Cholesky();
        var (weighted, solved) = (design.TransposeThisAndMultiply(factor.Solve(design)), factor.Solve(residuals));
        var moments = design.TransposeThisAndMultiply(solved);
        var squares = Math.Max(1e-12, residuals.DotProduct(solved) - moments.DotProduct(weighted.Solve(moments)));
        var freedom = design.RowCount - design.ColumnCount;
        return -0.5 * (factor.DeterminantLn + Math.Log(weighted.Determinant()) + (freedom * Math.Log(squares)));
    }
}
