namespace SwarmControl.Engine.Scenarios;

/// <summary>The radio charger (Dias da Silva 2023, section 5.1).</summary>
/// <param name="Efficiency">
/// The share harvested at each received power, in rising order. One point is a constant.
/// </param>
/// <param name="BeamDeg">The full angle of the antenna's downward cone, if it has one.</param>
/// <param name="ShadowingSigma">
/// In a simulation, received power is multiplied by e to the 2 sigma G, with G drawn at random.
/// </param>
/// <param name="SecondSourceGain">What a helping drone adds to the power, or 0 for no helpers.</param>
/// <param name="Share">The part of each need that is to be met.</param>
internal sealed record ChargingSettings(
    double P0W,
    double LossExponent,
    double Gain,
    IReadOnlyList<(double ReceivedW, double Share)> Efficiency,
    double ThresholdW,
    double Leakage,
    double RangeM,
    double Alpha,
    double? BeamDeg,
    double ShadowingSigma,
    double SecondSourceGain,
    double Share,
    ChargerSwitch Switch
);

/// <summary>The MAVLink command that switches a real charger, and its parameters for on and off.</summary>
internal sealed record ChargerSwitch(int Command, IReadOnlyList<double> On, IReadOnlyList<double> Off);

/// <summary>A sensor's battery. The sensor dies when it is empty.</summary>
internal sealed record SensorStore(double CapacityJ, double DrainW);

internal sealed record NewNeed(double AtS, int Sensor, double NeedsJ);
