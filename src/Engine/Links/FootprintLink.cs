using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Links;

/// <summary>A drone hears a sensor that stands within a 3D range, and within a downward cone if there is one.</summary>
/// <param name="beamDeg">The full angle of the cone.</param>
/// <param name="antennaM">The height of a sensor's antenna. Range and cone are measured to the ground under it.</param>
internal sealed class FootprintLink(double rangeM, double? beamDeg, double antennaM) : ILinkModel
{
    private readonly double? spread = beamDeg is { } beam ? Math.Tan(double.DegreesToRadians(beam / 2)) : null;

    public double MaxRangeM => rangeM + DiscLink.ToleranceM;

    public bool IsUniform => true;

    public double RangeM(double riseM)
    {
        var heightM = riseM + antennaM;
        if (Math.Abs(heightM) > rangeM)
            return -1;
        var sphereM = Math.Sqrt((rangeM * rangeM) - (heightM * heightM));
        return spread is { } tangent ? Math.Min(sphereM, heightM * tangent) : sphereM;
    }

    public double MarginDb(Vec3 a, Vec3 b) =>
        20 * Math.Log10(Math.Max(0, RadiusM(a, b)) / Math.Max(DiscLink.ToleranceM, a.XY.DistanceTo(b.XY)));

    public bool IsUp(Vec3 a, Vec3 b, double marginDb = 0) =>
        a.XY.DistanceTo(b.XY) <= RadiusM(a, b) * DiscLink.RangeShare(marginDb);

    private double RadiusM(Vec3 a, Vec3 b) => RangeM(a.Z - b.Z) + DiscLink.ToleranceM;
}
