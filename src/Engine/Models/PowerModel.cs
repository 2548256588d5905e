namespace SwarmControl.Engine.Models;

/// <summary>The constants of <see cref="PowerModel"/>. The defaults are Dias da Silva 2023, Table 3.1.</summary>
internal sealed record Airframe(
    double WeightN = 20,
    double AirDensityKgM3 = 1.225,
    double RotorAreaM2 = 0.503,
    double TipSpeedMps = 120,
    double RotorSolidity = 0.05,
    double ProfileDrag = 0.012,
    double FuselageDrag = 0.6,
    double InducedCorrection = 0.1,
    double InducedSpeedMps = 4.03,
    double PayloadW = 0
);

/// <summary>What a rotary-wing drone draws (Zeng, Xu and Zhang 2019; Dias da Silva 2023, equation 3.1).</summary>
internal sealed class PowerModel
{
    private const double GravityMps2 = 9.81;

    private readonly double bladeW,
        inducedW,
        parasite;

    public PowerModel(Airframe frame)
    {
        Airframe = frame;
        var air = frame.AirDensityKgM3 * frame.RotorAreaM2;
        bladeW = frame.ProfileDrag / 8 * air * frame.RotorSolidity * Math.Pow(frame.TipSpeedMps, 3);
        inducedW = (1 + frame.InducedCorrection) * Math.Pow(frame.WeightN, 1.5) / Math.Sqrt(2 * air);
        parasite = 0.5 * frame.FuselageDrag * air * frame.RotorSolidity;
        HoverW = Watts(0);
        var speeds = Enumerable.Range(1, 600).Select(tenths => tenths / 10.0).ToList();
        EnduranceSpeedMps = speeds.MinBy(v => Watts(v));
        RangeSpeedMps = speeds.MinBy(v => Watts(v) / v);
    }

    public static PowerModel Default { get; } = new(new Airframe());

    public Airframe Airframe { get; }

    public double HoverW { get; }

    /// <summary>The speed of least power, to 0.1 m/s.</summary>
    public double EnduranceSpeedMps { get; }

    /// <summary>The speed of least energy per metre, to 0.1 m/s.</summary>
    public double RangeSpeedMps { get; }

    /// <summary>
    /// Converts energy to an equivalent distance, so that one objective can weigh both. The papers call it beta.
    /// </summary>
    public double MetresPerJoule => EnduranceSpeedMps / Watts(EnduranceSpeedMps);

    /// <summary>
    /// Power at a horizontal speed. Climbing adds weight times rate, and descending gives nothing back.
    /// A horizontal acceleration tilts the rotor and so raises the thrust that the induced term must supply.
    /// </summary>
    public double Watts(double speedMps, double climbMps = 0, double accelMps2 = 0)
    {
        var square = speedMps * speedMps;
        var loadSquared = 1 + (accelMps2 * accelMps2 / (GravityMps2 * GravityMps2));
        var inflow = square / (2 * Airframe.InducedSpeedMps * Airframe.InducedSpeedMps);
        return (bladeW * (1 + (3 * square / (Airframe.TipSpeedMps * Airframe.TipSpeedMps))))
            + (inducedW * Math.Sqrt(loadSquared * (Math.Sqrt(loadSquared + (inflow * inflow)) - inflow)))
            + (parasite * square * speedMps)
            + (Airframe.WeightN * Math.Max(0, climbMps))
            + Airframe.PayloadW;
    }
}
