namespace SwarmControl.Engine.Solving;

/// <summary>
/// What a method found: the positions that hold a drone at each step, and a proven bound on any answer's cost.
/// </summary>
/// <param name="Occupied">Null when it found none.</param>
/// <param name="Bound">
/// Negative infinity when nothing is proven, and positive infinity when there is proven to be no answer.
/// </param>
internal sealed record Answer(int[][]? Occupied, double Bound = double.NegativeInfinity)
{
    /// <summary>
    /// For column generation: the optimum of the master's relaxation as it is printed, if that was reached.
    /// </summary>
    public double? RelaxedBound { get; init; }

    /// <summary>Whether a bound shows a cost to be the least, to the solvers' tolerance.</summary>
    public static bool Proves(double bound, double cost) => bound >= cost - (1e-6 * Math.Max(1, Math.Abs(cost)));
}
