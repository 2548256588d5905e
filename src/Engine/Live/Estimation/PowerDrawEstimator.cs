namespace SwarmControl.Engine.Live.Estimation;

/// <summary>
/// One drone's power as a multiple of the model's: over all its flight, or over the last moments if that is clearly
/// more.
/// </summary>
/// <param name="gaugeJ">The steps in which its battery is reported.</param>
internal sealed class PowerDrawEstimator(double hoverW, double gaugeJ)
{
    /// <summary>The power model has a say until this much flight is measured.</summary>
    private const double TrustInModelS = 60;

    private const double Clearly = 1.1;

    private readonly double memoryS = 4 + (6 * gaugeJ / hoverW);
    private (double DrawnJ, double ModelledJ) whole,
        recent;

    public double Drain
    {
        get
        {
            var trustJ = Math.Max(0, (hoverW * TrustInModelS) - whole.ModelledJ);
            var usual = Math.Max(0.7, (whole.DrawnJ + trustJ) / (whole.ModelledJ + trustJ));
            return
                (recent.DrawnJ - gaugeJ) / Math.Max(recent.ModelledJ, hoverW * memoryS / 2) is var now
                && now > Clearly * usual
                ? now
                : usual;
        }
    }

    public void Add(double drawnJ, double modelledW, double seconds)
    {
        var kept = Math.Exp(-seconds / memoryS);
        whole = (whole.DrawnJ + drawnJ, whole.ModelledJ + (modelledW * seconds));
        recent = ((kept * recent.DrawnJ) + drawnJ, (kept * recent.ModelledJ) + (modelledW * seconds));
    }
}
