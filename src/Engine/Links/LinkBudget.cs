namespace SwarmControl.Engine.Links;

/// <summary>The figures of one kind of radio link.</summary>
/// <param name="AntennaGainDb">Both ends together, less cables.</param>
/// <param name="Exponent">Of the path loss with distance: 2 in free space.</param>
/// <param name="ShadowingDb">The standard deviation of the true links about the budget.</param>
internal sealed record LinkBudget(
    double FrequencyMhz,
    double TxPowerDbm,
    double SensitivityDbm,
    double AntennaGainDb = 0,
    double Exponent = 2,
    double ShadowingDb = 0
)
{
    /// <summary>The constant of the free-space loss (Friis), for metres and megahertz.</summary>
    private const double FreeSpaceDb = -27.55;

    /// <summary>Beyond any flight. It keeps the arithmetic finite for an absurd budget.</summary>
    private const double LongestM = 1e7;

    public double MarginAtOneMetreDb =>
        TxPowerDbm + AntennaGainDb - SensitivityDbm - ((20 * Math.Log10(FrequencyMhz)) + FreeSpaceDb);

    /// <summary>The 3D distance at which the margin is zero, with nothing in the way.</summary>
    public double RangeM => Math.Min(LongestM, Math.Pow(10, MarginAtOneMetreDb / (10 * Exponent)));
}
