using SwarmControl.Engine.Geometry;

namespace SwarmControl.Engine.Links;

/// <summary>Another link model under interference. A link suffers as much as the worse of its ends.</summary>
/// <param name="rangeShare">What is left of the range at a place.</param>
internal sealed class ReducedRangeLink(ILinkModel quiet, Func<Vec2, double> rangeShare) : ILinkModel
{
    public double MaxRangeM => quiet.MaxRangeM;

    public double RangeM(double riseM) => quiet.RangeM(riseM);

    public double MarginDb(Vec3 a, Vec3 b) => quiet.MarginDb(a, b) - InterferenceDb(a, b);

    public bool IsUp(Vec3 a, Vec3 b, double marginDb = 0) =>
        quiet.IsUp(a, b, marginDb)
        && InterferenceDb(a, b) is var lossDb
        && (lossDb == 0 || quiet.IsUp(a, b, marginDb + lossDb));

    public double LossDb(double rangeShare) => quiet.LossDb(rangeShare);

    private double InterferenceDb(Vec3 a, Vec3 b) =>
        Math.Min(rangeShare(a.XY), rangeShare(b.XY)) is < 1 and var share ? quiet.LossDb(share) : 0;
}
