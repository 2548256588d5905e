using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Live.Stations;

/// <summary>Ground where some station must stand so that a sensor is covered, either now or where it is heading.</summary>
/// <param name="Now">Where the sensor is.</param>
/// <param name="Aim">The centre at full comfort: <paramref name="Now"/>, or where the sensor will be by the time a spare could come.</param>
/// <param name="HardM">The radius with no comfort, which allows only for the estimate's error.</param>
/// <param name="LeastM">No comfort shrinks it below this.</param>
internal readonly record struct Disc(int Sensor, Vec2 Now, Vec2 Aim, double HardM, double LeastM, double Priority)
{
    public Vec2 Centre(Comfort comfort) => Now.Lerp(Aim, Math.Min(comfort.Level, 1));

    public double RadiusM(Comfort comfort) => Math.Max(LeastM, HardM * (1 - (0.06 * comfort.Level)));

    /// <summary>How far outside a place lies. Negative inside.</summary>
    public double StrainM(Vec2 at, Comfort comfort) => at.DistanceTo(Centre(comfort)) - RadiusM(comfort);
}
