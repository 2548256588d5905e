using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Links;

/// <summary>The disc model of links and coverage.</summary>
/// <param name="LinkRangeM">Drone to drone and drone to base, in 3D.</param>
/// <param name="BeamDeg">The full angle of the downward cone in which a drone hears sensors, if there is one.</param>
/// <param name="SensorRangeM">The 3D distance at which a drone hears a sensor, if that is limited.</param>
internal sealed record Radio(double LinkRangeM, double? BeamDeg, double? SensorRangeM)
{
    /// <summary>
    /// Stands for "everywhere" when neither beam nor range limits coverage, and keeps the arithmetic finite.
    /// </summary>
    private const double UnlimitedM = 1e7;

    /// <summary>Stands in where a fleet only charges, and nothing depends on links.</summary>
    public static Radio Unlimited { get; } = new(UnlimitedM, null, null);

    /// <summary>The height with the widest footprint: where the cone meets the range.</summary>
    public double BestHeightM =>
        BeamDeg is { } beam ? (SensorRangeM ?? UnlimitedM) * Math.Cos(double.DegreesToRadians(beam / 2)) : 0;

    /// <summary>
    /// Above 0.7 of the link range over a base, what a station gains in footprint it loses in reach from that base.
    /// </summary>
    public double StationHeightM(double baseHeightM) => Math.Min(BestHeightM, baseHeightM + (0.7 * LinkRangeM));

    /// <summary>
    /// The radius on the ground that a drone covers from a height, or -1 when the ground is out of range.
    /// </summary>
    public double FootprintM(double heightM)
    {
        var range = SensorRangeM ?? UnlimitedM;
        if (Math.Abs(heightM) > range)
            return -1;
        var sphere = Math.Sqrt((range * range) - (heightM * heightM));
        return BeamDeg is { } beam ? Math.Min(sphere, heightM * Math.Tan(double.DegreesToRadians(beam / 2))) : sphere;
    }

    /// <summary>How far a link reaches across the ground between two ends that differ in height.</summary>
    public double LinkAcrossM(double riseM) => Math.Sqrt(Math.Max(0, (LinkRangeM * LinkRangeM) - (riseM * riseM)));

    /// <summary>Whether a drone, whose height is from the origin, hears a sensor that stands on the ground.</summary>
    public bool Covers(Vec3 drone, Vec2 sensor, Terrain ground, double toleranceM = 0) =>
        ground.HeightM(sensor) is var groundM
        && drone.XY.DistanceTo(sensor) <= FootprintM(drone.Z - groundM) + toleranceM
        && ground.HasLineOfSight(drone, sensor.AtHeight(groundM + Terrain.AntennaM));
}
