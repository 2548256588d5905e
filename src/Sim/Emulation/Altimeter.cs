namespace SwarmControl.Sim.Emulation;

/// <summary>The error in an emulated vehicle's altitude: what it reports and steers by, less the truth.</summary>
internal sealed class Altimeter
{
    public double ErrorM { get; set; }

    /// <summary>How fast the error grows, as a barometer's does when the weather changes.</summary>
    public double DriftMps { get; set; }

    /// <summary>Gives the error after a power-up, when the first GPS altitude is taken.</summary>
    public Func<double>? AtBoot { get; set; }

    public void Boot() => ErrorM = AtBoot?.Invoke() ?? ErrorM;
}
