using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>
/// The area where some station must stand so that a sensor is covered, either now or where it is heading.
/// </summary>
/// <param name="Now">Where the sensor is.</param>
/// <param name="Aim">
/// The centre at a margin of 1 or more: <paramref name="Now"/>, or where the sensor will be by the time a spare could
/// come.
/// </param>
/// <param name="MaxRadiusM">The radius with no margin, which allows only for the estimate's error.</param>
/// <param name="MinRadiusM">No margin shrinks it below this.</param>
internal readonly record struct CoverageDisc(
    int Sensor,
    Vec2 Now,
    Vec2 Aim,
    double MaxRadiusM,
    double MinRadiusM,
    double Priority
)
{
    public Vec2 Centre(HysteresisMargin margin) => Now.Lerp(Aim, Math.Min(margin.Level, 1));

    public double RadiusM(HysteresisMargin margin) => Math.Max(MinRadiusM, margin.RadiusM(MaxRadiusM));

    /// <summary>How far outside a place lies. Negative inside.</summary>
    public double ViolationM(Vec2 at, HysteresisMargin margin) => at.DistanceTo(Centre(margin)) - RadiusM(margin);
}
