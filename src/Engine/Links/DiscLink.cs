using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Links;

/// <summary>A link that is up within a 3D distance. Its margin is that of free space.</summary>
internal sealed class DiscLink(double rangeM) : ILinkModel
{
    /// <summary>Keeps rounding from breaking a link that is planned at exactly its range.</summary>
    public const double ToleranceM = 1e-6;

    public double MaxRangeM => rangeM + ToleranceM;

    public bool IsUniform => true;

    /// <summary>The share of its range that a link in free space has when it must keep a margin.</summary>
    public static double RangeShare(double marginDb) => marginDb == 0 ? 1 : Math.Exp(marginDb * (-Math.Log(10) / 20));

    public double RangeM(double riseM) => Math.Sqrt(Math.Max(0, (rangeM * rangeM) - (riseM * riseM)));

    public double MarginDb(Vec3 a, Vec3 b) => 20 * Math.Log10(MaxRangeM / Math.Max(ToleranceM, a.DistanceTo(b)));

    public bool IsUp(Vec3 a, Vec3 b, double marginDb = 0) => a.DistanceTo(b) <= MaxRangeM * RangeShare(marginDb);
}
